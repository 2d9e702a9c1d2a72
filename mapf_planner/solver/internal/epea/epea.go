// Package epea is enhanced partial expansion A* over the joint moves of agents
// (Goldenberg et al., JAIR 2014), with independence detection (Standley, AAAI 2010).
package epea

import (
	"slices"

	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/mapf"
)

// Limits bounds a search.
type Limits struct {
	// Memory is in bytes. Expansions counts those of all groups and Nodes those made for one; zero sets no limit.
	Memory, Expansions, Nodes int
	// Stop is asked now and then.
	Stop func() bool
}

type solver struct {
	mapf.Problem
	Limits
	jointSearch
	distances [][]int32
	plan      mapf.Plan
	traffic   traffic
	// groupOf holds each agent's group, and met the pairs of groups that have collided.
	groupOf         []*group
	met             map[[2]*group]bool
	expanded, ticks int
	// stopped is set when a limit is reached, and reason unless that was Stop.
	stopped bool
	reason  string
}

type group struct {
	agents []int
	cost   int
}

func newSolver(p mapf.Problem, distances [][]int32, limits Limits) *solver {
	return &solver{
		Problem: p, Limits: limits, distances: distances, traffic: newTraffic(p.Grid.Len()),
		plan: make(mapf.Plan, len(p.Agents)), groupOf: make([]*group, len(p.Agents)), met: map[[2]*group]bool{},
	}
}

// Together searches for a cheapest plan in one group, that costs most or less and keeps clear of some other agents' paths.
// It does not look for rotations with those.
func Together(p mapf.Problem, distances [][]int32, avoid mapf.Plan, most int, limits Limits) mapf.Result {
	s, all, others := newSolver(p, distances, limits), &group{cost: most}, &group{}
	for agent := range p.Agents {
		all.agents, s.groupOf[agent] = append(all.agents, agent), all
	}
	for _, path := range avoid {
		s.traffic.add(len(s.plan), path)
		s.plan, s.groupOf = append(s.plan, path), append(s.groupOf, others)
	}
	if s.replan(all, others) {
		return mapf.Result{Status: mapf.Optimal, Plan: s.plan[:len(p.Agents)], LowerBound: all.cost, Expanded: s.expanded}
	}
	return s.failure(int(s.reached))
}

func (s *solver) failure(bound int) mapf.Result {
	if s.stopped {
		return mapf.Result{Status: mapf.Timeout, LowerBound: bound, Expanded: s.expanded, Reason: s.reason}
	}
	return mapf.Result{Status: mapf.Unsolvable, LowerBound: bound, Expanded: s.expanded, Reason: mapf.CannotPass}
}

// Solve searches for an optimal plan, and tells bound each rise of the lower
// bound. Goals must be distinct and reachable.
func Solve(p mapf.Problem, distances [][]int32, limits Limits, bound func(int)) mapf.Result {
	s := newSolver(p, distances, limits)
	ok, cost := true, 0
	for agent := 0; agent < len(p.Agents) && ok; agent++ {
		ok = s.form([]int{agent})
	}
	for ok {
		cost = s.plan.SumOfCosts()
		bound(cost)
		colliding := s.firstCollision()
		if colliding == nil {
			return mapf.Result{Status: mapf.Optimal, Plan: s.plan, LowerBound: cost, Expanded: s.expanded}
		}
		ok = s.separate(colliding)
	}
	return s.failure(cost)
}

// form makes the agents a group with an optimal plan of its own.
func (s *solver) form(agents []int) bool {
	g := &group{agents: agents, cost: int(grid.Unreachable)}
	for _, agent := range agents {
		s.groupOf[agent] = g
	}
	return s.replan(g, nil)
}

// separate replans the smaller of two groups round the other at no extra cost, or the reverse. If that
// fails, or they have met before, or more groups rotate, it merges them.
func (s *solver) separate(groups []*group) bool {
	if a, b := groups[0], groups[1]; len(groups) == 2 && !s.met[[2]*group{a, b}] {
		if len(b.agents) < len(a.agents) {
			a, b = b, a
		}
		s.met[[2]*group{a, b}], s.met[[2]*group{b, a}] = true, true
		if s.replan(a, b) || s.replan(b, a) {
			return true
		}
	}
	var agents []int
	for _, g := range groups {
		agents = append(agents, g.agents...)
	}
	return !s.stopped && s.form(agents)
}

// firstCollision returns the groups in the plan's earliest collision or forbidden rotation.
func (s *solver) firstCollision() (groups []*group) {
	for t, last := int32(1), int32(s.plan.Makespan()); t <= last && groups == nil; t++ {
		for agent, path := range s.plan {
			if int(t) >= len(path) {
				continue
			}
			own := s.groupOf[agent]
			s.traffic.each(path[t-1], path[t], t, func(other int32) {
				if s.groupOf[other] != own {
					groups = []*group{own, s.groupOf[other]}
				}
			})
		}
		for agent := 0; s.NoRotations && groups == nil && agent < len(s.plan); agent++ {
			groups = s.ringFrom(agent, t)
		}
	}
	return groups
}

// ringFrom returns the groups of a ring of agents that advance at time t, if one begins with first. No agents collide by then.
func (s *solver) ringFrom(first int, t int32) (ring []*group) {
	for agent := first; ; {
		ahead, to := agent, s.plan[agent].At(int(t))
		s.traffic.each(to, to, t-1, func(other int32) { ahead = int(other) })
		if ahead == agent {
			return nil
		}
		if !slices.Contains(ring, s.groupOf[agent]) {
			ring = append(ring, s.groupOf[agent])
		}
		if agent = ahead; agent == first {
			return ring
		}
	}
}
