package cbs

// Disjoint splitting (Li et al., "Disjoint Splitting for Multi-Agent Path Finding with Conflict-Based
// Search", ICAPS 2019). A plan in which both agents keep away would be below both children of a plain split.
// So where one agent gives way, the other must keep its step. Only those two are told.

// makeDisjoint holds the agent with the wider choice to its step, since that narrows its diagram most.
func (s *search) makeDisjoint(c *conflict) {
	first := c.time
	if !c.isVertex() {
		first--
	}
	widths := [2]int{1, 1}
	for i, agent := range c.agents {
		for t := first; t <= c.time; t++ {
			widths[i] *= len(s.mddOf(s.routes[agent].rules).level(t))
		}
	}
	held := 0
	if widths[1] >= widths[0] {
		held = 1
	}
	r, b := s.routes[c.agents[held]], &s.branches[1-held]
	for t := first; t <= c.time; t++ {
		b.promise = append(b.promise, landmark(r.at(t), t))
	}
	b.partner, b.narrows = r.agent, widths[held] > 1
}
