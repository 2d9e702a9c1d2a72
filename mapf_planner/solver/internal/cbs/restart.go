package cbs

// The splits near the root count most, and were chosen when the search knew least. So it
// may start again with what it has learnt, each time that it has worked three times as long (Gomes
// et al., "Boosting Combinatorial Search Through Randomization", AAAI 1998).

const firstRestart, restartGrowth = 30, 3

func (s *search) restartIfDue() {
	if s.expanded < max(firstRestart, restartGrowth*s.restartedAt) {
		return
	}
	s.restartedAt = s.expanded
	s.hold(-s.treeBytes)
	s.open.Reset()
	for _, r := range s.rootRoutes {
		s.setRoute(r)
	}
	s.plantRoot()
}
