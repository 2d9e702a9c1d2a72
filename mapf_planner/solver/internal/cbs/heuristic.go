package cbs

import "slices"

// evaluate classifies the current node's conflicts and raises its bound by the
// minimum vertex cover of the cardinal ones (sections 3 and 5.4).
func (s *search) evaluate(n *node) {
	s.demands = s.demands[:0]
	for _, c := range n.conflicts {
		if c.reasoning == unclassified {
			if s.mustStop() {
				return
			}
			s.classify(c)
		}
		d := demand{min(c.agents[0], c.agents[1]), max(c.agents[0], c.agents[1]), 1}
		if c.class == cardinal && !slices.Contains(s.demands, d) {
			s.demands = append(s.demands, d)
		}
	}
	n.bound = max(n.bound, n.cost+s.cover.solve(s.demands, len(s.routes)))
	n.evaluated = true
}
