// Package epea is enhanced partial expansion A* over the joint moves of agents
// (Goldenberg et al., JAIR 2014), with independence detection (Standley, AAAI 2010).
package epea

import (
	"context"
	"slices"

	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/mapf"
)

type solver struct {
	mapf.Problem
	ctx       context.Context
	distances [][]int32
	// maxExpansions is unlimited if zero.
	memory, maxExpansions, expanded int
	plan                            mapf.Plan
	// groupOf holds each agent's group, and met the pairs of groups that have collided.
	groupOf []*group
	met     map[[2]*group]bool
	// stopped is set when a limit is reached, and reason unless that was the context's.
	stopped bool
	reason  string
}

type group struct {
	agents []int
	cost   int
}

// Solve searches for an optimal plan, and tells bound each rise of the lower
// bound. Goals must be distinct and reachable.
func Solve(ctx context.Context, p mapf.Problem, distances [][]int32, memory, maxExpansions int, bound func(int)) mapf.Result {
	s := &solver{
		Problem: p, ctx: ctx, distances: distances, memory: memory, maxExpansions: maxExpansions,
		plan: make(mapf.Plan, len(p.Agents)), groupOf: make([]*group, len(p.Agents)), met: map[[2]*group]bool{},
	}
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
	if s.stopped {
		return mapf.Result{Status: mapf.Timeout, LowerBound: cost, Expanded: s.expanded, Reason: s.reason}
	}
	return mapf.Result{Status: mapf.Unsolvable, LowerBound: cost, Expanded: s.expanded, Reason: mapf.CannotPass}
}

// form makes the agents a group with an optimal plan of its own.
func (s *solver) form(agents []int) bool {
	g := &group{agents: agents, cost: int(grid.Unreachable)}
	for _, agent := range agents {
		s.groupOf[agent] = g
	}
	return s.replan(g, nil)
}

// separate replans one of two groups round the other at no extra cost. If that
// fails, or they have met before, or more groups rotate, it merges them.
func (s *solver) separate(groups []*group) bool {
	if a, b := groups[0], groups[1]; len(groups) == 2 && !s.met[[2]*group{a, b}] {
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
func (s *solver) firstCollision() []*group {
	for t := range s.plan.Makespan() + 1 {
		occupant := make(map[grid.Cell]int, len(s.plan))
		for agent, path := range s.plan {
			if other, taken := occupant[path.At(t)]; taken {
				return []*group{s.groupOf[other], s.groupOf[agent]}
			}
			occupant[path.At(t)] = agent
		}
		for first := range s.plan {
			var ring []*group
			for length, agent, found := 1, first, true; found && length <= len(s.plan); length++ {
				if !slices.Contains(ring, s.groupOf[agent]) {
					ring = append(ring, s.groupOf[agent])
				}
				ahead := 0
				ahead, found = occupant[s.plan[agent].At(t+1)]
				if found && ahead == first && len(ring) > 1 && (length == 2 || s.NoRotations) {
					return ring
				}
				agent, found = ahead, found && ahead != first && ahead != agent
			}
		}
	}
	return nil
}
