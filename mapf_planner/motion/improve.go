package motion

import (
	"cmp"
	"context"
	"slices"
	"sync/atomic"

	"mapf_planner/mapf_planner/motion/internal/traffic"
)

// counter returns a function that hands out each number below end once, to any goroutine.
func counter(end int) func() (int, bool) {
	var next atomic.Int64
	return func() (int, bool) {
		n := int(next.Add(1) - 1)
		return n, n < end
	}
}

// fruitless is after how many attempts without a gain, per robot that drives, Improve ends.
const fruitless = 60

// These bound one attempt of Improve.
const largestGroup, mostRepairs = 8, 8

// Improve makes the plan quicker until ctx ends, attempts stop paying, or so many are made. Zero
// sets no such limit. It first replans each robot alone: new goals first, then those that wait longest.
func (p *Planner) Improve(ctx context.Context, attempts int) {
	driving := p.driving()
	next := counter(cmp.Or(attempts, 1<<62))
	var lastGain atomic.Int64
	p.inParallel(ctx, len(driving), func(w *worker) {
		for n, more := next(); more && ctx.Err() == nil && n < int(lastGain.Load())+fruitless*len(driving); n, more = next() {
			w.catchUp()
			a := attempt{legs: []leg{{robot: driving[n%len(driving)]}}, style: style{greed: 0.1, caution: wary, effort: quick}}
			if n >= len(driving) {
				a = w.neighbourhood(driving)
			}
			if w.improve(&a) > negligible {
				lastGain.Store(int64(n))
			}
		}
	})
}

// driving returns the robots that have planned moves, in the order for Improve.
func (p *Planner) driving() (robots []*robot) {
	waits := make([]float64, len(p.robots))
	for i, r := range p.robots {
		if w := p.ways[i]; len(w.Planned()) > 0 {
			robots, waits[i] = append(robots, r), w.Arrival-float64(len(w.Moves))*traffic.Piece/r.Limits.MaxSpeed
		}
		if r.New {
			waits[i] += longTime
		}
	}
	slices.SortStableFunc(robots, func(a, b *robot) int { return cmp.Compare(waits[b.index], waits[a.index]) })
	return robots
}

// improve makes an attempt, with a few repairs, and returns the seconds gained.
func (w *worker) improve(a *attempt) float64 {
	for repairs := 0; ; repairs++ {
		a.budget = 0
		for _, i := range a.group() {
			a.budget += w.robots[i].cost(w.seen[i])
		}
		stuck := w.try(a)
		if stuck < 0 {
			return w.commit(a.group(), 0)
		}
		if repairs >= mostRepairs || w.search.survives && (a.effort > rough || repairs >= mostRepairs/2-1) {
			return 0
		}
		w.repair(a, stuck)
		w.catchUp()
	}
}

// delay estimates the seconds that other robots cost one.
func (w *worker) delay(r *robot) float64 {
	return min(max(r.cost(w.seen[r.index])-w.leastCost(r), 0)/r.weight, longTime)
}

// neighbourhood picks a robot, the likelier the more it is delayed, and some that are in its way.
func (w *worker) neighbourhood(driving []*robot) attempt {
	var chosen *robot
	var total, delay float64
	for _, r := range driving {
		own := w.delay(r)
		// A robot that is not delayed may still have a quicker way than is known.
		if total += own + 0.1; w.rng.Float64()*total <= own+0.1 {
			chosen, delay = r, own
		}
	}
	a := attempt{legs: []leg{{robot: chosen}}, grace: 1, style: style{greed: 0.01 + 0.2*w.rng.Float64()*w.rng.Float64(), effort: quick}}
	// A bold search finds gaps that a wary one misses, and some of them are real.
	a.caution = wary - 0.15*w.rng.Float64()
	if w.soloWay(chosen); delay < negligible || w.rng.IntN(8) == 0 {
		a.effort = thorough
		return a
	}
	// Where much is to be gained, the order matters more than the shapes.
	if delay > 0.2*w.leastCost(chosen)/chosen.weight && w.rng.IntN(3) > 0 {
		a.effort = rough
	}
	for size := 1 + w.rng.IntN(largestGroup); len(a.legs) < size; {
		r := a.legs[w.rng.IntN(len(a.legs))].robot
		others := slices.DeleteFunc(w.inTheWay(cmp.Or(w.soloWay(r), r.base), func(h *traffic.Hold) { h.To += delay }), a.has)
		if len(others) == 0 {
			break
		}
		a.legs = append(a.legs, leg{robot: w.robots[others[w.rng.IntN(len(others))]]})
	}
	if w.rng.IntN(4) == 0 {
		w.rng.Shuffle(len(a.legs), func(i, j int) { a.legs[i], a.legs[j] = a.legs[j], a.legs[i] })
	}
	return a
}
