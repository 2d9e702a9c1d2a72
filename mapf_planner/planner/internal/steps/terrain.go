package steps

import (
	"slices"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/internal/base/queue"
)

// terrain is the floor with some robots on it as obstacles.
type terrain struct {
	*stage
	obstacles []geom.Segment
	grid      *grid.Grid
	component []int32
	sizes     []int
}

// around returns the floor with the given robots on it as obstacles.
func (s *stage) around(robots []int) *terrain {
	t := &terrain{stage: s}
	var closed []grid.Edge
	for _, i := range robots {
		for _, area := range s.footprint(i) {
			t.obstacles = append(t.obstacles, area)
			closed = append(closed, s.Floor.EdgesNear(area, s.spacing)...)
		}
	}
	t.grid = s.Floor.Grid.Restrict(closed)
	t.component, t.sizes = t.grid.Components()
	return t
}

// entrance is a straight leg from a place onto the grid.
type entrance struct {
	cell grid.Cell
	leg  geom.Segment
}

// entrancesAt returns the legs from p that are clear, shortest first.
func (t *terrain) entrancesAt(p geom.Point) []entrance {
	all, known := t.entrances[p]
	if !known {
		for _, c := range t.Floor.Entrances(p) {
			all = append(all, entrance{c, geom.Segment{From: p, To: t.Floor.Centre(c)}})
		}
		t.entrances[p] = all
	}
	open := slices.Clone(all)
	if len(all) == 0 {
		return nil
	}
	reach := all[len(all)-1].leg.Length() + t.spacing
	for _, area := range t.obstacles {
		if geom.Stay(p).Within(area, reach) {
			open = slices.DeleteFunc(open, func(e entrance) bool { return obstructs(area, e.leg, t.spacing) })
		}
	}
	return open
}

// crowded reports whether a place is too near one of the robots. A robot may start there, but not go there.
func (t *terrain) crowded(p geom.Point) bool {
	return slices.ContainsFunc(t.obstacles, func(area geom.Segment) bool { return area.Within(geom.Stay(p), t.spacing) })
}

// connect returns the entrances of start and goal to the largest connected part
// of the grid that both can reach, or nil if there is none.
func (t *terrain) connect(start, goal geom.Point) (from, to []entrance) {
	from, to = t.entrancesAt(start), t.entrancesAt(goal)
	best := int32(-1)
	for _, a := range from {
		part := t.component[a.cell]
		if (best < 0 || t.sizes[part] > t.sizes[best]) && slices.ContainsFunc(to, func(b entrance) bool { return t.component[b.cell] == part }) {
			best = part
		}
	}
	if best < 0 {
		return nil, nil
	}
	elsewhere := func(e entrance) bool { return t.component[e.cell] != best }
	return slices.DeleteFunc(from, elsewhere), slices.DeleteFunc(to, elsewhere)
}

// asidePenalty is what an edge costs extra, in steps, if a robot must make way
// for it. A robot closes two or three edges of a lane, so it is driven round
// unless that takes some ten steps more.
const asidePenalty = 4

// way is a drive from a place across the grid to another.
type way struct {
	cells []grid.Cell
	// parts holds the legs, and the edges for which someone must make way.
	parts []geom.Segment
}

// cheapestWay returns a way from start to goal over t that pays a penalty for
// whatever crowded, the same floor with more robots on it, does not allow.
func (t *terrain) cheapestWay(start, goal geom.Point, crowded *terrain) way {
	from, to := t.connect(start, goal)
	if from == nil {
		return way{}
	}
	preferred := func(entrances []entrance, place geom.Point) entrance {
		for _, e := range crowded.entrancesAt(place) {
			if slices.Contains(entrances, e) && crowded.grid.Degree(e.cell) > 0 {
				return e
			}
		}
		return entrances[0]
	}
	first, last := preferred(from, start), preferred(to, goal)
	w := way{cells: t.cheapestCells(first.cell, last.cell, crowded.grid), parts: []geom.Segment{first.leg, last.leg}}
	for i := 1; i < len(w.cells); i++ {
		if !crowded.grid.Adjacent(w.cells[i-1], w.cells[i]) {
			w.parts = append(w.parts, geom.Segment{From: t.Floor.Centre(w.cells[i-1]), To: t.Floor.Centre(w.cells[i])})
		}
	}
	return w
}

// cheapestCells is A*. It returns the cells from goal back to start.
func (t *terrain) cheapestCells(start, goal grid.Cell, crowded *grid.Grid) []grid.Cell {
	// Costs are counted from one, so that zero is a cell not yet seen.
	cost, parent := make([]int32, t.grid.Len()), make([]grid.Cell, t.grid.Len())
	cost[start] = 1
	var open queue.Queue[grid.Cell]
	for at := start; at != goal; at = open.Pop() {
		for d, n := range t.grid.Neighbours(at) {
			next := cost[at] + 1
			if crowded.Neighbours(at)[d] != n {
				next += asidePenalty
			}
			if cost[n] == 0 || next < cost[n] {
				cost[n], parent[n] = next, at
				left := uint64(manhattan(t.grid, n, goal))
				open.Push((uint64(next)+left)<<32|left, n)
			}
		}
	}
	cells := []grid.Cell{goal}
	for c := goal; c != start; c = parent[c] {
		cells = append(cells, parent[c])
	}
	return cells
}
