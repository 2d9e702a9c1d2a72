// Package paper repeats the experiments of the CBSH-RM paper (Li et al., AAAI 2019).
package paper

import (
	"math/rand/v2"

	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/mapf"
)

func square(width, height int, free func(x, y int) bool) *grid.Grid {
	g, err := grid.New(width, height, free)
	if err != nil {
		panic(err)
	}
	return g
}

// Rectangle returns an instance of Table 1: two agents whose shortest paths all meet in an area of this size.
func Rectangle(width, length int) mapf.Problem {
	g := square(length+2, width+2, func(_, _ int) bool { return true })
	return mapf.Problem{Grid: g, Agents: []mapf.Agent{
		{Start: g.At(0, 1), Goal: g.At(length+1, width)},
		{Start: g.At(1, 0), Goal: g.At(length, width+1)},
	}}
}

// small returns a 20 x 20 grid of section 8.1, with this percentage of its cells blocked.
func small(percent int) *grid.Grid {
	const side = 20
	order := rand.New(rand.NewPCG(1, 1)).Perm(side * side)
	return square(side, side, func(x, y int) bool { return order[y*side+x] >= side*side*percent/100 })
}

// instance scatters agents over a grid's largest component. Fewer agents are the first of more.
func instance(g *grid.Grid, agents, number int) mapf.Problem {
	cells, rng := g.LargestComponent(), rand.New(rand.NewPCG(uint64(number), 2))
	p, starts, goals := mapf.Problem{Grid: g}, rng.Perm(len(cells)), rng.Perm(len(cells))
	for i := range min(agents, len(cells)) {
		p.Agents = append(p.Agents, mapf.Agent{Start: cells[starts[i]], Goal: cells[goals[i]]})
	}
	return p
}
