package oracle

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/mapf"
)

// Problem returns the small problem with this seed. Seeds take turns among
// cluttered rooms, open crossings, corridors and crowded blocks, each with and
// without rotations. Some are unsolvable.
func Problem(seed uint64) mapf.Problem {
	rng := rand.New(rand.NewPCG(seed, 1))
	families := []func(*rand.Rand) mapf.Problem{cluttered, crossing, corridors, crowded}
	p := families[seed%4](rng)
	p.NoRotations = seed/4%2 == 1
	return p
}

func cluttered(rng *rand.Rand) mapf.Problem {
	g := scattered(rng, 3+rng.IntN(4), 3+rng.IntN(3), 0.2, 0.08)
	return withAgents(rng, g, 2+rng.IntN(3))
}

func crowded(rng *rand.Rand) mapf.Problem {
	return withAgents(rng, scattered(rng, 2+rng.IntN(2), 3, 0.03, 0.03), 4)
}

// crossing sends agents from one diagonal towards the far corner, which is
// where rectangle conflicts arise.
func crossing(rng *rand.Rand) mapf.Problem {
	size := 5 + rng.IntN(4)
	g := scattered(rng, size, size, 0.12*rng.Float64(), 0.02)
	flipX, flipY := rng.IntN(2)*(size-1), rng.IntN(2)*(size-1)
	at := func(x, y int) grid.Cell { return g.At(max(x-flipX, flipX-x), max(y-flipY, flipY-y)) }
	p := mapf.Problem{Grid: g}
	used := map[grid.Cell]bool{grid.NoCell: true}
	diagonal := 1 + rng.IntN(3)
	for tries, want := 0, 2+rng.IntN(3); len(p.Agents) < want && tries < 50; tries++ {
		x := rng.IntN(diagonal + 1)
		a := mapf.Agent{Start: at(x, diagonal-x), Goal: at(size-1-rng.IntN(4), size-1-rng.IntN(4))}
		if !used[a.Start] && !used[a.Goal] {
			used[a.Start], used[a.Goal] = true, true
			p.Agents = append(p.Agents, a)
		}
	}
	return p
}

// corridors carves straight passages that meet, which leaves loops, dead ends
// and doorways.
func corridors(rng *rand.Rand) mapf.Problem {
	const size = 7
	x, y := rng.IntN(size), rng.IntN(size)
	carved := [][2]int{{x, y}}
	var free [size][size]bool
	free[y][x] = true
	for range 5 + rng.IntN(6) {
		if rng.IntN(3) == 0 {
			branch := carved[rng.IntN(len(carved))]
			x, y = branch[0], branch[1]
		}
		step := [4][2]int{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}[rng.IntN(4)]
		for range 1 + rng.IntN(5) {
			x, y = min(max(x+step[0], 0), size-1), min(max(y+step[1], 0), size-1)
			free[y][x] = true
			carved = append(carved, [2]int{x, y})
		}
	}
	return withAgents(rng, mustGrid(size, size, func(x, y int) bool { return free[y][x] }), 2+rng.IntN(2))
}

func scattered(rng *rand.Rand, width, height int, blocked, closed float64) *grid.Grid {
	g := mustGrid(width, height, func(_, _ int) bool { return rng.Float64() >= blocked })
	var edges []grid.Edge
	for c := range grid.Cell(g.Len()) {
		for _, n := range g.Neighbours(c) {
			if n > c && rng.Float64() < closed {
				edges = append(edges, grid.Edge{c, n})
			}
		}
	}
	return g.Restrict(edges)
}

func mustGrid(width, height int, free func(x, y int) bool) *grid.Grid {
	g, err := grid.New(width, height, free)
	if err != nil {
		panic(err)
	}
	return g
}

// Crowd returns a problem too large for Optimum, on a square map with the
// given share of blocked cells. Every agent can reach its goal when alone.
func Crowd(seed uint64, size, agents int, blocked float64) mapf.Problem {
	rng := rand.New(rand.NewPCG(seed, 2))
	return withAgents(rng, scattered(rng, size, size, blocked, 0), agents)
}

// withAgents scatters starts and goals over the grid's largest component.
func withAgents(rng *rand.Rand, g *grid.Grid, count int) mapf.Problem {
	cells := g.LargestComponent()
	p := mapf.Problem{Grid: g}
	starts, goals := rng.Perm(len(cells)), rng.Perm(len(cells))
	for i := range min(count, len(cells)) {
		p.Agents = append(p.Agents, mapf.Agent{Start: cells[starts[i]], Goal: cells[goals[i]]})
	}
	return p
}

// Describe draws a problem for a failing test's message.
func Describe(p mapf.Problem) string {
	var text strings.Builder
	for y := range p.Grid.Height() {
		for x := range p.Grid.Width() {
			if p.Grid.At(x, y) == grid.NoCell {
				text.WriteByte('@')
			} else {
				text.WriteByte('.')
			}
		}
		text.WriteByte('\n')
	}
	for _, a := range p.Agents {
		fmt.Fprintf(&text, "%s to %s\n", p.Grid.Name(a.Start), p.Grid.Name(a.Goal))
	}
	return fmt.Sprintf("%sno rotations: %t", &text, p.NoRotations)
}

// Puzzle returns four agents in a tree of about a dozen cells, within 7 by 7. Some have no plan.
func Puzzle(seed uint64) mapf.Problem {
	const size = 7
	rng, free := rand.New(rand.NewPCG(seed, 3)), map[[2]int]bool{{3, 3}: true}
	for cells := 9 + rng.IntN(5); len(free) < cells; {
		x, y, touching := rng.IntN(size), rng.IntN(size), 0
		for _, n := range [4][2]int{{x + 1, y}, {x - 1, y}, {x, y + 1}, {x, y - 1}} {
			if free[n] {
				touching++
			}
		}
		if touching == 1 {
			free[[2]int{x, y}] = true
		}
	}
	return withAgents(rng, mustGrid(size, size, func(x, y int) bool { return free[[2]int{x, y}] }), 4)
}

// Beside puts problems next to each other, with a wall between each two. The first problem's agents come first. With doors,
// a passage leads from each of the others' lowest cells along the map's foot into the first.
func Beside(doors bool, parts ...mapf.Problem) mapf.Problem {
	free, lefts, height := map[[2]int]bool{}, []int{0}, 0
	for i, part := range parts {
		lefts, height = append(lefts, lefts[i]+part.Grid.Width()+1), max(height, part.Grid.Height()+2)
	}
	for i, part := range parts {
		cells := part.Grid.LargestComponent()
		for _, c := range cells {
			x, y := part.Grid.XY(c)
			free[[2]int{lefts[i] + x, y}] = true
		}
		x, y := part.Grid.XY(cells[len(cells)-1])
		for x += lefts[i]; doors && x >= 0; y = min(y+1, height-1) {
			if free[[2]int{x, y}] = true; y == height-1 {
				x--
			}
		}
	}
	whole := mapf.Problem{Grid: mustGrid(lefts[len(parts)], height, func(x, y int) bool { return free[[2]int{x, y}] })}
	for i, part := range parts {
		moved := func(c grid.Cell) grid.Cell {
			x, y := part.Grid.XY(c)
			return whole.Grid.At(lefts[i]+x, y)
		}
		for _, a := range part.Agents {
			whole.Agents = append(whole.Agents, mapf.Agent{Start: moved(a.Start), Goal: moved(a.Goal)})
		}
	}
	return whole
}
