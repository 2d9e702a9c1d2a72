package cbs

// node is a node of the constraint tree. It holds the one route in which it
// differs from its parent.
type node struct {
	parent    *node
	route     *route
	conflicts []*conflict
	// cost is the sum of the current paths' costs; no plan below this node is cheaper than bound.
	cost, bound int32
	// evaluated is set once bound includes the heuristic, which is put off
	// until the node is first on the open list: most nodes never are.
	evaluated bool
}

// enqueue puts a node on the open list: lowest bound first, then fewest conflicts, then newest.
func (s *search) enqueue(n *node) {
	const conflictBits, serialBits = 12, 26
	conflicts := uint64(min(len(n.conflicts), 1<<conflictBits-1))
	s.serial++
	s.open.Push((uint64(n.bound-s.rootCost)<<conflictBits|conflicts)<<serialBits|^s.serial&(1<<serialBits-1), n)
}

// visit makes n the current node, touching only the routes that differ.
func (s *search) visit(n *node) {
	copy(s.wanted, s.rootRoutes)
	s.lineage = s.lineage[:0]
	for ; n.parent != nil; n = n.parent {
		s.lineage = append(s.lineage, n.route)
	}
	for i := len(s.lineage) - 1; i >= 0; i-- {
		s.wanted[s.lineage[i].agent] = s.lineage[i]
	}
	for agent, r := range s.wanted {
		if s.routes[agent] != r {
			s.setRoute(r)
		}
	}
}

func (s *search) setRoute(r *route) {
	if old := s.routes[r.agent]; old != nil {
		s.traffic.remove(old)
	}
	s.traffic.add(r)
	s.routes[r.agent] = r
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
	s.bytes += nodeBytes + 4*len(replanned.path) + 8*len(s.found) + conflictBytes*(len(s.found)-inherited)
	return &node{
		parent: parent, route: replanned, conflicts: append([]*conflict(nil), s.found...),
		cost: cost, bound: max(cost, parent.bound),
	}
}
