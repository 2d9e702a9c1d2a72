package epea

import (
	"slices"

	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/internal/base/queue"
	"mapf_planner/mapf_planner/mapf"
)

// place is an agent's cell, negated as ^cell once it has settled there for good.
// Settling is an action of its own, since waiting on the goal is only free if the agent never leaves.
type place grid.Cell

func (p place) cell() grid.Cell { return grid.Cell(max(p, ^p)) }

type node struct {
	parent int32
	// f is the cost so far plus the distances to go. Children with an f up to rise more are the next to be made.
	time, f, rise, toGo, conflicts int32
	replaced                       bool
}

// nodeBytes includes its place on the open list.
const nodeBytes = 44

// operator is one agent's action, which raises f by 0, 1 or 2.
type operator struct {
	to                        place
	rise, conflicts, distance int32
}

// jointSearch is A* for one group at a time.
type jointSearch struct {
	table
	open   queue.Queue[int32]
	agents []int
	// avoid is the group that must not be touched, or nil. Others are only spared where that is free.
	avoid *group
	// Its agents move until horizon, and cross each of the goals for the last time at clearAt.
	horizon int32
	clearAt []int32
	// reached is the f that the search has got to.
	reached int32

	// For the node being expanded: its places, each agent's operators, the most that the agents from i on can add, and the child in the making.
	parent    []place
	operators [][]operator
	mostRise  []int32
	child     []place
}

// replan finds a group's cheapest plan, if that is no dearer than its cost so far and keeps clear of avoid.
func (s *solver) replan(g, avoid *group) (found bool) {
	for _, agent := range g.agents {
		s.traffic.remove(agent, s.plan[agent])
	}
	s.begin(g, avoid)
	for !found && s.open.Len() > 0 && !s.mustStop() {
		i := s.open.Pop()
		n := &s.nodes[i]
		if s.reached = n.f + n.rise; n.replaced {
			continue
		}
		if found = n.toGo == 0 && slices.Max(s.placesOf(i)) < 0; found {
			g.cost = int(n.f)
			s.trace(i)
		} else {
			s.expand(i, int32(g.cost))
		}
	}
	for _, agent := range g.agents {
		s.traffic.add(agent, s.plan[agent])
	}
	return found
}

func (s *solver) begin(g, avoid *group) {
	s.agents, s.avoid, s.horizon, s.clearAt, s.child = g.agents, avoid, 0, s.clearAt[:0], s.child[:0]
	for agent, path := range s.plan {
		if avoid != nil && s.groupOf[agent] == avoid {
			s.horizon = max(s.horizon, int32(len(path)-1))
		}
	}
	for len(s.operators) < len(g.agents) {
		s.operators = append(s.operators, nil)
	}
	s.mostRise = append(s.mostRise[:0], make([]int32, len(g.agents)+1)...)
	root := node{}
	for _, agent := range g.agents {
		a, clearAt := s.Agents[agent], int32(0)
		for _, v := range s.traffic.at(a.Goal) {
			if s.groupOf[v.agent] == avoid {
				clearAt = max(clearAt, v.last)
			}
		}
		s.child, s.clearAt, root.f = append(s.child, place(a.Start)), append(s.clearAt, clearAt), root.f+s.distances[agent][a.Start]
	}
	s.reset(len(g.agents))
	s.open.Reset()
	if root.toGo = root.f; int(root.f) <= g.cost {
		s.keep(root)
	}
}

func (s *solver) mustStop() bool {
	switch {
	case s.bytes() > s.Memory:
		s.stopped, s.reason = true, mapf.OutOfMemory
	case s.Expansions > 0 && s.expanded >= s.Expansions, s.Nodes > 0 && len(s.nodes) >= s.Nodes:
		s.stopped, s.reason = true, mapf.OutOfExpansions
	}
	if s.ticks++; s.ticks%256 == 1 {
		s.stopped = s.stopped || s.Stop()
	}
	return s.stopped
}

