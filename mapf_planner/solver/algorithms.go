package solver

import (
	"context"
	"time"

	"mapf_planner/mapf_planner/mapf"
	"mapf_planner/mapf_planner/solver/internal/cbs"
	"mapf_planner/mapf_planner/solver/internal/epea"
)

// Auto is the solver that proves an optimum if it can, and otherwise returns the best plan it finds.
const Auto = "auto"

// algorithms run a race to its end.
var algorithms = map[string]func(*race){
	"cbs":     alone(cbs.Config{}),
	"cbsh":    alone(cbs.Config{Heuristic: cbs.CardinalCover}),
	"cbsh-cr": alone(cbs.Config{Heuristic: cbs.CardinalCover, Rectangles: cbs.CardinalWholePaths}),
	"cbsh-r":  alone(cbs.Config{Heuristic: cbs.CardinalCover, Rectangles: cbs.WholePaths}),
	"cbsh-rm": alone(cbs.CBSHRM),
	"epea":    jointSearch,
	"optimal": portfolio,
	Auto:      auto,
}

func alone(config cbs.Config) func(*race) {
	return func(r *race) {
		r.start(func(own *runner) { own.prove(r.ctx, config.Without(r.Without), r.MemoryLimit) })
		r.wait(nil)
	}
}

func jointSearch(r *race) {
	r.start(func(*runner) {
		r.report(epea.Solve(r.ctx, r.Problem, r.distances, r.MemoryLimit, r.MaxExpansions, r.raiseBound))
	})
	r.wait(nil)
}

const (
	// headStart lets the first search finish an easy problem alone, so that its plan repeats.
	headStart = 20 * time.Millisecond
	// maxProvers is about where one more order of splitting stops helping.
	maxProvers = 4
)

// portfolio runs the strongest search on each core, splitting conflicts in
// different orders. Which order suits a problem differs by orders of magnitude.
func portfolio(r *race) {
	provers := min(r.Threads, maxProvers)
	if r.MaxExpansions > 0 {
		provers = 1
	}
	for i := range provers {
		r.start(func(own *runner) {
			if i == 0 {
				own.prove(r.ctx, r.prover(0), r.MemoryLimit/provers)
			} else if await(own, time.After(headStart)); !own.mustStop() {
				own.assist(r.ctx, i, r.MemoryLimit/provers)
			}
		})
	}
	r.wait(nil)
}

// A few agents in a tight spot are a puzzle, which the joint search solves far sooner.
const (
	puzzleAgents     = 8
	puzzleExpansions = 200_000
)

// assist is the i-th search of a portfolio, from 1 on.
func (r *runner) assist(ctx context.Context, i, memory int) {
	if i == 1 && len(r.Agents) <= puzzleAgents {
		result := epea.Solve(ctx, r.Problem, r.distances, memory, puzzleExpansions, r.raiseBound)
		if result.Status != mapf.Timeout {
			r.report(result)
			return
		}
	}
	r.prove(ctx, r.prover(i), memory)
}

func (r *race) prover(i int) cbs.Config {
	config := cbs.Strongest.Without(r.Without)
	config.History, config.Seed = config.History && i%2 == 0, uint64(i)<<32
	return config
}
