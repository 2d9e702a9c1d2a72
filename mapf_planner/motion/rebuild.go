package motion

import (
	"cmp"
	"context"
	"slices"
	"time"
)

// rebuildShare is the share of its time after which Rebuild begins no further round.
const rebuildShare = 0.2

// Rebuild plans all robots anew, one after another, and takes the result if it is better: the order
// in which a slow plan has them meet is hard to undo a few robots at a time. The first round begins
// with the shortest trips, and up to so many more try random orders, while robots hold each other up.
func (p *Planner) Rebuild(ctx context.Context, rounds int) {
	var driving []*robot
	for i, r := range p.robots {
		if r.atGoal(p.ways[i]) && !r.atGoal(r.base) || r.homeless {
			driving = append(driving, r)
		}
	}
	began := time.Now()
	least := make([]float64, len(p.robots))
	next := counter(len(driving))
	p.inParallel(ctx, len(driving), func(w *worker) {
		for k, more := next(); more && ctx.Err() == nil; k, more = next() {
			least[driving[k].index] = w.leastCost(driving[k])
		}
	})
	slices.SortStableFunc(driving, func(a, b *robot) int { return cmp.Compare(least[a.index], least[b.index]) })
	deadline, limited := ctx.Deadline()
	for round := 0; round <= rounds && p.crowded(driving, least); round++ {
		best := slices.Clone(p.ways)
		for i, r := range p.robots {
			p.ways[i] = r.base
		}
		for _, r := range driving {
			if !r.Yields {
				p.ways[r.index] = p.leaving(r, 1)
			}
		}
		// The ways that stand in for robots are not safe, so it is all or nothing.
		if left := p.serveAll(ctx, slices.Clone(driving), 2*restartAfter); len(left) > 0 || p.costOf(best) <= p.costOf(p.ways) {
			p.ways = best
		}
		if limited && float64(time.Since(began)) > rebuildShare*float64(deadline.Sub(began)) {
			return
		}
		p.workers[0].rng.Shuffle(len(driving), func(i, j int) { driving[i], driving[j] = driving[j], driving[i] })
	}
}

// crowded reports whether the robots take clearly longer than they would alone.
func (p *Planner) crowded(driving []*robot, least []float64) bool {
	excess := 0.0
	for _, r := range driving {
		excess += r.cost(p.ways[r.index]) - 1.15*least[r.index]
	}
	return excess > 0
}
