package cbs

import "slices"

// node is a node of the constraint tree. It holds the routes in which it differs
// from its parent: first the one that was replanned.
type node struct {
	parent    *node
	routes    []*route
	conflicts []*conflict
	// split has the agents that the parent was split on. credited is set once the history has what that gained.
	split    pair
	credited bool
	// unplanned is set while the node's agent has no route, and conflicts are still the parent's.
	unplanned *unplanned
	// cost is the sum of the current paths' costs; no plan below this node is cheaper than bound.
	cost, bound int32
	// evaluated is set once bound includes the heuristic, which is put off
	// until the node is first on the open list: most nodes never are.
	evaluated    bool
	clustersSeen int
	// rise is the heuristic: the cover of the conflicts' demands and of clusterDemands.
	rise           int32
	clusterDemands []demand
}

// unplanned is a branch whose agent's route is yet to be found. The dearer a route, the longer its
// search takes, and most dear children are never visited. So that waits until one is first on the open list.
type unplanned struct {
	branch
	rules *rules
	// othersRise is what the other agents' costs must still rise by.
	othersRise int32
}

// enqueue puts a node on the open list: lowest bound first, then fewest conflicts, then newest.
func (s *search) enqueue(n *node) {
	const conflictBits, serialBits = 12, 26
	conflicts := uint64(min(len(n.conflicts), 1<<conflictBits-1))
	s.serial++
	s.open.Push((uint64(n.bound-s.rootCost)<<conflictBits|conflicts)<<serialBits|^s.serial&(1<<serialBits-1), n)
}

// visit makes n the current node. The traffic follows only when it is needed, as many nodes go back on the open list first.
func (s *search) visit(n *node) {
	s.lineage = s.lineage[:0]
	for ; n != nil; n = n.parent {
		s.lineage = append(s.lineage, n.routes...)
	}
	s.lineage = append(s.lineage, s.rootRoutes...)
	for i := len(s.lineage) - 1; i >= 0; i-- {
		s.routes[s.lineage[i].agent] = s.lineage[i]
	}
}

func (s *search) updateTraffic() {
	for _, agent := range s.members {
		if r := s.routes[agent]; s.inTraffic[agent] != r {
			s.setRoute(r)
		}
	}
}

func (s *search) setRoute(r *route) {
	old := s.inTraffic[r.agent]
	if s.routes[r.agent], s.inTraffic[r.agent] = r, r; old != nil && &old.path[0] == &r.path[0] {
		return
	}
	if old != nil {
		s.traffic.remove(old)
	}
	s.traffic.add(r)
}

// child returns a child of the current node. It is left unplanned if its bound is above its parent's.
func (s *search) child(parent *node, b branch) *node {
	old := s.routes[b.agent]
	u := unplanned{b, s.extend(old.rules, b.bans), s.riseWithout(parent, b.agent)}
	if b.pays {
		u.rules.least = max(u.rules.least, old.cost+1)
	}
	n := &node{parent: parent, conflicts: parent.conflicts, bound: parent.bound}
	if s.hold(nodeBytes); !s.plan(n, &u, old.cost+parent.bound-parent.cost-u.othersRise) {
		kept := u
		n.unplanned = &kept
		s.hold(unplannedBytes + 8*len(n.conflicts))
	}
	return n
}

// plan finds a child's route, unless that costs more than most, and raises its bound. Its parent must be the current node.
func (s *search) plan(n *node, u *unplanned, most int32) bool {
	replanned := s.findRoute(u.rules, s.traffic, most)
	n.cost = n.parent.cost + u.rules.least - s.routes[u.agent].cost
	if n.bound = max(n.bound, min(n.cost+u.othersRise, forever)); replanned == nil {
		return false
	}
	s.found = s.found[:0]
	for _, c := range n.conflicts {
		if !c.involves(u.agent) {
			s.found = append(s.found, c)
		}
	}
	inherited := len(s.found)
	s.found = s.traffic.appendConflicts(s.found, replanned)
	s.hold(4*len(replanned.path) + 8*len(s.found) + conflictBytes*(len(s.found)-inherited))
	n.routes, n.conflicts, n.unplanned = []*route{replanned}, slices.Clone(s.found), nil
	if u.promise != nil {
		n.routes = append(n.routes, s.promised(u.branch))
		// The promise can make the partner's other conflicts dearer.
		for i, c := range n.conflicts[:inherited] {
			if c.involves(u.partner) {
				n.conflicts[i] = &conflict{agents: c.agents, cell: c.cell, origin: c.origin, time: c.time}
				s.hold(conflictBytes)
			}
		}
	}
	return true
}

// promised returns the route of a branch's partner, under its promise.
func (s *search) promised(b branch) *route {
	r := s.routes[b.partner]
	extended := s.extend(r.rules, b.promise)
	if extended.cost, extended.least = r.cost, r.cost; !b.narrows {
		extended.sameMDD = r.rules
	}
	return &route{extended, r.path}
}
