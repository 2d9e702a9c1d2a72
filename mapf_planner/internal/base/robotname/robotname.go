// Package robotname reads robots' names that are written as ROS namespaces.
package robotname

import "strings"

// Clean returns a name without the slashes at its ends, and whether it began with one.
func Clean(written string) (name string, rooted bool) {
	return strings.CutPrefix(strings.TrimSuffix(strings.TrimSpace(written), "/"), "/")
}
