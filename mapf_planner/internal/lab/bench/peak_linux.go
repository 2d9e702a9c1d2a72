package bench

import (
	"os"
	"syscall"
)

func peakMiB(p *os.ProcessState) int { return int(p.SysUsage().(*syscall.Rusage).Maxrss >> 10) }
