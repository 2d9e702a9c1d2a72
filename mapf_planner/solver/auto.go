package solver

import (
	"context"
	"math"
	"sync"
	"sync/atomic"
	"time"

	"mapf_planner/mapf_planner/mapf"
	"mapf_planner/mapf_planner/solver/internal/compass"
	"mapf_planner/mapf_planner/solver/internal/lns"
)

// anytime is a race between the optimal search and those that find and improve a plan.
type anytime struct {
	*race
	// proving ends when the optimal searches are given up.
	proving context.Context
	giveUp  context.CancelFunc
	// planned is closed once there is a plan.
	planned     chan struct{}
	markPlanned func()
	// refined is closed once that has had the cheap steps.
	refined chan struct{}
	// measured is done when the compasses are.
	measured    sync.Once
	longestTrip int
	built       atomic.Bool
	// checked is the state at the last look at the proof's prospects.
	checked Progress
}

func auto(r *race) {
	a := &anytime{race: r, planned: make(chan struct{}), refined: make(chan struct{})}
	a.markPlanned = sync.OnceFunc(func() { close(a.planned) })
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

// worker returns nil if the race ends first.
func (a *anytime) worker(i int, stop func() bool) *lns.Worker {
	compasses, made := a.compasses.all(stop)
	if !made {
		return nil
	}
	a.measured.Do(func() { a.measure(compasses) })
	w := lns.NewWorker(a.Problem, compasses, &a.best, a.Seed+uint64(i)<<32)
	w.KeepTies = a.Previous == nil
	return w
}

// measure takes the first lower bound, and sets time aside for checking the plan.
func (a *anytime) measure(compasses []compass.Compass) {
	direct := 0
	for _, c := range compasses {
		direct, a.longestTrip = direct+int(c.Trip), max(a.longestTrip, int(c.Trip))
	}
	a.raiseBound(direct)
	if deadline, limited := a.ctx.Deadline(); limited {
		const perStep = 25 * time.Nanosecond
		reserve := min(perStep*time.Duration(len(a.Agents)*a.longestTrip), time.Until(deadline)/5)
		timer := time.AfterFunc(time.Until(deadline)-reserve, a.end)
		context.AfterFunc(a.ctx, func() { timer.Stop() })
	}
}

// crowd is the number of agents from which a proof is so unlikely that every core first works on a plan.
const crowd = 300

func (a *anytime) runProver(own *runner) {
	var w *lns.Worker
	worker := sync.OnceValue(func() *lns.Worker { return a.worker(0, own.mustStop) })
	_, limited := a.ctx.Deadline()
	if len(a.Agents) >= crowd && limited && a.Threads > 1 {
		if w = worker(); w != nil && a.buildOnce(w, own.mustStop) {
			a.markPlanned()
		}
	}
	if len(a.Agents) >= crowd && limited {
		await(own, a.planned)
		if w = worker(); w != nil {
			a.improveUntil(w, func(cost int) bool { return own.mustStop() || cost-int(a.bound.Load()) <= smallGap })
		}
	}
	own.proveWithAll(a.proving, 0, a.MemoryLimit/2)
	a.giveUp()
	if await(own, a.planned); !limited {
		await(own, a.refined)
		a.end()
	} else if a.Threads > 1 {
		for w = worker(); !own.mustStop(); {
			w.Improve()
		}
	}
}

// stallPerAgent is how many neighbourhoods in a row must gain nothing before the core does more for the proof.
const stallPerAgent = 20

// improveUntil improves the plan until that has stalled, or enough says so.
func (a *anytime) improveUntil(w *lns.Worker, enough func(cost int) bool) {
	for tries, gainedAt, cost := 0, 0, math.MaxInt; tries <= 2*gainedAt+stallPerAgent*len(a.Agents) && !enough(cost); tries++ {
		w.Improve()
		if now, _ := a.best.Cost(); now < cost {
			gainedAt, cost = tries, now
		}
	}
}

func (a *anytime) runImprover(own *runner, i int) {
	if i == 1 && a.Previous == nil && len(a.Agents) < crowd {
		await(own, time.After(min(headStart, a.shortestWait()/10)))
	} else if i > 1 && len(a.Agents) < crowd {
		await(own, a.planned)
	}
	w := a.worker(i, own.mustStop)
	if w == nil {
		return
	}
	if i == 1 {
		if !a.findPlan(own, w, own.mustStop) {
			return
		}
		a.markPlanned()
		a.refine(w, own.mustStop)
		a.improveUntil(w, func(int) bool {
			return own.mustStop() || len(a.Agents) < crowd && time.Since(a.began) > a.shortestWait()/4
		})
		a.withUntangler(own, func(u *untangler) { u.mend(w) })
		close(a.refined)
	}
	await(own, a.planned)
	if a.improveUntil(w, func(int) bool { return own.mustStop() }); i < maxProvers {
		if a.Threads > 1 {
			own.proveWithAll(a.proving, i, a.MemoryLimit/2/min(a.Threads-1, maxProvers-1))
		}
		await(own, a.proving.Done())
	}
	for !own.mustStop() {
		w.Improve()
	}
}

// withUntangler lets work on tangles take a quarter of the time limit. In a crowd, most that look like tangles are none.
func (a *anytime) withUntangler(own *runner, work func(*untangler)) {
	ctx, cancel := context.WithTimeout(a.ctx, a.shortestWait()/4)
	defer cancel()
	if a.untangles() {
		work(own.newUntangler(ctx, a.MemoryLimit/4))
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

// runCounted does the same work in turn, and by count, so that it repeats exactly.
func (a *anytime) runCounted(own *runner) {
	const stepsPerExpansion = 500
	own.proveWithAll(a.ctx, 0, a.MemoryLimit)
	steps := stepsPerExpansion * a.MaxExpansions
	stop := func() bool { steps--; return steps < 0 || a.ctx.Err() != nil }
	if stop() {
		return
	}
	if w := a.worker(0, own.mustStop); w != nil && a.findPlan(own, w, stop) {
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
	if a.endIfBoundsMeet(); found && a.Patience > 0 && now.Elapsed > a.Patience {
		a.end()
	}
	if found && a.TimeLimit > 0 && now.Elapsed > max(2*a.checked.Elapsed, a.TimeLimit/40) {
		if a.checked.Elapsed > 0 && outOfReach(a.checked, now, a.TimeLimit) {
			a.giveUp()
		}
		a.checked = now
	}
}

const smallGap = 100

// outOfReach extrapolates the bounds, which move by about the same for each doubling of the time.
// The best plan may be well above the optimum, so a small gap is always worth the try.
func outOfReach(before, now Progress, limit time.Duration) bool {
	const optimism, smallShare = 3, 0.04
	doublings := math.Log2(float64(limit)/float64(now.Elapsed)) + 1
	gap := float64(now.Cost - now.LowerBound)
	hope := optimism*doublings*float64(now.LowerBound-before.LowerBound+2) + float64(before.Cost-now.Cost)
	return gap > hope && gap > min(smallShare*float64(now.LowerBound), smallGap)
}

// keepPrevious undoes changes of route that gained nothing.
func (a *anytime) keepPrevious() {
	late := func() bool { return a.TimeLimit > 0 && time.Since(a.began) > a.TimeLimit }
	if _, found := a.best.Cost(); a.Previous == nil || !found && a.verdict.Status != mapf.Optimal {
		return
	}
	w := a.worker(0, func() bool { return false })
	if a.verdict.Status == mapf.Optimal {
		// The previous plan may be as cheap, and then it stays.
		if _, found := a.best.Cost(); !found {
			w.Build(a.Previous, late)
		}
		a.best.Offer(a.verdict.Plan)
	}
	if w.Restore(a.Previous); a.verdict.Status == mapf.Optimal {
		a.verdict.Plan = a.best.Plan()
	}
}
