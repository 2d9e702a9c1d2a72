package cbs

import (
	"math/bits"
	"slices"

	"mapf_planner/mapf_planner/grid"
)

// mdd is the multi-valued decision diagram of section 7.1: every cheapest path
// of one agent, as (cell, time) nodes stored level after level.
type mdd struct {
	start []int32 // level t is nodes[start[t]:start[t+1]]
	nodes []mddNode
}

// mddNode packs a cell with its number of parents, and one bit for each action that stays in the diagram.
type mddNode uint32

const (
	actionBits = 5
	cellShift  = actionBits + 3
)

func (n mddNode) cell() grid.Cell { return grid.Cell(n >> cellShift) }
func (n mddNode) parents() uint8  { return uint8(n) >> actionBits }
func (n mddNode) actions() uint8  { return uint8(n) & (1<<actionBits - 1) }

func (m *mdd) cost() int32 { return int32(len(m.start) - 2) }

// level returns the nodes at time t. After its cost the agent waits on its goal.
func (m *mdd) level(t int32) []mddNode {
	t = min(t, m.cost())
	return m.nodes[m.start[t]:m.start[t+1]]
}

// singleton reports whether all cheapest paths are on one cell at time t.
func (m *mdd) singleton(t int32) bool { return len(m.level(t)) == 1 }

func (m *mdd) contains(cell grid.Cell, t int32) bool {
	return slices.ContainsFunc(m.level(t), func(n mddNode) bool { return n.cell() == cell })
}

// mddOf returns the diagram of a set of rules whose cost is known.
func (w *workspace) mddOf(r *rules) *mdd {
	for r.mdd == nil && r.sameMDD != nil {
		r = r.sameMDD
	}
	if r.mdd != nil {
		return r.mdd
	}
	if w.mddBytes > w.limits.Memory/4 {
		for _, holder := range w.withMDD {
			holder.mdd = nil
		}
		w.withMDD, w.mddBytes = w.withMDD[:0], 0
	}
	w.growLevels(r)
	r.mdd = w.pruneLevels(r.cost)
	w.withMDD = append(w.withMDD, r)
	w.mddBytes += mddBytes + 4*(len(r.mdd.nodes)+len(r.mdd.start))
	return r.mdd
}

// growLevels fills the draft with every node that the agent can reach and from
// which its goal is near enough.
func (w *workspace) growLevels(r *rules) {
	agent, compass, bans := w.problem.Agents[r.agent], &w.compasses[r.agent], &w.bans
	bans.load(r, agent.Goal)
	nodes := append(w.draft.nodes[:0], mddNode(agent.Start)<<cellShift)
	start, distances := append(w.draft.start[:0], 0, 1), append(w.draftDistances[:0], compass.Trip)
	for t := int32(1); t <= r.cost; t++ {
		mark := w.newMark()
		for i := start[t-1]; i < start[t]; i++ {
			origin := nodes[i].cell()
			for d, cell := range steps(w.problem.Grid, origin) {
				distance := distances[i]
				if cell != origin {
					distance = compass.Step(distance, cell)
				} else if d != wait || t == r.cost {
					continue
				}
				if distance > r.cost-t || bans.forbids(origin, cell, t) {
					continue
				}
				nodes[i] |= 1 << d
				if w.marks[cell] != mark {
					w.marks[cell], w.slots[cell] = mark, int32(len(nodes))
					nodes, distances = append(nodes, mddNode(cell)<<cellShift), append(distances, distance)
				}
				nodes[w.slots[cell]] += 1 << actionBits
			}
		}
		start = append(start, int32(len(nodes)))
	}
	w.draft, w.draftDistances = mdd{start: start, nodes: nodes}, distances
}

// pruneLevels returns a copy of the draft without its dead ends.
func (w *workspace) pruneLevels(cost int32) *mdd {
	nodes, start := w.draft.nodes, w.draft.start
	// Survivors move towards the end of the draft, so the next level is always
	// nodes[kept:end].
	kept, end := start[cost], start[cost+1]
	nodes[kept] |= 1 << wait
	for t := cost - 1; t >= 0; t-- {
		mark := w.newMark()
		for _, n := range nodes[kept:end] {
			w.marks[n.cell()] = mark
		}
		end = kept
		for i := start[t+1] - 1; i >= start[t]; i-- {
			n := nodes[i]
			next := steps(w.problem.Grid, n.cell())
			for actions := n.actions(); actions != 0; actions &= actions - 1 {
				if d := bits.TrailingZeros8(actions); w.marks[next[d]] != mark {
					n &^= 1 << d
				}
			}
			if n.actions() != 0 {
				kept--
				nodes[kept] = n
			}
		}
		start[t+1] = end
	}
	start[0] = kept
	m := &mdd{start: slices.Clone(start), nodes: slices.Clone(nodes[kept:])}
	for t := range m.start {
		m.start[t] -= kept
	}
	return m
}

// cuts reports whether every path of m hits the barrier, a list of bans on
// single nodes in order of time. This is the exact test that the agent's cost
// must rise.
func (w *workspace) cuts(m *mdd, barrier []constraint) bool {
	alive := w.newMark()
	for _, n := range m.level(barrier[0].first) {
		w.marks[n.cell()] = alive
	}
	for t := barrier[0].first; len(barrier) > 0; t++ {
		for ; len(barrier) > 0 && barrier[0].first == t; barrier = barrier[1:] {
			w.marks[barrier[0].cell] = 0
		}
		survivors := w.survivors[:0]
		for _, n := range m.level(t) {
			if w.marks[n.cell()] == alive {
				survivors = append(survivors, n)
			}
		}
		if w.survivors = survivors; len(survivors) == 0 {
			return true
		}
		alive = w.newMark()
		for _, n := range survivors {
			next := steps(w.problem.Grid, n.cell())
			for actions := n.actions(); actions != 0; actions &= actions - 1 {
				w.marks[next[bits.TrailingZeros8(actions)]] = alive
			}
		}
	}
	return false
}

// cutsFrom reports whether every cheapest path of the route's agent is, at some time from t on, on the cell that the route visits at visit.
func (w *workspace) cutsFrom(r *route, visit, t int32) bool {
	m, bans, cell := w.mddOf(r.rules), w.barriers[0][:0], r.at(visit)
	for last := r.cost - w.compasses[r.agent].After(r.path[:min(visit, r.cost)+1]); t <= last; t++ {
		bans = append(bans, cellBan(cell, t, t))
	}
	w.barriers[0] = bans
	return len(bans) > 0 && w.cuts(m, bans)
}
