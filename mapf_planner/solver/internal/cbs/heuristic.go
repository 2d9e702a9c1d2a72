package cbs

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
			if c.branches != nil {
				s.hold(branchesBytes + constraintBytes*(len(c.branches[0].bans)+len(c.branches[1].bans)))
			}
			if s.config.Heuristic == PairCosts {
				c.weight = max(c.weight, s.pairWeight(c))
			}
		}
		if c.weight > 0 {
			s.demands = append(s.demands, demand{c.agents[:], c.weight})
		}
	}
	rise := s.cover.solve(s.demands)
	if s.config.Cluster && n.cost+rise <= s.bound && s.addClusterDemands(n) {
		rise = max(rise, s.cover.solve(s.demands))
	}
	if s.stopped {
		return
	}
	n.evaluated, n.clustersSeen = true, len(s.learnt)
	if n.cause != nil {
		s.noteGain(n.cause, n.cost+rise-n.parent.bound)
		if s.config.Cluster && n.cost+rise > n.parent.bound {
			s.learnClusters(n)
		}
		n.cause = nil
	}
	n.bound = max(n.bound, min(n.cost+rise, forever))
}
