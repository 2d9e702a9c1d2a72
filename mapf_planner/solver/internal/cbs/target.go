package cbs

// Target reasoning (Li et al., "New Techniques for Pairwise Symmetry Breaking in
// MAPF", ICAPS 2020) splits on the cost of an agent that has settled on its goal.
//
// If that cost is at most t, the goal is closed to every other agent from t on.
// Only the agent in the conflict is told so, which leaves the others' cached
// results valid. When another meets the goal later, its split has one child.

// reasonTarget reports whether c is on a settled agent's goal, and gives it its split if so.
func (s *search) reasonTarget(c *conflict) bool {
	for i, agent := range c.agents {
		settled := s.routes[agent]
		if !c.isVertex() || c.time < settled.cost {
			continue
		}
		other, from := c.agents[1-i], min(c.time, settled.maxCost)
		closed := branch{agent: other, bans: []constraint{cellBan(c.cell, from, forever)}}
		if from < settled.maxCost {
			closed.partner, closed.promise = agent, []constraint{costAtMost(from)}
		}
		pays := s.mddOf(s.routes[other].rules).singleton(c.time) || s.cutsFrom(s.routes[other], c.time, from)
		closed.pays = pays
		c.reasoning, c.class, c.begins = target, classOf(true, pays), c.time
		c.branches = []branch{closed, {agent: agent, bans: []constraint{costAbove(c.time)}}}
		return true
	}
	return false
}
