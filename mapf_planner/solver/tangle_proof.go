package solver

import (
	"context"
	"slices"

	"mapf_planner/mapf_planner/mapf"
	"mapf_planner/mapf_planner/solver/internal/cbs"
	"mapf_planner/mapf_planner/solver/internal/epea"
)

// takeTurn helps a conflict-based search, and reports what it can decide.
func (u *untangler) takeTurn(turn int, suspects []int, config cbs.Config) {
	if u.spareNodes += firstNodes << (2 * turn); !u.tookApart {
		if t, found := u.find(suspects, func(int) bool { return true }); found {
			u.tookApart = true
			u.report(u.solveAround([]tangle{t}, config))
		}
	}
	// A few agents may be all one tangle. The joint search gets about as long as the other has had.
	if len(u.Agents) > 2*mostTangled {
		return
	}
	if distances, made := u.distances.all(u.stop); made {
		limits := epea.Limits{Memory: u.memory, Nodes: firstNodes << (2*turn + 3), Stop: u.stop}
		if result := epea.Solve(u.Problem, distances, limits, u.raiseBound); result.Status != mapf.Timeout {
			u.report(result)
		}
	}
}

// solveAround solves the agents outside some tangles. The costs of the parts add up to a lower bound, and
// to the optimum if their plans go together. It returns a Timeout if they cannot be made to.
func (u *untangler) solveAround(tangles []tangle, config cbs.Config) mapf.Result {
	plan, tangled := make(mapf.Plan, len(u.Agents)), 0
	var fixed mapf.Plan
	for _, t := range tangles {
		if t.plan == nil {
			return mapf.Result{Status: mapf.Unsolvable, Reason: mapf.CannotPass}
		}
		fixed, tangled = append(fixed, t.plan...), tangled+t.plan.SumOfCosts()
		place(plan, t.agents, t.plan)
	}
	rest := u.allBut(func(agent int) bool { return plan[agent] != nil })
	p, direct := u.part(rest)
	u.raiseBound(tangled + direct)
	var further tangle
	limits := cbs.Limits{Memory: u.memory}
	free := cbs.Solve(u.ctx, p, u.compasses.pick(rest), nil, config, limits, cbs.Hooks{
		Pause: u.share, Bound: func(bound int) { u.raiseBound(tangled + bound) },
		Stuck: func(suspects []int) (found bool) {
			for i, suspect := range suspects {
				suspects[i] = rest[suspect]
			}
			further, found = u.find(suspects, func(agent int) bool { return plan[agent] == nil })
			return found
		},
	})
	switch {
	case further.agents != nil:
		return u.solveAround(append(tangles, further), config)
	case free.Status != mapf.Optimal:
		return mapf.Result{Status: free.Status, LowerBound: tangled + free.LowerBound, Expanded: free.Expanded, Reason: free.Reason}
	}
	result := mapf.Result{Status: mapf.Optimal, Plan: plan, LowerBound: tangled + free.LowerBound, Expanded: free.Expanded}
	if place(plan, rest, free.Plan); u.fitsAround(plan, tangles) {
		return result
	}
	// The rest may have another plan of that cost. The search for it ends when its bound says otherwise.
	within, giveUp := context.WithCancel(u.ctx)
	defer giveUp()
	around := cbs.Solve(within, p, u.compasses.pick(rest), fixed, config, limits, cbs.Hooks{Pause: u.share, Bound: func(bound int) {
		if bound > free.LowerBound {
			giveUp()
		}
	}})
	for _, t := range tangles {
		place(plan, t.agents, t.plan)
	}
	if place(plan, rest, around.Plan); around.Status != mapf.Optimal || around.LowerBound > free.LowerBound || mapf.Validate(u.Problem, plan) != nil {
		result.Status, result.Plan = mapf.Timeout, nil
	}
	return result
}

// fitsAround reports whether the plan is valid, if need be with other paths of the same cost for the tangles.
func (u *untangler) fitsAround(plan mapf.Plan, tangles []tangle) bool {
	for _, t := range tangles {
		if mapf.Validate(u.Problem, plan) == nil {
			return true
		}
		var others mapf.Plan
		for agent, path := range plan {
			if !slices.Contains(t.agents, agent) {
				others = append(others, path)
			}
		}
		p, _ := u.part(t.agents)
		place(plan, t.agents, epea.Together(p, u.distances.pick(t.agents), others, t.plan.SumOfCosts(), epea.Limits{Memory: u.memory, Nodes: mostNodes / 16, Stop: u.stop}).Plan)
	}
	return mapf.Validate(u.Problem, plan) == nil
}
