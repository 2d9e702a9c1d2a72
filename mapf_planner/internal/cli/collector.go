package cli

import (
	"os"
	"runtime/debug"

	"mapf_planner/mapf_planner/mapf"
)

// tuneCollector puts off garbage collection until the heap nears what the
// search may use anyway. Nearly all that a search allocates stays alive, so
// earlier collections would only cost time. The user's own settings win.
func tuneCollector(p mapf.Problem, searchMemory int) {
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	tables := 4 * int64(len(p.Agents)) * int64(p.Grid.Len())
	debug.SetGCPercent(-1)
	debug.SetMemoryLimit(tables + tables/4 + int64(searchMemory)*5/4 + 64<<20)
}
