package motion

import (
	"cmp"
	"context"
	"slices"
	"time"
)

// A fleet is crowded, or tangled, if its robots take so many times as long as they would alone.
// The order then matters, or matters most, and Rebuild begins rounds for this share of its time.
const (
	crowded, crowdedShare = 1.15, 0.2
	tangled, tangledShare = 1.6, 0.45
)

// Rebuild plans all robots anew, one after another, and takes the result if it is better: the order
// in which a slow plan has them meet is hard to undo a few robots at a time. The first round begins
// with the highest priorities and shortest trips, and up to so many more try random orders, while robots hold each other up.
// It reports whether it had to give up in every round.
func (p *Planner) Rebuild(ctx context.Context, rounds int) (gaveUp bool) {
	driving, crowdedUntil, tangledUntil := p.underWay(), afterShare(ctx, crowdedShare), afterShare(ctx, tangledShare)
	p.hurryAt = afterShare(ctx, 0.5)
	least := make([]float64, len(p.robots))
	next := counter(len(driving))
	p.inParallel(ctx, len(driving), func(w *worker) {
		for k, more := next(); more && ctx.Err() == nil; k, more = next() {
			least[driving[k].index] = w.leastCost(driving[k])
		}
	})
	slices.SortStableFunc(driving, func(a, b *robot) int {
		return cmp.Or(cmp.Compare(b.weight, a.weight), cmp.Compare(least[a.index], least[b.index]))
	})
	for round := 0; round <= rounds && p.slowerThan(crowded, driving, least); round++ {
		gaveUp = !p.planAnew(ctx, driving) && (gaveUp || round == 0)
		if now := time.Now(); now.After(tangledUntil) || now.After(crowdedUntil) && !p.slowerThan(tangled, driving, least) {
			break
		}
		p.shuffle(driving)
	}
	return gaveUp
}

// underWay returns the robots that the plan has to move.
func (p *Planner) underWay() []*robot {
	return slices.DeleteFunc(slices.Clone(p.robots), func(r *robot) bool { return p.settled(r, r.base) || !p.settled(r, p.ways[r.index]) })
}

func (p *Planner) shuffle(robots []*robot) {
	p.workers[0].rng.Shuffle(len(robots), func(i, j int) { robots[i], robots[j] = robots[j], robots[i] })
}

// planAnew serves some robots in order, from a plan in which nobody moves. It reports whether
// that worked, and takes the result if it is better.
func (p *Planner) planAnew(ctx context.Context, order []*robot) (worked bool) {
	best := slices.Clone(p.ways)
	for i, r := range p.robots {
		p.ways[i] = r.base
	}
	for _, r := range order {
		if !r.Yields {
			p.ways[r.index] = p.leaving(r, 1)
		}
	}
	// The ways that stand in for robots are not safe, so it is all or nothing. Each part gives up
	// early if it looks like taking all the time, which is then better spent on the plan that there is.
	within := func(share float64, robots []*robot, passes ...int) (left []*robot, inTime bool) {
		part, cancel := context.WithDeadline(ctx, afterShare(ctx, share))
		defer cancel()
		return p.serveAll(part, robots, passes...), part.Err() == nil
	}
	left, inTime := within(0.25, order[:len(order)/2], 1)
	if inTime {
		left, _ = within(0.4, append(left, p.serveAll(ctx, order[len(order)/2:], 1)...), 4, restartAfter, 3*restartAfter)
	}
	if worked = inTime && len(left) == 0; !worked || p.costOf(best) <= p.costOf(p.ways) {
		p.ways = best
	}
	return worked
}

func (p *Planner) slowerThan(factor float64, driving []*robot, least []float64) bool {
	excess := 0.0
	for _, r := range driving {
		excess += r.cost(p.ways[r.index]) - factor*least[r.index]
	}
	return excess > 0
}
