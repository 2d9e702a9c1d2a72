package cli

import (
	"os"
	"runtime/debug"

	"mapf_planner/mapf_planner/mapf"
	"mapf_planner/mapf_planner/solver"
)

// tuneCollector puts off garbage collection until the heap nears what the
// search may use anyway. Nearly all that a search allocates stays alive, so
// earlier collections would only cost time. The user's own settings win.
func tuneCollector(p mapf.Problem, o solver.Options) {
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return
	}
	// Only epea has whole tables of distances. The others have compasses, and copies of the plan.
	tables := 4 * int64(len(p.Agents)) * int64(p.Grid.Len())
	if o.Solver != "epea" {
		tables /= 8
	}
	debug.SetGCPercent(-1)
	debug.SetMemoryLimit(tables + tables/4 + int64(o.MemoryLimit)*5/4 + 64<<20)
}
