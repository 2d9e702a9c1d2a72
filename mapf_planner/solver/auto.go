package solver

import (
	"context"
	"math"
	"time"

	"mapf_planner/mapf_planner/mapf"
	"mapf_planner/mapf_planner/solver/internal/lacam"
	"mapf_planner/mapf_planner/solver/internal/lns"
)

// anytime is a race between the optimal search and those that find and improve a plan.
type anytime struct {
	*race
	// proving ends when the optimal searches are given up.
	proving context.Context
	giveUp  context.CancelFunc
	// planned is closed once there is a plan.
	planned chan struct{}
	// checked is the state at the last look at the proof's prospects.
	checked Progress
}

func auto(r *race) {
	a := &anytime{race: r, planned: make(chan struct{})}
	a.proving, a.giveUp = context.WithCancel(r.ctx)
	defer a.giveUp()
	if r.MaxExpansions > 0 {
		r.start(a.runCounted)
		r.wait(nil)
	} else {
		r.start(a.runProver)
		for i := 1; i < max(r.Threads, 2); i++ {
			r.start(func(own *runner) { a.runImprover(own, i) })
		}
		r.wait(a.watch)
	}
	a.keepPrevious()
}

func (a *anytime) worker(i int) *lns.Worker {
	w := lns.NewWorker(a.Problem, a.distances, &a.best, a.Seed+uint64(i)<<32)
	w.KeepTies = a.Previous == nil
	return w
}

func (a *anytime) runProver(own *runner) {
	own.prove(a.proving, a.prover(0), a.MemoryLimit/2)
	a.giveUp()
	await(own, a.planned)
	if _, limited := a.ctx.Deadline(); !limited {
		a.end()
	} else if !own.mustStop() && a.Threads > 1 {
		for w := a.worker(0); !own.mustStop(); {
			w.Improve()
		}
	}
}

// stallPerAgent is how many neighbourhoods in a row must gain nothing before the core does more for the proof.
const stallPerAgent = 20

func (a *anytime) runImprover(own *runner, i int) {
	if i > 1 {
		await(own, a.planned)
	} else if a.Previous == nil && len(a.Agents) < 300 {
		await(own, time.After(min(headStart, a.shortestWait()/10)))
	}
	if own.mustStop() {
		return
	}
	w := a.worker(i)
	if i == 1 {
		if !a.findPlan(w, own.mustStop) {
			return
		}
		close(a.planned)
		a.refine(w, own.mustStop)
	}
	for tries, gainedAt, cost := 0, 0, math.MaxInt; !own.mustStop(); tries++ {
		w.Improve()
		if now, _ := a.best.Cost(); now < cost {
			gainedAt, cost = tries, now
		}
		if tries > 2*gainedAt+stallPerAgent*len(a.Agents) && a.proving.Err() == nil && i < maxProvers {
			if a.Threads > 1 {
				own.assist(a.proving, i, a.MemoryLimit/2/min(a.Threads-1, maxProvers-1))
			}
			await(own, a.proving.Done())
		}
	}
}

// shortestWait is the soonest that the caller wants an answer.
func (a *anytime) shortestWait() time.Duration {
	wait := time.Duration(math.MaxInt64)
	for _, limit := range []time.Duration{a.TimeLimit, a.Patience} {
		if limit > 0 {
			wait = min(wait, limit)
		}
	}
	return wait
}

// findPlan mends the previous plan, or has LaCAM make one. A run that takes
// long is mostly stuck, so each is cut off, and the next gets twice the steps.
func (a *anytime) findPlan(w *lns.Worker, stop func() bool) bool {
	if a.Previous != nil && w.Build(a.Previous, stop) {
		return true
	}
	for round, steps := uint64(0), 20*a.longestTrip()+1000; !stop(); round, steps = round+1, 2*steps {
		left := steps
		plan, status := lacam.Solve(a.Problem, a.distances, a.Seed+round<<32, a.MemoryLimit, func() bool { left--; return left < 0 || stop() })
		switch {
		case status == mapf.Feasible:
			a.best.Offer(plan)
			return true
		case status == mapf.Unsolvable:
			a.report(mapf.Result{Status: status, Reason: mapf.CannotPass})
			return false
		case w.Build(nil, stop):
			return true
		case left >= 0 && !stop():
			a.report(mapf.Result{Status: status, Reason: mapf.OutOfMemory})
			go func() { <-a.proving.Done(); a.end() }()
			return false
		}
	}
	return false
}

// refine takes the two cheap steps that gain most on a plan of LaCAM's.
func (a *anytime) refine(w *lns.Worker, stop func() bool) {
	if a.Previous == nil {
		w.Build(nil, stop)
	}
	for agent := 0; agent < len(a.Agents) && !stop(); agent++ {
		w.Polish(agent)
	}
}

// runCounted does the same work in turn, and by count, so that it repeats exactly.
func (a *anytime) runCounted(own *runner) {
	const stepsPerExpansion = 500
	own.prove(a.ctx, a.prover(0), a.MemoryLimit)
	steps := stepsPerExpansion * a.MaxExpansions
	stop := func() bool { steps--; return steps < 0 || a.ctx.Err() != nil }
	if stop() {
		return
	}
	if w := a.worker(0); a.findPlan(w, stop) {
		a.refine(w, stop)
		for steps = a.MaxExpansions; !stop(); {
			w.Improve()
		}
	}
}

// watch ends the race when the bounds meet or patience runs out, and the proof when it cannot succeed.
func (a *anytime) watch() {
	cost, found := a.best.Cost()
	now := Progress{LowerBound: int(a.bound.Load()), Cost: cost, Elapsed: time.Since(a.began)}
	if found && (cost == now.LowerBound || a.Patience > 0 && now.Elapsed > a.Patience) {
		a.end()
	}
	if found && a.TimeLimit > 0 && now.Elapsed > max(2*a.checked.Elapsed, a.TimeLimit/40) {
		if a.checked.Elapsed > 0 && outOfReach(a.checked, now, a.TimeLimit) {
			a.giveUp()
		}
		a.checked = now
	}
}

// outOfReach extrapolates the bounds, which move by about the same for each doubling of the time.
// The best plan may be well above the optimum, so a small gap is always worth the try.
func outOfReach(before, now Progress, limit time.Duration) bool {
	const optimism, smallShare, smallGap = 3, 0.04, 100
	doublings := math.Log2(float64(limit)/float64(now.Elapsed)) + 1
	gap := float64(now.Cost - now.LowerBound)
	hope := optimism*doublings*float64(now.LowerBound-before.LowerBound+2) + float64(before.Cost-now.Cost)
	return gap > hope && gap > min(smallShare*float64(now.LowerBound), smallGap)
}

// keepPrevious undoes changes of route that gained nothing.
func (a *anytime) keepPrevious() {
	if a.Previous == nil {
		return
	}
	if a.verdict.Status == mapf.Optimal {
		// The previous plan may be as cheap, and then it stays.
		if _, found := a.best.Cost(); !found {
			a.worker(0).Build(a.Previous, func() bool { return a.TimeLimit > 0 && time.Since(a.began) > a.TimeLimit })
		}
		a.best.Offer(a.verdict.Plan)
	}
	if _, found := a.best.Cost(); found {
		a.worker(0).Restore(a.Previous)
		if a.verdict.Status == mapf.Optimal {
			a.verdict.Plan = a.best.Plan()
		}
	}
}

func (r *race) longestTrip() (longest int) {
	for agent, a := range r.Agents {
		longest = max(longest, int(r.distances[agent][a.Start]))
	}
	return longest
}
