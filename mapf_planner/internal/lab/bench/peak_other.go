//go:build !linux

package bench

import "os"

// peakMiB is only measured on Linux.
func peakMiB(*os.ProcessState) int { return 0 }
