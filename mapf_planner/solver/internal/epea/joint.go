package epea

import (
	"encoding/binary"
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
	places []place
	parent *node
	// f is the cost so far plus the distances to go. Children with an f up to rise more are the next to be made.
	time, f, rise, toGo, conflicts int32
	replaced                       bool
}

// operator is one agent's action, which raises f by 0, 1 or 2.
type operator struct {
	to              place
	rise, conflicts int32
}

// jointSearch is A* for one group.
type jointSearch struct {
	*solver
	agents []int
	// The search must not touch forbidden, and prefers not to touch others.
	forbidden, others *traffic
	open              queue.Queue[*node]
	known             map[string]*node
	key               []byte

	// For the node being expanded: each agent's operators, the most that the agents from i on can add, and the child in the making.
	operators [][]operator
	mostRise  []int32
	child     []place
}

// replan finds a group's cheapest plan, if that is no dearer than its cost so far and keeps clear of avoid.
func (s *solver) replan(g, avoid *group) bool {
	j := &jointSearch{
		solver: s, agents: g.agents, forbidden: newTraffic(), others: newTraffic(), known: map[string]*node{},
		operators: make([][]operator, len(g.agents)), mostRise: make([]int32, len(g.agents)+1),
	}
	for agent, path := range s.plan {
		if path != nil && s.groupOf[agent] == avoid {
			j.forbidden.add(path)
		} else if path != nil && s.groupOf[agent] != g {
			j.others.add(path)
		}
	}
	root := &node{}
	for _, agent := range g.agents {
		j.child = append(j.child, place(s.Agents[agent].Start))
		root.f += s.distances[agent][s.Agents[agent].Start]
	}
	j.keep(root)
	for j.open.Len() > 0 && !j.mustStop() {
		n := j.open.Pop()
		switch {
		case int(n.f+n.rise) > g.cost:
			return false
		case n.replaced:
		case slices.Max(n.places) < 0:
			g.cost = int(n.f)
			j.trace(n)
			return true
		default:
			j.expand(n)
		}
	}
	return false
}

func (j *jointSearch) mustStop() bool {
	const nodeBytes, agentBytes = 160, 8
	switch {
	case len(j.known)*(nodeBytes+agentBytes*len(j.agents)) > j.memory:
		j.stopped, j.reason = true, mapf.OutOfMemory
	case j.maxExpansions > 0 && j.expanded >= j.maxExpansions:
		j.stopped, j.reason = true, mapf.OutOfExpansions
	}
	j.stopped = j.stopped || j.ctx.Err() != nil
	return j.stopped
}

func (j *jointSearch) enqueue(n *node) {
	j.open.Push(uint64(n.f+n.rise)<<36|uint64(min(n.conflicts, 1<<12-1))<<24|uint64(min(n.toGo, 1<<24-1)), n)
}

// keep opens a node at j.child, unless one as good is known. Time only tells nodes apart while forbidden agents move.
func (j *jointSearch) keep(n *node) {
	j.key = binary.LittleEndian.AppendUint32(j.key[:0], uint32(min(n.time, j.forbidden.makespan)))
	for i, p := range j.child {
		j.key = binary.LittleEndian.AppendUint32(j.key, uint32(p))
		n.toGo += j.distances[j.agents[i]][p.cell()]
	}
	if old := j.known[string(j.key)]; old != nil {
		if old.f < n.f || old.f == n.f && (old.conflicts <= n.conflicts || old.rise > 0) {
			return
		}
		old.replaced = true
	}
	n.places, j.known[string(j.key)] = slices.Clone(j.child), n
	j.enqueue(n)
}

// expand makes only the children whose f is the node's present rank, and opens it again for the next.
func (j *jointSearch) expand(n *node) {
	j.expanded++
	for i := len(j.agents) - 1; i >= 0; i-- {
		j.operators[i], j.mostRise[i] = j.appendOperators(j.operators[i][:0], n, i), j.mostRise[i+1]
		for _, op := range j.operators[i] {
			j.mostRise[i] = max(j.mostRise[i], j.mostRise[i+1]+op.rise)
		}
	}
	j.selectOperators(n, 0, n.rise, n.conflicts)
	if n.rise++; n.rise <= j.mostRise[0] {
		j.enqueue(n)
	}
}

func (j *jointSearch) appendOperators(list []operator, n *node, i int) []operator {
	here, distance := n.places[i].cell(), j.distances[j.agents[i]]
	add := func(to place, rise int32) {
		s := step{here, to.cell(), n.time + 1}
		if j.forbidden.collides(s) {
			return
		}
		if list = append(list, operator{to: to, rise: rise}); j.others.collides(s) {
			list[len(list)-1].conflicts = 1
		}
	}
	if distance[here] == 0 && j.forbidden.lastVisit[here] <= n.time {
		add(^place(here), 0)
	}
	if n.places[i] >= 0 {
		add(place(here), 1)
		for _, to := range j.Grid.Neighbours(here) {
			if to != here {
				add(place(to), 1+distance[to]-distance[here])
			}
		}
	}
	return list
}

// selectOperators is the operator selection function: it gives the agents from i on actions that raise f by exactly rise.
func (j *jointSearch) selectOperators(n *node, i int, rise, conflicts int32) {
	if i == len(j.agents) {
		j.keep(&node{parent: n, time: n.time + 1, f: n.f + n.rise, conflicts: conflicts})
		return
	}
	// One expansion of a large group can outlast any limit.
	if len(j.agents)-i >= 4 && j.mustStop() {
		return
	}
	for _, op := range j.operators[i] {
		if j.child[i] = op.to; op.rise <= rise && rise-op.rise <= j.mostRise[i+1] && j.fits(n, i) {
			j.selectOperators(n, i+1, rise-op.rise, conflicts+op.conflicts)
		}
	}
}

// fits reports whether agent i's move goes with those of the agents before it.
func (j *jointSearch) fits(n *node, i int) bool {
	to := j.child[i].cell()
	if slices.ContainsFunc(j.child[:i], func(p place) bool { return p.cell() == to }) {
		return false
	}
	for {
		ahead := slices.IndexFunc(n.places[:i], func(p place) bool { return p.cell() == to })
		if ahead < 0 {
			return true
		}
		if to = j.child[ahead].cell(); to == n.places[i].cell() || !j.NoRotations {
			return to != n.places[i].cell()
		}
	}
}

func (j *jointSearch) trace(last *node) {
	for i, agent := range j.agents {
		path := make(mapf.Path, last.time+1)
		for n := last; n != nil; n = n.parent {
			path[n.time] = n.places[i].cell()
		}
		j.plan[agent] = path[:path.Cost()+1]
	}
}
