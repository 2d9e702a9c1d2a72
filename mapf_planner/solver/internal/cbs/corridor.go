package cbs

import (
	"slices"

	"mapf_planner/mapf_planner/grid"
)

// Corridor reasoning (Li et al., "Pairwise Symmetry Reasoning for Multi-Agent
// Path Finding Search", AIJ 2021). Two agents cannot pass each other on a lane
// of cells with two neighbours each, so one of them lets the other through first,
// or goes round. Every arrival time used here may be an underestimate.

// reasonCorridor gives a head-on conflict a split that settles it at once, if there is one.
func (s *search) reasonCorridor(c *conflict) bool {
	a, b := s.routes[c.agents[0]], s.routes[c.agents[1]]
	// The first agent's step into the conflict, or out of it, points the way.
	for _, edge := range [2]grid.Edge{{a.at(c.time - 1), c.cell}, {c.cell, a.at(c.time + 1)}} {
		if edge[0] == edge[1] || !c.isVertex() && edge[1] != c.cell {
			continue
		}
		// On a single edge the rule only helps where neither agent can step round the other.
		lane := s.laneThrough(edge, a.path[0], b.path[0])
		if lane == nil || len(lane) == 2 && c.class != cardinal {
			continue
		}
		if c.branches = s.splitLane(lane, a, b); c.branches != nil {
			c.reasoning = corridor
			return true
		}
	}
	return false
}

// laneThrough extends an edge both ways, up to a junction, a dead end or one of
// the two starts: an agent that starts inside need not pass an end. It is nil for a ring.
func (s *search) laneThrough(edge grid.Edge, startA, startB grid.Cell) []grid.Cell {
	g, lane := s.problem.Grid, append(s.lane[:0], edge[1], edge[0])
	for range 2 {
		for end := lane[len(lane)-1]; g.Degree(end) == 2 && end != startA && end != startB; end = lane[len(lane)-1] {
			for _, n := range g.Neighbours(end) {
				if n != end && n != lane[len(lane)-2] {
					lane = append(lane, n)
					break
				}
			}
			if lane[len(lane)-1] == lane[0] {
				return nil
			}
		}
		slices.Reverse(lane)
	}
	slices.Reverse(lane)
	s.lane = lane
	return lane
}

// splitLane splits agents of which a travels up the lane and b down it.
func (s *search) splitLane(lane []grid.Cell, a, b *route) []branch {
	if branches := s.splitPassage(lane, a, b); branches != nil || !s.config.Target {
		return branches
	}
	if branches := s.splitGoalInLane(lane, a, b); branches != nil {
		return branches
	}
	slices.Reverse(lane)
	return s.splitGoalInLane(lane, b, a)
}

// splitPassage bans each agent from its exit until the other can have come through, or it can have gone round.
func (s *search) splitPassage(lane []grid.Cell, a, b *route) []branch {
	k := len(lane) - 1
	exits := [2]grid.Edge{{lane[k-1], lane[k]}, {lane[1], lane[0]}}
	routes, branches := [2]*route{a, b}, [2]branch{}
	var reaches [2]int32
	for i, r := range routes {
		at := slices.Index(r.path, exits[i][1])
		if at < 1 || r.path[at-1] != exits[i][0] {
			return nil
		}
		reaches[i] = int32(at)
	}
	for i, r := range routes {
		through := s.arrival(routes[1-i].rules, exits[1-i][1], grid.NoCell, reaches[1-i]) + int32(k)
		if through < reaches[i] {
			return nil
		}
		until := s.arrival(r.rules, exits[i][1], exits[i][0], through+1) - 1
		if until < reaches[i] {
			return nil
		}
		branches[i] = branch{agent: r.agent, bans: []constraint{cellBan(exits[i][1], 0, until)}}
	}
	return branches[:]
}

// splitGoalInLane splits a passer that travels up the lane, and a settler whose goal it has to cross there.
// Either the settler enters after the passer has, or the passer goes round.
func (s *search) splitGoalInLane(lane []grid.Cell, passer, settler *route) []branch {
	k := len(lane) - 1
	goal, out := slices.Index(lane, settler.at(forever)), slices.Index(lane, passer.at(forever))
	if out < 1 {
		out = k
	}
	reaches := int32(slices.Index(passer.path, lane[out]))
	if out < k {
		reaches = passer.cost
	}
	if goal < 1 || goal >= out || reaches < 1 {
		return nil
	}
	after := forever
	for _, end := range [2]int{0, k} {
		clear := max(s.arrival(settler.rules, lane[end], grid.NoCell, forever)-1, s.arrival(passer.rules, lane[end], grid.NoCell, forever))
		after = min(after, clear+int32(max(goal-end, end-goal)))
	}
	// If neither end can be reached there is no time to wait for.
	if settler.cost > after || after >= forever-1 {
		return nil
	}
	round := s.arrival(passer.rules, lane[out], lane[out-1], forever)
	if round <= reaches {
		return nil
	}
	detour := cellBan(lane[out], 0, round-1)
	if out < k {
		detour = costAbove(round - 1)
	} else if round == forever {
		detour.last = forever
	}
	return []branch{
		{agent: passer.agent, bans: []constraint{detour}, partner: settler.agent, promise: []constraint{costAtMost(after)}},
		{agent: settler.agent, bans: []constraint{costAbove(after)}},
	}
}
