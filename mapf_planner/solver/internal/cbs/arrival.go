package cbs

import (
	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/internal/base/queue"
)

// arrivals is the scratch space of arrival.
type arrivals struct {
	open queue.Queue[grid.Cell]
	// tables holds the distances to cells that are no agent's goal.
	tables map[grid.Cell][]int32
	known  map[arrivalQuery]int32
}

type arrivalQuery struct {
	rules           *rules
	target, without grid.Cell
	limit           int32
}

// arrival returns a time before which the agent cannot be on target, other than
// by a step from the cell without; or limit, if that is sooner. It lets the
// agent wait anywhere, so that a cell needs only one label and a detour's time
// holds for paths that first step into a corridor and back.
func (w *workspace) arrival(r *rules, target, without grid.Cell, limit int32) int32 {
	query := arrivalQuery{r, target, without, limit}
	t, known := w.arrivals.known[query]
	if !known {
		t = w.searchArrival(query)
		w.arrivals.known[query] = t
		w.bytes += memoBytes
	}
	return t
}

func (w *workspace) searchArrival(q arrivalQuery) int32 {
	a, agent := &w.arrivals, w.problem.Agents[q.rules.agent]
	distance := w.distances[q.rules.agent]
	if q.target != agent.Goal {
		distance = w.distancesTo(q.target)
	}
	w.bans.load(q.rules, agent.Goal)
	seen := w.newMark()
	reach := func(c grid.Cell, t int32) {
		if t+distance[c] < q.limit && (w.marks[c] != seen || t < w.slots[c]) {
			w.marks[c], w.slots[c] = seen, t
			a.open.Push(uint64(t+distance[c])<<32|uint64(distance[c]), c)
		}
	}
	a.open.Reset()
	for reach(agent.Start, 0); a.open.Len() > 0; {
		bound, c := int32(a.open.LowestRank()>>32), a.open.Pop()
		if c == q.target {
			return w.slots[c]
		}
		if bound != w.slots[c]+distance[c] {
			continue
		}
		for _, n := range w.problem.Grid.Neighbours(c) {
			if n != c && (c != q.without || n != q.target) {
				reach(n, w.bans.firstAllowed(c, n, w.slots[c]+1))
			}
		}
	}
	return q.limit
}

func (w *workspace) distancesTo(target grid.Cell) []int32 {
	a := &w.arrivals
	if a.tables[target] == nil {
		if size := 4 * w.problem.Grid.Len(); len(a.tables)*size > w.limits.Memory/8 {
			w.bytes -= len(a.tables) * size
			clear(a.tables)
		}
		a.tables[target] = w.problem.Grid.Distances(target)
		w.bytes += 4 * w.problem.Grid.Len()
	}
	return a.tables[target]
}
