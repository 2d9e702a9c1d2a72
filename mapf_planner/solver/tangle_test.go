package solver_test

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/internal/lab/oracle"
	"mapf_planner/mapf_planner/internal/lab/testmap"
	"mapf_planner/mapf_planner/mapf"
	"mapf_planner/mapf_planner/solver"
)

type puzzle struct {
	mapf.Problem
	optimum int
}

// hardPuzzles returns generated ones that take at least 30 steps, by the exhaustive search.
func hardPuzzles(count int) (puzzles []puzzle) {
	for seed := uint64(0); len(puzzles) < count; seed++ {
		p := oracle.Puzzle(seed)
		if optimum, solvable := oracle.Optimum(p); solvable && optimum >= 30 {
			puzzles = append(puzzles, puzzle{p, optimum})
		}
	}
	return puzzles
}

// The time limit is only there to end a search that would take for ever.
func TestPuzzlesAreProvenAloneAndBesideACrowd(t *testing.T) {
	puzzles := hardPuzzles(24)
	for i := range 8 {
		crowd := oracle.Crowd(uint64(i), 24, 20, 0.1)
		a, b, c := puzzles[3*i], puzzles[3*i+1], puzzles[3*i+2]
		all := puzzle{oracle.Beside(false, crowd, b.Problem, c.Problem), b.optimum + c.optimum + solve(t, crowd, solver.Options{Solver: "cbsh-rm"}).LowerBound}
		for _, p := range []puzzle{a, all} {
			for _, name := range []string{"auto", "optimal"} {
				if r := solve(t, p.Problem, solver.Options{Solver: name, Threads: 1 + i%2, TimeLimit: time.Minute}); r.Status != mapf.Optimal || r.LowerBound != p.optimum {
					t.Errorf("%s is %s with the bound %d, not %d, on\n%s", name, r.Status, r.LowerBound, p.optimum, oracle.Describe(p.Problem))
				}
			}
		}
	}
}

// Other agents start and end in each puzzle's passage, so the parts' plans need not go together.
// That is too large for the exhaustive search, so the joint search stands in, which is held against it.
func TestTanglesThatOthersCrossGiveNoWrongOptimum(t *testing.T) {
	compared := 0
	for seed := range uint64(*instances / 25) {
		p := oracle.Beside(true, oracle.Crowd(seed, 3, 2, 0), oracle.Puzzle(seed))
		for _, c := range p.Grid.LargestComponent() {
			if x, y := p.Grid.XY(c); x > 3 && y >= 5 && !slices.ContainsFunc(p.Agents, func(a mapf.Agent) bool { return a.Start == c || a.Goal == c }) {
				*[2]*grid.Cell{&p.Agents[0].Start, &p.Agents[0].Goal}[seed%2] = c
				break
			}
		}
		p.NoRotations = seed%4 < 2
		want := solve(t, p, solver.Options{Solver: "epea", MaxExpansions: 100_000})
		if want.Status != mapf.Optimal {
			continue
		}
		compared++
		got := solve(t, p, solver.Options{Solver: "optimal", Threads: 1, TimeLimit: time.Second / 4})
		if got.LowerBound > want.LowerBound || got.Status == mapf.Unsolvable || got.Solved() && got.Plan.SumOfCosts() != want.LowerBound {
			t.Errorf("%s with the bound %d, but the optimum is %d on\n%s", got.Status, got.LowerBound, want.LowerBound, oracle.Describe(p))
		}
	}
	if compared < *instances/100 {
		t.Errorf("only %d were compared", compared)
	}
}

func sharedPuzzles(b *testing.B) (puzzles []puzzle) {
	var listed []struct {
		Rows          []string
		Starts, Goals [][2]int
		Optimum       int
	}
	if err := json.Unmarshal(testmap.Must(os.ReadFile(testmap.Shared(b, "mapf", "puzzles.json")))(b), &listed); err != nil {
		b.Fatal(err)
	}
	for _, l := range listed {
		var trips [][4]int
		for i, start := range l.Starts {
			trips = append(trips, [4]int{start[0], start[1], l.Goals[i][0], l.Goals[i][1]})
		}
		puzzles = append(puzzles, puzzle{drawn(b, strings.Join(l.Rows, " "), trips...), l.Optimum})
	}
	return puzzles
}

// BenchmarkPuzzles gives each a second, alone and three at a time beside 100 other agents. Behind a wall the optimum is the
// sum of the parts', and with doors a lower bound stands in for it. For a dense crowd, its own cost after a second does.
func BenchmarkPuzzles(b *testing.B) {
	families := map[string][]puzzle{"shared": sharedPuzzles(b)}
	hard := hardPuzzles(30)
	for i := range 10 {
		crowd := oracle.Crowd(uint64(i), 48, 100, 0.1)
		bound := solve(b, crowd, solver.Options{TimeLimit: 5 * time.Second}).LowerBound
		x, y, z := hard[3*i], hard[3*i+1], hard[3*i+2]
		families["walled"] = append(families["walled"], puzzle{oracle.Beside(false, crowd, x.Problem, y.Problem, z.Problem), bound + x.optimum + y.optimum + z.optimum})
		// No proof is within reach on this floor.
		dense := oracle.Crowd(uint64(i), 24, 100, 0.15)
		bound = solve(b, dense, solver.Options{TimeLimit: time.Second}).Plan.SumOfCosts()
		families["dense"] = append(families["dense"], puzzle{oracle.Beside(false, dense, x.Problem, y.Problem, z.Problem), bound + x.optimum + y.optimum + z.optimum})
		open := oracle.Beside(true, crowd, x.Problem, y.Problem, z.Problem)
		families["with doors"] = append(families["with doors"], puzzle{open, solve(b, open, solver.Options{TimeLimit: 2 * time.Second}).LowerBound})
	}
	for _, family := range []string{"shared", "walled", "with doors", "dense"} {
		for _, o := range []solver.Options{{Threads: 1}, {Threads: 2}} {
			b.Run(fmt.Sprint(family, "/", o.Threads), func(b *testing.B) {
				var proven, worst, longest float64
				for _, p := range families[family] {
					o.TimeLimit = time.Second
					r := testmap.Must(solver.Solve(context.Background(), p.Problem, o))(b)
					if worst, longest = max(worst, float64(r.Plan.SumOfCosts())/float64(p.optimum)), max(longest, r.Runtime.Seconds()); r.Status == mapf.Optimal {
						proven++
					} else if !r.Solved() {
						b.Error("no plan")
					}
				}
				b.ReportMetric(proven/float64(len(families[family])), "proven")
				b.ReportMetric(worst, "worst-cost/optimum")
				b.ReportMetric(longest, "longest-s")
			})
		}
	}
}

func TestPuzzlesBesideACrowdThatCannotBeProvenGetTheirOptimalPaths(t *testing.T) {
	puzzles := hardPuzzles(9)
	for i := range 3 {
		x, y, z := puzzles[3*i], puzzles[3*i+1], puzzles[3*i+2]
		p := oracle.Beside(false, oracle.Crowd(uint64(i), 16, 60, 0.1), x.Problem, y.Problem, z.Problem)
		// With no time limit, auto ends when the proof has used its memory and the plan has had its cheap steps.
		r := solve(t, p, solver.Options{MemoryLimit: 32 << 20})
		if want := x.optimum + y.optimum + z.optimum; !r.Solved() || r.Plan[60:].SumOfCosts() != want {
			t.Errorf("%d: %s, and the puzzles are to cost %d", i, r.Status, want)
		}
	}
}
