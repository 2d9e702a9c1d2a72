package lns

import (
	"slices"

	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/mapf"
)

const (
	forever = grid.Unreachable
	nobody  = -1
)

// stay is an agent on a cell from first to last. It also stands for the safe
// interval that follows it, and holds the search's label for that.
type stay struct {
	first, last, agent int32
	// arrival is valid while search is the current one.
	search  uint32
	arrival int32
}

// timetable is a set of paths that do not collide, indexed by cell.
type timetable struct {
	mapf.Problem
	// paths is nil for agents that are not in the table.
	paths mapf.Plan
	// stays lists each cell's in order of time, between one that ends before time and one that begins after it.
	stays [][]stay
	// sweeper, if not nil, has the same paths.
	sweeper *sweeper
}

func newTimetable(p mapf.Problem) timetable {
	const room = 4
	t := timetable{Problem: p, paths: make(mapf.Plan, len(p.Agents)), stays: make([][]stay, p.Grid.Len())}
	store := make([]stay, room*len(t.stays))
	for c := range t.stays {
		t.stays[c] = append(store[room*c:room*c:room*(c+1)], stay{first: -1, last: -1, agent: nobody}, stay{first: forever + 1, last: forever + 1, agent: nobody})
	}
	return t
}

// latest returns the index of the last stay that begins at or before t.
func latest(stays []stay, t int32) int {
	low, size := 0, len(stays)
	for size > 4 {
		if half := size / 2; stays[low+half].first <= t {
			low, size = low+half, size-half
		} else {
			size = half
		}
	}
	for stays[low+1].first <= t {
		low++
	}
	return low
}

// eachStay calls visit for each stretch of a path on one cell, until it returns false.
func eachStay(path mapf.Path, visit func(cell grid.Cell, first, last int32) bool) bool {
	first := 0
	for t, cell := range path[:len(path)-1] {
		if path[t+1] != cell {
			if !visit(cell, int32(first), int32(t)) {
				return false
			}
			first = t + 1
		}
	}
	return visit(path[first], int32(first), forever)
}

func (t *timetable) add(agent int32, path mapf.Path) {
	if t.paths[agent] = path; t.sweeper != nil && t.sweeper.holds(len(path)) {
		t.sweeper.toggle(path)
	} else {
		t.sweeper = nil
	}
	eachStay(path, func(cell grid.Cell, first, last int32) bool {
		stays := append(t.stays[cell], stay{})
		i := latest(stays[:len(stays)-1], first) + 1
		copy(stays[i+1:], stays[i:])
		stays[i], t.stays[cell] = stay{first: first, last: last, agent: agent}, stays
		return true
	})
}

// remove takes an agent out, if it is in.
func (t *timetable) remove(agent int32) {
	path := t.paths[agent]
	if t.paths[agent] = nil; path != nil {
		if t.sweeper != nil {
			t.sweeper.toggle(path)
		}
		eachStay(path, func(cell grid.Cell, first, _ int32) bool {
			i := latest(t.stays[cell], first)
			t.stays[cell] = slices.Delete(t.stays[cell], i, i+1)
			return true
		})
	}
}

func (t *timetable) occupant(cell grid.Cell, time int32) int32 {
	if s := &t.stays[cell][latest(t.stays[cell], time)]; s.last >= time {
		return s.agent
	}
	return nobody
}

// closesRing reports whether a step from origin, that arrives at time on the
// cell which leaver has just left, is a swap or a forbidden rotation.
func (t *timetable) closesRing(origin grid.Cell, leaver, time int32) bool {
	for leaver != nobody {
		next := t.paths[leaver].At(int(time))
		if next == origin || !t.NoRotations {
			return next == origin
		}
		leaver = t.occupant(next, time-1)
	}
	return false
}

// admits reports whether a path collides with none in the table.
func (t *timetable) admits(path mapf.Path) bool {
	return eachStay(path, func(cell grid.Cell, first, last int32) bool {
		before := t.stays[cell][latest(t.stays[cell], last)]
		return before.last < first && (before.last < first-1 || first == 0 || !t.closesRing(path[first-1], before.agent, first))
	})
}
