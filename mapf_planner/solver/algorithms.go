package solver

import (
	"context"
	"slices"
	"time"

	"mapf_planner/mapf_planner/solver/internal/cbs"
	"mapf_planner/mapf_planner/solver/internal/epea"
	"mapf_planner/mapf_planner/solver/internal/lns"
)

// Auto is the solver that proves an optimum if it can, and otherwise returns the best plan it finds.
const Auto = "auto"

// tangles is the name of the one technique that is not the conflict-based search's.
const tangles = "tangles"

// algorithms run a race to its end.
var algorithms = map[string]func(*race){
	"cbs":     alone(cbs.Config{}),
	"cbsh":    alone(cbs.Config{Heuristic: cbs.CardinalCover}),
	"cbsh-cr": alone(cbs.Config{Heuristic: cbs.CardinalCover, Rectangles: cbs.CardinalWholePaths}),
	"cbsh-r":  alone(cbs.Config{Heuristic: cbs.CardinalCover, Rectangles: cbs.WholePaths}),
	"cbsh-rm": alone(cbs.CBSHRM),
	"epea":    single(jointSearch),
	"optimal": portfolio,
	Auto:      auto,
}

func alone(config cbs.Config) func(*race) {
	return single(func(own *runner) {
		config := config.Without(own.Without)
		config.Seed = own.Seed
		own.prove(own.ctx, config, own.MemoryLimit)
	})
}

func jointSearch(own *runner) {
	if distances, made := own.distances.all(own.mustStop); made {
		own.report(epea.Solve(own.Problem, distances, epea.Limits{Memory: own.MemoryLimit, Expansions: own.MaxExpansions, Stop: own.mustStop}, own.raiseBound))
	}
}

func single(search func(*runner)) func(*race) {
	return func(r *race) {
		r.start(search)
		r.wait(nil)
	}
}

const (
	// headStart lets the first search finish an easy problem alone, so that its plan repeats.
	headStart = 20 * time.Millisecond
	// maxProvers is about where one more order of splitting stops helping.
	maxProvers = 4
)

// portfolio runs the strongest search on each core, with other seeds, and every second
// with restarts. Which order of splitting suits a problem differs by orders of magnitude.
func portfolio(r *race) {
	provers := min(r.Threads, maxProvers)
	if r.MaxExpansions > 0 {
		provers = 1
	}
	for i := range provers {
		r.start(func(own *runner) {
			if r.compasses.all(own.mustStop); i > 0 {
				await(own, time.After(headStart))
			}
			own.proveWithAll(r.ctx, i, r.MemoryLimit/provers)
		})
	}
	r.wait(nil)
}

// proveWithAll is the i-th search of a portfolio.
func (r *runner) proveWithAll(ctx context.Context, i, memory int) {
	config := r.prover(i)
	var helpers []func(turn int, suspects []int)
	if u := r.newUntangler(ctx, memory/2); r.untangles() {
		helpers = append(helpers, func(turn int, suspects []int) { u.takeTurn(turn, suspects, config) })
	}
	if r.Solver != Auto && r.MaxExpansions == 0 && i == min(r.Threads, maxProvers)-1 {
		helpers = append(helpers, r.upperBounder())
	}
	r.prove(ctx, config, memory, helpers...)
}

// upperBounder returns a helper that looks for a cheap plan, with about a tenth of the work. Conflict-based
// search can take longer to find a plan of the optimal cost than to prove that there is no cheaper one.
func (r *runner) upperBounder() func(int, []int) {
	var w *lns.Worker
	return func(turn int, _ []int) {
		if turn == 0 {
			return
		}
		if w == nil {
			w = lns.NewWorker(r.Problem, r.compasses.items, &r.best, r.Seed)
			w.KeepTies = true
		}
		if r.hasPlan() || w.Build(nil, r.mustStop) {
			for tries := 32 << (2 * turn); tries > 0 && !r.mustStop(); tries-- {
				w.Improve()
				r.endIfBoundsMeet()
			}
		}
	}
}

// untangles is false under a limit on expansions, which cannot count that work.
func (r *race) untangles() bool { return r.MaxExpansions == 0 && !slices.Contains(r.Without, tangles) }

func (r *race) prover(i int) cbs.Config {
	config := cbs.Strongest.Without(r.Without)
	config.Restarts, config.Seed = config.Restarts && i%2 == 1, r.Seed+uint64(i)<<32
	return config
}
