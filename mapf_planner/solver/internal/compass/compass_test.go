package compass_test

import (
	"math/rand/v2"
	"testing"

	"mapf_planner/mapf_planner/format"
	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/internal/lab/testmap"
	"mapf_planner/mapf_planner/solver/internal/compass"
)

func TestEveryStepAgreesWithABreadthFirstSearch(t *testing.T) {
	for seed := range uint64(400) {
		rng := rand.New(rand.NewPCG(seed, 1))
		blocked, shut := 0.4*rng.Float64(), 0.2*rng.Float64()
		g := testmap.Must(grid.New(1+rng.IntN(50), 1+rng.IntN(50), func(x, y int) bool { return x+y == 0 || rng.Float64() >= blocked }))(t)
		var closed []grid.Edge
		for c := range grid.Cell(g.Len()) {
			if rng.Float64() < shut {
				closed = append(closed, grid.Edge{c, g.Neighbours(c)[rng.IntN(4)]})
			}
		}
		g = g.Restrict(closed)
		cells := g.LargestComponent()
		start, goal := cells[rng.IntN(len(cells))], cells[rng.IntN(len(cells))]
		c, want := compass.NewMaker(g).Compass(start, goal), g.Distances(goal)
		for _, from := range cells {
			for _, to := range g.Neighbours(from) {
				if c.Trip != want[start] || c.Phase(from) != want[from]%4 ||
					to != from && (c.Step(want[from], to) != want[to] || c.Nearer(from, to) != (want[to] < want[from])) {
					t.Fatalf("seed %d: from %s to %s", seed, g.Name(from), g.Name(to))
				}
			}
		}
	}
}

func BenchmarkAgainstATable(b *testing.B) {
	for _, name := range []string{"Paris_1_256", "den520d", "warehouse-20-40-10-2-2", "maze-32-32-2"} {
		g := testmap.Must(format.LoadGrid(testmap.Shared(b, "mapf", "maps", name+".map")))(b)
		maker, cells := compass.NewMaker(g), g.LargestComponent()
		b.Run(name+"/compass", func(b *testing.B) {
			for i := range b.N {
				maker.Compass(cells[i*104729%len(cells)], cells[i*7919%len(cells)])
			}
		})
		b.Run(name+"/table", func(b *testing.B) {
			for i := range b.N {
				g.Distances(cells[i*7919%len(cells)])
			}
		})
	}
}
