package solver_test

import (
	"context"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"mapf_planner/mapf_planner/format"
	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/internal/lab/oracle"
	"mapf_planner/mapf_planner/internal/lab/paper"
	"mapf_planner/mapf_planner/internal/lab/testmap"
	"mapf_planner/mapf_planner/mapf"
	"mapf_planner/mapf_planner/solver"
)

func ExampleSolve() {
	g, _ := grid.Parse(
		".....",
		"@@@.@",
	)
	left, right := g.At(0, 0), g.At(4, 0)
	problem := mapf.Problem{Grid: g, Agents: []mapf.Agent{{Start: left, Goal: right}, {Start: right, Goal: left}}}
	result, _ := solver.Solve(context.Background(), problem, solver.Options{TimeLimit: time.Minute})
	fmt.Println(result.Status, result.Plan.SumOfCosts())
	// Output: optimal 11
}

func solve(t testing.TB, p mapf.Problem, o solver.Options) mapf.Result {
	t.Helper()
	return testmap.Must(solver.Solve(context.Background(), p, o))(t)
}

// drawn returns a problem whose trips are start x and y, then goal x and y.
func drawn(t testing.TB, rows string, trips ...[4]int) mapf.Problem {
	p := mapf.Problem{Grid: testmap.Must(grid.Parse(strings.Fields(rows)...))(t)}
	for _, trip := range trips {
		p.Agents = append(p.Agents, mapf.Agent{Start: p.Grid.At(trip[0], trip[1]), Goal: p.Grid.At(trip[2], trip[3])})
	}
	return p
}

func TestOneSplitResolvesEachRectangleOfTable1(t *testing.T) {
	for width := 1; width <= 8; width++ {
		for length := width; length <= 9; length++ {
			p := paper.Rectangle(width, length)
			for _, name := range []string{"cbsh-cr", "cbsh-r", "cbsh-rm", "optimal"} {
				if r := solve(t, p, solver.Options{Solver: name}); r.Expanded != 1 || r.Plan.SumOfCosts() != 2*(width+length)+1 {
					t.Errorf("%s, %d x %d: cost %d after %d splits", name, width, length, r.Plan.SumOfCosts(), r.Expanded)
				}
			}
		}
	}
}

func TestInstancesThatBreakPublishedRules(t *testing.T) {
	for name, optimum := range map[string]int{"eq15": 9, "corner-tie": 7, "corridor-target": 15} {
		path := testmap.Shared(t, "mapf", "traps", name)
		p := testmap.Must(format.LoadProblem(path+".map", path+".scen", 0))(t)
		for _, algorithm := range solver.Names() {
			for seed := range uint64(20) {
				if r := solve(t, p, solver.Options{Solver: algorithm, Seed: seed}); r.Status != mapf.Optimal || r.Plan.SumOfCosts() != optimum {
					t.Errorf("%s on %s: %s at cost %d", algorithm, name, r.Status, r.Plan.SumOfCosts())
				}
			}
		}
	}
}

func TestTheSameSeedGivesTheSamePlan(t *testing.T) {
	p := oracle.Crowd(3, 16, 14, 0.1)
	for _, name := range slices.DeleteFunc(solver.Names(), func(name string) bool { return name == solver.Auto }) {
		o := solver.Options{Solver: name, Seed: 5, Threads: 1}
		if a, b := solve(t, p, o), solve(t, p, o); a.Status != mapf.Optimal || !reflect.DeepEqual(a.Plan, b.Plan) {
			t.Errorf("%s: %s, with two plans", name, a.Status)
		}
	}
}

func TestEverySolverStopsWhenCancelledOrOutOfMemory(t *testing.T) {
	p := oracle.Crowd(1, 24, 150, 0.1)
	for _, name := range solver.Names() {
		ctx, cancel := context.WithCancel(context.Background())
		cancelled := testmap.Must(solver.Solve(ctx, p, solver.Options{Solver: name, Progress: func(solver.Progress) { cancel() }}))(t)
		full := solve(t, p, solver.Options{Solver: name, MemoryLimit: 2 << 20})
		if name == solver.Auto {
			if full.Status != mapf.Feasible || full.LowerBound >= full.Plan.SumOfCosts() {
				t.Errorf("auto is %s, at cost %d with the bound %d", full.Status, full.Plan.SumOfCosts(), full.LowerBound)
			}
		} else if cancelled.Status != mapf.Timeout || !strings.Contains(cancelled.Reason, "cancelled") || full.Reason != mapf.OutOfMemory {
			t.Errorf("%s: %+v, and %+v", name, cancelled, full)
		}
	}
}

func TestUnsolvableIsToldFromTimedOut(t *testing.T) {
	ring := drawn(t, ".. ..", [4]int{0, 0, 1, 0}, [4]int{1, 0, 1, 1}, [4]int{1, 1, 0, 1}, [4]int{0, 1, 0, 0})
	if r := solve(t, ring, solver.Options{}); r.Plan.SumOfCosts() != 4 {
		t.Errorf("a rotation is %s", r.Status)
	}
	ring.NoRotations = true
	for _, p := range []mapf.Problem{ring, drawn(t, ".@.", [4]int{0, 0, 2, 0}), drawn(t, "....", [4]int{0, 0, 3, 0}, [4]int{3, 0, 0, 0})} {
		for _, name := range solver.Names() {
			if r := solve(t, p, solver.Options{Solver: name, TimeLimit: time.Minute}); r.Status != mapf.Unsolvable || r.Reason == "" {
				t.Errorf("%s is %s on\n%s", name, r.Status, oracle.Describe(p))
			}
		}
	}
}

// Solve validates each plan, so this also holds the workers' merging of their changes.
func TestAutoPlansCrowdsOnEveryCore(t *testing.T) {
	for seed := range uint64(8) {
		p := oracle.Crowd(seed, 24, 60+20*int(seed), 0.05)
		p.NoRotations = seed%2 == 0
		if r := solve(t, p, solver.Options{Threads: int(seed % 3), Patience: 200 * time.Millisecond}); !r.Solved() || r.LowerBound > r.Plan.SumOfCosts() {
			t.Errorf("seed %d: %s, at cost %d with the bound %d", seed, r.Status, r.Plan.SumOfCosts(), r.LowerBound)
		}
	}
}

func TestOtherRoutesChangeOnlyForAGain(t *testing.T) {
	for _, agents := range []int{20, 150} {
		p := oracle.Crowd(1, 40, agents+1, 0.1)
		spare := p.Agents[agents].Goal
		p.Agents, p.NoRotations = p.Agents[:agents], true
		before := solve(t, p, solver.Options{MaxExpansions: 200}).Plan
		o := solver.Options{MaxExpansions: 1, Seed: 9, Previous: before}
		if again := solve(t, p, o).Plan; again.SumOfCosts() >= before.SumOfCosts() && !reflect.DeepEqual(again, before) {
			t.Errorf("%d agents: routes changed for no gain", agents)
		}
		p.Agents[0].Goal = spare
		changed := 0
		for i, path := range solve(t, p, o).Plan {
			if !slices.Equal(path, before[i]) {
				changed++
			}
		}
		if changed == 0 || changed > 1+agents/4 {
			t.Errorf("one new goal changed %d of %d routes", changed, agents)
		}
	}
}
