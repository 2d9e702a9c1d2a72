package cbs

import (
	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/internal/base/queue"
	"mapf_planner/mapf_planner/solver/internal/compass"
)

// arrivals is the scratch space of arrival.
type arrivals struct {
	open queue.Queue[grid.Cell]
	// toward holds compasses from a start to a cell that is not its agent's goal.
	toward map[[2]grid.Cell]*compass.Compass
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
	guide := &w.compasses[q.rules.agent]
	if q.target != agent.Goal {
		guide = w.compassTo(agent.Start, q.target)
	}
	w.bans.load(q.rules, agent.Goal)
	seen := w.newMark()
	reach := func(c grid.Cell, t, distance int32) {
		if t+distance < q.limit && (w.marks[c] != seen || t < w.slots[c]) {
			w.marks[c], w.slots[c] = seen, t
			a.open.Push(uint64(t+distance)<<32|uint64(distance), c)
		}
	}
	a.open.Reset()
	for reach(agent.Start, 0, guide.Trip); a.open.Len() > 0; {
		rank, c := a.open.LowestRank(), a.open.Pop()
		bound, distance := int32(rank>>32), int32(rank)
		if c == q.target {
			return w.slots[c]
		}
		if bound != w.slots[c]+distance {
			continue
		}
		for _, n := range w.problem.Grid.Neighbours(c) {
			if n != c && (c != q.without || n != q.target) {
				reach(n, w.bans.firstAllowed(c, n, w.slots[c]+1), guide.Step(distance, n))
			}
		}
	}
	return q.limit
}

func (w *workspace) compassTo(start, target grid.Cell) *compass.Compass {
	a, maker, trip := &w.arrivals, w.compasses[0].Maker, [2]grid.Cell{start, target}
	if size := 8*len(maker.Open) + memoBytes; a.toward[trip] == nil {
		if len(a.toward)*size > w.limits.Memory/8 {
			w.bytes -= len(a.toward) * size
			clear(a.toward)
		}
		made := maker.Compass(start, target)
		a.toward[trip], w.bytes = &made, w.bytes+size
	}
	return a.toward[trip]
}
