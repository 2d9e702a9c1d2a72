package solver

import (
	"slices"

	"mapf_planner/mapf_planner/mapf"
	"mapf_planner/mapf_planner/solver/internal/lacam"
	"mapf_planner/mapf_planner/solver/internal/lns"
)

// findPlan mends the previous plan, or has LaCAM make one. A run that takes long is mostly stuck, so each is cut off, and
// the next gets twice the steps. Among many agents it may never undo a tangle, so it also gets a run without those.
func (a *anytime) findPlan(own *runner, w *lns.Worker, stop func() bool) bool {
	if a.Previous != nil && w.Build(a.Previous, stop) {
		return true
	}
	var tangled tangle
	for round, steps := uint64(0), 20*a.longestTrip+1000; !stop(); round, steps = round+1, 2*steps {
		cutOff := false
		run := func(agents []int) (mapf.Plan, mapf.Status) {
			left := steps
			plan, status, stragglers := a.runLaCAM(agents, round, func() bool { left--; return left < 0 || a.hasPlan() || stop() })
			if left < 0 {
				cutOff = true
				a.withUntangler(own, func(u *untangler) { u.absorb(&tangled, stragglers) })
			}
			return plan, status
		}
		plan, status := run(a.allBut(func(int) bool { return false }))
		for known := 0; status == mapf.Timeout && len(tangled.agents) > known; {
			known = len(tangled.agents)
			if rest, _ := run(a.allBut(func(agent int) bool { return slices.Contains(tangled.agents, agent) })); rest != nil && w.Impose(tangled.agents, tangled.plan, rest, stop) {
				return true
			}
		}
		switch {
		case status == mapf.Feasible:
			a.best.Offer(plan)
			return true
		case status == mapf.Unsolvable:
			a.report(mapf.Result{Status: status, Reason: mapf.CannotPass})
			return false
		case a.hasPlan() || w.Build(nil, stop):
			return true
		case !cutOff && !stop():
			a.report(mapf.Result{Status: status, Reason: mapf.OutOfMemory})
			go func() { <-a.proving.Done(); a.end() }()
			return false
		}
	}
	return false
}

// runLaCAM plans some of the agents. The others have no path.
func (a *anytime) runLaCAM(agents []int, round uint64, stop func() bool) (whole mapf.Plan, status mapf.Status, stragglers []int) {
	p, _ := a.part(agents)
	plan, status, left := lacam.Solve(p, a.compasses.pick(agents), a.Seed+round<<32, a.MemoryLimit, stop)
	for _, i := range left {
		stragglers = append(stragglers, agents[i])
	}
	if status == mapf.Feasible {
		whole = make(mapf.Plan, len(a.Agents))
		place(whole, agents, plan)
	}
	return whole, status, stragglers
}

// buildOnce tries prioritised planning, unless another core has or there is a previous plan to keep to.
func (a *anytime) buildOnce(w *lns.Worker, stop func() bool) bool {
	return a.Previous == nil && !a.built.Swap(true) && w.Build(nil, stop)
}

// refine takes the two cheap steps that gain most on a plan of LaCAM's.
func (a *anytime) refine(w *lns.Worker, stop func() bool) {
	a.buildOnce(w, stop)
	for agent := 0; agent < len(a.Agents) && !stop(); agent++ {
		w.Polish(agent)
	}
}
