package cbs

import "slices"

// evaluate classifies the current node's conflicts, and raises its bound by the
// least rise in costs that meets all demands (sections 3 and 5.4).
func (s *search) evaluate(n *node) {
	if s.config.Heuristic == NoHeuristic || n.evaluated && n.clustersSeen == len(s.learnt) {
		return
	}
	s.demands = s.demands[:0]
	for _, c := range n.conflicts {
		if c.reasoning == unclassified {
			if s.mustStop() {
				return
			}
			s.classify(c)
			s.hold(splitBytes(c.branches))
			if s.config.Heuristic == PairCosts {
				c.weight = max(c.weight, s.pairWeight(c))
			}
		}
		if c.weight > 0 {
			s.demands = append(s.demands, demand{c.agents[:], c.weight})
		}
	}
	rise := s.cover.solve(s.demands)
	n.clusterDemands = nil
	if pairs := len(s.demands); s.config.Cluster && n.cost+rise <= s.bound && s.addClusterDemands(n) {
		n.clusterDemands = slices.Clone(s.demands[pairs:])
		rise = max(rise, s.cover.solve(s.demands))
	}
	if s.stopped {
		return
	}
	n.evaluated, n.clustersSeen = true, len(s.learnt)
	if n.rise = rise; !n.credited {
		s.credit(n, n.cost+rise-n.parent.bound)
		if s.config.Cluster && n.cost+rise > n.parent.bound {
			s.learnClusters(n)
		}
	}
	n.bound = max(n.bound, min(n.cost+rise, forever))
}

// riseWithout is the part of a node's heuristic that stays whatever one agent does.
func (s *search) riseWithout(n *node, agent int32) int32 {
	involved := false
	s.demands = s.demands[:0]
	add := func(d demand) {
		if slices.Contains(d.agents, agent) {
			involved = true
		} else {
			s.demands = append(s.demands, d)
		}
	}
	for _, c := range n.conflicts {
		if c.weight > 0 {
			add(demand{c.agents[:], c.weight})
		}
	}
	for _, d := range n.clusterDemands {
		add(d)
	}
	if !involved {
		return n.rise
	}
	return s.cover.solve(s.demands)
}
