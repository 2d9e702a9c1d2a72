package solver_test

import (
	"cmp"
	"context"
	"flag"
	"testing"

	"mapf_planner/mapf_planner/internal/lab/oracle"
	"mapf_planner/mapf_planner/mapf"
	"mapf_planner/mapf_planner/solver"
)

var instances = flag.Int("instances", 1500, "random instances to compare with the exhaustive search")

// expansions is what each solver may spend. Those of the joint search are far cheaper.
func expansions(name string) int {
	return cmp.Or(map[string]int{"epea": 100_000}[name], 300)
}

// Some tiny puzzles take conflict-based search millions of nodes. Those count
// only by their bound, and must stay rare.
func TestSolversMatchExhaustiveSearch(t *testing.T) {
	gaveUp, unsolvable := map[string]int{}, 0
	for seed := range uint64(*instances) {
		problem := oracle.Problem(seed)
		optimum, solvable := oracle.Optimum(problem)
		if !solvable {
			unsolvable++
		}
		for _, name := range solver.Names() {
			result, err := solver.Solve(context.Background(), problem, solver.Options{Solver: name, Seed: seed, MaxExpansions: expansions(name)})
			if err != nil {
				t.Fatalf("%s, seed %d: %v", name, seed, err)
			}
			var right bool
			switch result.Status {
			case mapf.Optimal:
				right = solvable && result.Plan.SumOfCosts() == optimum && result.LowerBound == optimum
			case mapf.Unsolvable:
				right = !solvable
			case mapf.Timeout, mapf.Feasible:
				// Auto must find a plan wherever there is one.
				right = (!solvable || result.LowerBound <= optimum) && (name != solver.Auto || !solvable || result.Solved())
				gaveUp[name]++
			}
			if !right {
				t.Fatalf("%s, seed %d: %s at cost %d with bound %d, but solvable is %t with optimum %d\n%s",
					name, seed, result.Status, result.Plan.SumOfCosts(), result.LowerBound, solvable, optimum, oracle.Describe(problem))
			}
		}
	}
	t.Logf("%d instances, %d unsolvable; not finished: %v", *instances, unsolvable, gaveUp)
	for name, count := range gaveUp {
		if count > *instances/6 {
			t.Errorf("%s gave up on %d of %d instances", name, count, *instances)
		}
	}
}
