package feasibility

import (
	"context"
	"slices"

	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/mapf"
)

// maxArrangements bounds the work of outOfReach to some tens of milliseconds.
const maxArrangements = 400_000

// maxAgents is the most agents that have no more than maxArrangements anywhere.
const maxAgents = 9

type arrangement [maxAgents]grid.Cell

type explorer struct {
	mapf.Problem
	seen  map[arrangement]struct{}
	stack []arrangement
}

// outOfReach lists every arrangement that the agents can get into, if there are
// few, and reports whether the goal is missing. Any joint step comes down to
// single moves into empty cells and rotations of full rings, so those suffice.
func outOfReach(ctx context.Context, p mapf.Problem, cells []grid.Cell) bool {
	var start, goal arrangement
	count := 1
	for i, a := range p.Agents {
		if count *= len(cells) - i; count > maxArrangements || i == maxAgents {
			return false
		}
		start[i], goal[i] = a.Start, a.Goal
	}
	e := explorer{Problem: p, seen: map[arrangement]struct{}{}}
	e.reach(start)
	for len(e.stack) > 0 {
		at := e.stack[len(e.stack)-1]
		e.stack = e.stack[:len(e.stack)-1]
		if at == goal || ctx.Err() != nil {
			return false
		}
		for i := range p.Agents {
			e.push(&at, at, i, i, 1)
		}
	}
	return true
}

func (e *explorer) reach(a arrangement) {
	if _, known := e.seen[a]; !known {
		e.seen[a] = struct{}{}
		e.stack = append(e.stack, a)
	}
}

// push moves agent i, the last of a chain of the given length that began with
// first. A chain of one may end in an empty cell; a longer one must close a ring.
func (e *explorer) push(from *arrangement, to arrangement, first, i, length int) {
	for _, n := range e.Grid.Neighbours(from[i]) {
		to[i] = n
		switch ahead := slices.Index(from[:len(e.Agents)], n); {
		case ahead < 0 && length == 1, ahead == first && length > 2:
			e.reach(to)
		case ahead > first && ahead != i && to[ahead] == from[ahead] && !e.NoRotations:
			e.push(from, to, first, ahead, length+1)
		}
	}
}
