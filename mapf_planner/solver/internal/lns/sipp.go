package lns

import (
	"math/rand/v2"

	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/mapf"
	"mapf_planner/mapf_planner/solver/internal/compass"
)

// router is safe-interval path planning (Phillips and Likhachev, ICRA 2011): A*
// over the gaps in a timetable, which takes a wait of any length in one step.
type router struct {
	timetable
	compasses []compass.Compass
	rng       *rand.Rand

	search uint32
	states []state
	// Open states wait in linked stacks: by distance to go if they have the
	// current f, and by f otherwise. No stack below nearest holds any.
	byDistance, byF []int32
	nearest         int32
	// work counts the states made, as a clock that repeats exactly.
	work int
}

// state is an arrival in the gap after one of a cell's stays.
type state struct {
	cell                              grid.Cell
	gap, time, distance, parent, next int32
}

func (r *router) link(stacks []int32, which, i int32) []int32 {
	for int(which) >= len(stacks) {
		stacks = append(stacks, 0)
	}
	r.states[i].next, stacks[which] = stacks[which], i
	return stacks
}

// soonestEnd is a lower bound on an agent's cost, given who else crosses its goal.
func (r *router) soonestEnd(agent int32) int32 {
	a := r.Agents[agent]
	return max(r.compasses[agent].Trip, r.stays[a.Goal][len(r.stays[a.Goal])-2].last+1)
}

// route returns a cheapest path through the timetable, or nil if none costs most or less.
func (r *router) route(agent, most int32) mapf.Path {
	a, compass, floor := r.Agents[agent], &r.compasses[agent], r.soonestEnd(agent)
	lastGap := int32(len(r.stays[a.Goal]) - 2)
	r.search++
	r.states = append(r.states[:0], state{}, state{cell: a.Start, distance: compass.Trip})
	r.byDistance, r.byF = r.byDistance[:0], append(r.byF[:0], 1)
	r.stays[a.Start][0].search, r.stays[a.Start][0].arrival = r.search, 0
	defer func() { r.work += len(r.states) }()
	for f := floor; f <= most && int(f-floor) < len(r.byF); f++ {
		r.nearest = forever
		for i := r.byF[f-floor]; i != 0; {
			next, d := r.states[i].next, r.states[i].distance
			r.byDistance, r.nearest, i = r.link(r.byDistance, d, i), min(r.nearest, d), next
		}
		for int(r.nearest) < len(r.byDistance) {
			i := r.byDistance[r.nearest]
			if i == 0 {
				r.nearest++
				continue
			}
			s := &r.states[i]
			if r.byDistance[r.nearest] = s.next; s.cell == a.Goal && s.gap == lastGap {
				return r.trace(i)
			}
			if r.stays[s.cell][s.gap].arrival == s.time {
				r.expand(i, compass, floor, f, most)
			}
		}
	}
	return nil
}

func (r *router) expand(i int32, compass *compass.Compass, floor, f, most int32) {
	s := r.states[i]
	// The agent must be gone when the cell's next stay begins.
	goneBy := r.stays[s.cell][s.gap+1].first
	// Each search tries the directions in another order, so that ties fall differently.
	neighbours, turn := r.Grid.Neighbours(s.cell), int(r.search*0x9e3779b9>>30)
	for k := range neighbours {
		cell := neighbours[k^turn]
		d := compass.Step(s.distance, cell)
		deadline := min(goneBy, most-d)
		if cell == s.cell || s.time >= deadline {
			continue
		}
		stays := r.stays[cell]
		for gap := latest(stays, s.time+1); stays[gap].last < deadline; gap++ {
			before := &stays[gap]
			t := max(s.time, before.last) + 1
			if t >= stays[gap+1].first || before.search == r.search && before.arrival <= t ||
				t == goneBy && t == before.last+1 && r.closesRing(s.cell, before.agent, t) {
				continue
			}
			before.search, before.arrival = r.search, t
			r.states = append(r.states, state{cell: cell, gap: int32(gap), time: t, distance: d, parent: i})
			if child := int32(len(r.states) - 1); t+d <= f {
				r.byDistance, r.nearest = r.link(r.byDistance, d, child), min(r.nearest, d)
			} else {
				r.byF = r.link(r.byF, t+d-floor, child)
			}
		}
	}
}

func (r *router) trace(last int32) mapf.Path {
	path := make(mapf.Path, r.states[last].time+1)
	for i, t := last, len(path)-1; i != 0; i = r.states[i].parent {
		for s := r.states[i]; t >= int(s.time); t-- {
			path[t] = s.cell
		}
	}
	return path
}
