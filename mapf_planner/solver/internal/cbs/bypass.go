package cbs

// bypass gives the current node its child's path, without the child's
// constraints, if that costs no more and has fewer conflicts (Boyarski et al.,
// "Don't Split, Try to Work It Out", ICAPS 2015).
func (s *search) bypass(n, child *node) bool {
	if child.cost != n.cost || len(child.conflicts) >= len(n.conflicts) {
		return false
	}
	found := child.routes[0]
	adopted := &route{rules: s.routes[found.agent].rules, path: found.path}
	s.setRoute(adopted)
	n.routes, n.conflicts, n.evaluated = append(n.routes, adopted), child.conflicts, false
	return true
}
