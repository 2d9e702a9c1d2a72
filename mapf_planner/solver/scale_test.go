package solver_test

import (
	"context"
	"math/rand/v2"
	"runtime"
	"testing"
	"time"

	"mapf_planner/mapf_planner/format"
	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/internal/lab/testmap"
	"mapf_planner/mapf_planner/mapf"
	"mapf_planner/mapf_planner/solver"
)

// BenchmarkTenThousandAgents times the first plan.
func BenchmarkTenThousandAgents(b *testing.B) {
	g := testmap.Must(format.LoadGrid(testmap.Shared(b, "mapf", "maps", "warehouse-20-40-10-2-2.map")))(b)
	p, rng := mapf.Problem{Grid: g}, rand.New(rand.NewPCG(1, 1))
	starts, goals := rng.Perm(g.Len()), rng.Perm(g.Len())
	for i := range 10_000 {
		p.Agents = append(p.Agents, mapf.Agent{Start: grid.Cell(starts[i]), Goal: grid.Cell(goals[i])})
	}
	for range b.N {
		r := testmap.Must(solver.Solve(context.Background(), p, solver.Options{TimeLimit: 30 * time.Second, Patience: 1}))(b)
		if !r.Solved() {
			b.Fatal(r.Reason)
		}
		b.ReportMetric(float64(r.Plan.SumOfCosts())/float64(r.LowerBound), "cost/bound")
	}
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	b.ReportMetric(float64(stats.Sys>>20), "MiB")
}
