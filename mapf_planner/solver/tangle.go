package solver

import (
	"context"
	"slices"

	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/mapf"
	"mapf_planner/mapf_planner/solver/internal/cbs"
	"mapf_planner/mapf_planner/solver/internal/epea"
	"mapf_planner/mapf_planner/solver/internal/lns"
)

// tangle is a few agents in a tight spot, with their optimal plan. They must shunt each other to and fro, which takes
// conflict-based search millions of nodes and the joint search thousands. So they are made an independent group
// (Standley, "Finding Optimal Solutions to Cooperative Pathfinding Problems", AAAI 2010).
type tangle struct {
	agents []int
	// plan is nil if they have none.
	plan mapf.Plan
}

const (
	mostTangled = 8
	// An agent joins a tangle that costs it joiningLoss steps or more. Passers-by lose less.
	joiningLoss, mostLoss = 2, 16
	// leastShunting is what a tangle's plan costs over its agents' distances, at the least.
	leastShunting = 6
	// The joint search gets firstNodes, and eight times as many while its bound has risen by steepRise for each such round.
	// On open floor it hardly rises, as there are too many ways of each cost. With half that rise it may only use spare nodes.
	firstNodes, steepRise, mostNodes = 4000, 7, 1 << 22
	// mostSuspects bounds the agents from which one look for a tangle starts.
	mostSuspects = 4
)

// untangler looks for tangles on one runner.
type untangler struct {
	*runner
	ctx    context.Context
	memory int
	// tookApart is set once takeTurn has found a tangle. spareNodes is for searches that do not look like finding one.
	tookApart  bool
	spareNodes int
	// probe works out what other agents lose. searched holds the sets of agents that have been tried.
	probe    *lns.Worker
	searched map[[mostTangled]int]attempt
}

func (r *runner) newUntangler(ctx context.Context, memory int) *untangler {
	return &untangler{runner: r, ctx: ctx, memory: memory, searched: map[[mostTangled]int]attempt{}}
}

func (u *untangler) stop() bool { return u.mustStop() || u.ctx.Err() != nil }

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

// part returns the problem of some agents, and the sum of their distances.
func (r *race) part(agents []int) (p mapf.Problem, direct int) {
	p = mapf.Problem{Grid: r.Grid, NoRotations: r.NoRotations}
	for _, agent := range agents {
		p.Agents, direct = append(p.Agents, r.Agents[agent]), direct+int(r.compasses.of(agent).Trip)
	}
	return p, direct
}

// attempt is what the joint search made of some agents in so many rounds.
type attempt struct {
	mapf.Result
	rounds int
}

func (u *untangler) solveTogether(agents []int) mapf.Result {
	key := [mostTangled]int{-1, -1, -1, -1, -1, -1, -1, -1}
	copy(key[:], agents)
	p, direct := u.part(agents)
	a := u.searched[key]
	for ; a.rounds == 0 || a.Reason == mapf.OutOfExpansions; a.rounds++ {
		nodes, rise := firstNodes<<(3*a.rounds), a.LowerBound-direct
		if steep := a.rounds == 0 || rise >= steepRise*a.rounds; nodes > mostNodes || !steep && (2*rise < steepRise*a.rounds || nodes > u.spareNodes) {
			break
		} else if !steep {
			u.spareNodes -= nodes
		}
		a.Result = epea.Together(p, u.distances.pick(agents), nil, int(grid.Unreachable), epea.Limits{Memory: u.memory, Nodes: nodes, Stop: u.stop})
	}
	u.searched[key] = a
	return a.Result
}

// grow starts from one agent, and adds whichever the group's best plan hinders most. It returns the last group that it could solve.
func (u *untangler) grow(first int) (t tangle) {
	if compasses, made := u.compasses.all(u.stop); !made {
		return t
	} else if u.probe == nil {
		u.probe = lns.NewWorker(u.Problem, compasses, nil, u.Seed)
	}
	for agents := []int{first}; len(agents) <= mostTangled; {
		result := u.solveTogether(agents)
		if result.Status == mapf.Timeout {
			break
		}
		if t = (tangle{agents, result.Plan}); t.plan == nil {
			break
		}
		victim, loss := u.probe.Victim(agents, t.plan, mostLoss)
		if loss < joiningLoss {
			break
		}
		agents = append(slices.Clone(agents), victim)
		slices.Sort(agents)
	}
	return t
}

// find returns a tangle that one of the suspects is in, and none but those among.
func (u *untangler) find(suspects []int, among func(agent int) bool) (tangle, bool) {
	var seen []int
	for tried := 0; tried < mostSuspects && len(suspects) > 0; suspects = suspects[1:] {
		if slices.Contains(seen, suspects[0]) {
			continue
		}
		t := u.grow(suspects[0])
		seen, tried = append(seen, t.agents...), tried+1
		if _, direct := u.part(t.agents); t.agents != nil && !slices.ContainsFunc(t.agents, func(a int) bool { return !among(a) }) &&
			(t.plan == nil || t.plan.SumOfCosts() >= direct+leastShunting && u.defeatsSplitting(t)) {
			return t, true
		}
	}
	return tangle{}, false
}

// defeatsSplitting is false for a group that conflict-based search solves quickly too, and had better keep.
func (u *untangler) defeatsSplitting(t tangle) bool {
	const quickly = 256
	p, _ := u.part(t.agents)
	return cbs.Solve(u.ctx, p, u.compasses.pick(t.agents), nil, u.prover(0), cbs.Limits{Memory: u.memory, Expansions: quickly}, cbs.Hooks{}).Status == mapf.Timeout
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

func (r *race) allBut(leftOut func(agent int) bool) (agents []int) {
	for agent := range r.Agents {
		if !leftOut(agent) {
			agents = append(agents, agent)
		}
	}
	return agents
}

// absorb adds to t the tangles that some agents are in, if there are few of those.
func (u *untangler) absorb(t *tangle, suspects []int) {
	u.spareNodes = mostNodes
	for _, suspect := range suspects {
		if len(suspects) > mostSuspects*mostTangled || slices.Contains(t.agents, suspect) {
			continue
		}
		more := u.grow(suspect)
		if len(more.plan) > 1 && !slices.ContainsFunc(more.agents, func(a int) bool { return slices.Contains(t.agents, a) }) {
			t.agents, t.plan = append(t.agents, more.agents...), append(t.plan, more.plan...)
		}
	}
}

func place(plan mapf.Plan, agents []int, paths mapf.Plan) {
	for i, path := range paths {
		plan[agents[i]] = path
	}
}

// mend gives the tangles in the best plan their optimal paths, where that makes it cheaper.
func (u *untangler) mend(w *lns.Worker) {
	u.spareNodes = mostNodes
	var seen []int
	for _, suspect := range w.MostDelayed(mostSuspects*mostTangled, leastShunting) {
		if slices.Contains(seen, suspect) || u.stop() {
			continue
		}
		t, now, best := u.grow(suspect), 0, u.best.Plan()
		for _, agent := range t.agents {
			seen, now = append(seen, agent), now+best[agent].Cost()
		}
		if len(t.agents) > 1 && t.plan != nil && t.plan.SumOfCosts() < now {
			w.Impose(t.agents, t.plan, best, u.mustStop)
		}
	}
}