func (j *jointSearch) enqueue(i int32) {
	n := &j.nodes[i]
	j.open.Push(uint64(n.f+n.rise)<<36|uint64(min(n.conflicts, 1<<12-1))<<24|uint64(min(n.toGo, 1<<24-1)), i)
}

// keep opens a node at j.child, unless one as good is known. Time only tells nodes apart while the avoided agents move.
func (j *jointSearch) keep(n node) {
	slot, known := j.find(j.child, n.time, j.horizon)
	if old := &j.nodes[known]; known != 0 {
		if old.f < n.f || old.f == n.f && (old.conflicts <= n.conflicts || old.rise > 0) {
			return
		}
		old.replaced = true
	}
	j.enqueue(j.add(slot, n, j.child))
}

// expand makes only the children whose f is the node's present rank, and opens it again for the next if that is within most.
func (s *solver) expand(i, most int32) {
	n := s.nodes[i]
	s.expanded, s.parent = s.expanded+1, append(s.parent[:0], s.placesOf(i)...)
	for k := len(s.agents) - 1; k >= 0; k-- {
		s.operators[k], s.mostRise[k] = s.appendOperators(s.operators[k][:0], k, n.time+1), s.mostRise[k+1]
		for _, op := range s.operators[k] {
			s.mostRise[k] = max(s.mostRise[k], s.mostRise[k+1]+op.rise)
		}
	}
	s.selectOperators(node{parent: i, time: n.time + 1, f: n.f + n.rise, conflicts: n.conflicts}, 0, n.rise)
	if s.nodes[i].rise++; n.rise < s.mostRise[0] && n.f+n.rise < most {
		s.enqueue(i)
	}
}

func (s *solver) appendOperators(list []operator, k int, arrival int32) []operator {
	here, distance := s.parent[k].cell(), s.distances[s.agents[k]]
	add := func(to place, rise int32) {
		op, allowed := operator{to: to, rise: rise, distance: distance[to.cell()]}, true
		s.traffic.each(here, to.cell(), arrival, func(agent int32) { op.conflicts, allowed = 1, allowed && s.groupOf[agent] != s.avoid })
		if allowed {
			list = append(list, op)
		}
	}
	if distance[here] == 0 && s.clearAt[k] < arrival {
		add(^place(here), 0)
	}
	if s.parent[k] >= 0 {
		add(place(here), 1)
		for _, to := range s.Grid.Neighbours(here) {
			if to != here {
				add(place(to), 1+distance[to]-distance[here])
			}
		}
	}
	return list
}

// selectOperators is the operator selection function: it gives the agents from k on actions that raise f by exactly rise.
func (s *solver) selectOperators(n node, k int, rise int32) {
	if k == len(s.agents) {
		s.keep(n)
		return
	}
	// One expansion of a large group can outlast any limit.
	if len(s.agents)-k >= 5 && s.mustStop() {
		return
	}
	for _, op := range s.operators[k] {
		if s.child[k] = op.to; op.rise <= rise && rise-op.rise <= s.mostRise[k+1] && s.fits(k) {
			next := n
			next.conflicts, next.toGo = n.conflicts+op.conflicts, n.toGo+op.distance
			s.selectOperators(next, k+1, rise-op.rise)
		}
	}
}

// fits reports whether agent k's move goes with those of the agents before it.
func (s *solver) fits(k int) bool {
	to := s.child[k].cell()
	for _, p := range s.child[:k] {
		if p.cell() == to {
			return false
		}
	}
	for ahead := 0; ahead < k; ahead++ {
		if s.parent[ahead].cell() == to {
			if to, ahead = s.child[ahead].cell(), -1; to == s.parent[k].cell() || !s.NoRotations {
				return to != s.parent[k].cell()
			}
		}
	}
	return true
}

func (s *solver) trace(last int32) {
	for k, agent := range s.agents {
		path := make(mapf.Path, s.nodes[last].time+1)
		for i := last; i != 0; i = s.nodes[i].parent {
			path[s.nodes[i].time] = s.placesOf(i)[k].cell()
		}
		s.plan[agent] = path[:path.Cost()+1]
	}
}
