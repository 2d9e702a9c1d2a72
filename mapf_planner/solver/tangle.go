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
