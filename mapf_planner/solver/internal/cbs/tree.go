package cbs

// node is a node of the constraint tree. It holds the routes in which it differs
// from its parent: first the one that was replanned.
type node struct {
	parent    *node
	routes    []*route
	conflicts []*conflict
	// cause is the conflict that the parent was split on, until the node is evaluated.
	cause *conflict
	// cost is the sum of the current paths' costs; no plan below this node is cheaper than bound.
	cost, bound int32
	// evaluated is set once bound includes the heuristic, which is put off
	// until the node is first on the open list: most nodes never are.
	evaluated    bool
	clustersSeen int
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

// child replans one agent of the current node under a branch's constraints.
// It returns nil if the agent has no path left.
func (s *search) child(parent *node, b branch) *node {
	old := s.routes[b.agent]
	replanned := s.findRoute(s.extend(old.rules, b.bans), s.traffic)
	if replanned == nil {
		return nil
	}
	s.found = s.found[:0]
	for _, c := range parent.conflicts {
		if !c.involves(b.agent) {
			s.found = append(s.found, c)
		}
	}
	inherited := len(s.found)
	s.found = s.traffic.appendConflicts(s.found, replanned)
	cost := parent.cost + replanned.cost - old.cost
	s.hold(nodeBytes + 4*len(replanned.path) + 8*len(s.found) + conflictBytes*(len(s.found)-inherited))
	child := &node{
		parent: parent, routes: []*route{replanned}, conflicts: append([]*conflict(nil), s.found...),
		cost: cost, bound: max(cost, parent.bound),
	}
	if b.promise != nil {
		child.routes = append(child.routes, s.promised(s.routes[b.partner], b.promise))
		// The promise can make the partner's other conflicts dearer.
		for i, c := range child.conflicts[:inherited] {
			if c.involves(b.partner) {
				child.conflicts[i] = &conflict{agents: c.agents, cell: c.cell, origin: c.origin, time: c.time}
				s.hold(conflictBytes)
			}
		}
	}
	return child
}

// promised returns the route under further constraints that none of its cheapest paths breaks.
func (s *search) promised(r *route, promise []constraint) *route {
	extended := s.extend(r.rules, promise)
	extended.cost, extended.sameMDD = r.cost, r.rules
	return &route{extended, r.path}
}
