package motion

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync"

	"mapf_planner/mapf_planner/motion/internal/traffic"
)

// worker replans groups of robots on its own copy of the plan.
type worker struct {
	*Planner
	wayFinder
	rng   *rand.Rand
	table *traffic.Table
	// seen is the shared plan as it was when the present attempt began.
	seen []*traffic.Way
}

// inParallel runs work on so many workers, or as many as there may be, and waits for them.
func (p *Planner) inParallel(ctx context.Context, most int, work func(*worker)) {
	var group sync.WaitGroup
	for i := range min(max(p.problem.Threads, 1), most) {
		if i == len(p.workers) {
			p.workers = append(p.workers, &worker{Planner: p, rng: rand.New(rand.NewPCG(p.problem.Seed, uint64(i))), table: p.newTable()})
		}
		w := p.workers[i]
		w.ctx = ctx
		group.Add(1)
		go func() {
			defer group.Done()
			work(w)
		}()
	}
	group.Wait()
}

// catchUp drops what the worker has tried, and takes in what others have done.
func (w *worker) catchUp() {
	w.mutex.Lock()
	w.seen = append(w.seen[:0], w.ways...)
	w.mutex.Unlock()
	for i, way := range w.seen {
		w.table.Set(i, way)
	}
}

// overtaken is the gain of ways that another worker's have ruled out in the meantime.
const overtaken = -unservedCost

// commit shares the group's ways in the worker's table, if they gain more than least and still fit.
func (w *worker) commit(group []int, least float64) (gain float64) {
	for _, i := range group {
		gain += w.robots[i].cost(w.seen[i]) - w.robots[i].cost(w.table.Way(i))
	}
	if gain <= least+1e-6 {
		return 0
	}
	w.mutex.Lock()
	defer w.mutex.Unlock()
	changed := false
	for i, way := range w.ways {
		if way == w.seen[i] {
			continue
		}
		if changed = true; slices.Contains(group, i) {
			return overtaken
		}
		w.table.Set(i, way)
	}
	if changed && slices.ContainsFunc(group, func(i int) bool { return !w.table.Admits(w.table.Way(i)) }) {
		return overtaken
	}
	for _, i := range group {
		w.ways[i] = w.table.Way(i)
	}
	return gain
}

// Efforts in shaping a way.
const (
	rough    = 1
	quick    = 3
	thorough = 5
)

var alone = style{greed: 0.03, effort: quick, exhaustive: true}

// soloWay returns the robot's way past the fixed robots alone, or nil if there is none.
func (w *worker) soloWay(r *robot) *traffic.Way {
	if way := r.solo.Load(); way != nil || r.homeless || r.failure != nil {
		return way
	}
	r.solo.Store(w.find(w.toGoal(w.fixed, r, alone), r.base))
	return r.solo.Load()
}

func (w *worker) toGoal(table *traffic.Table, r *robot, s style) query {
	return query{table: table, robot: r, style: s, distances: w.distancesToGoal(r), deadline: traffic.Forever}
}

// leastCost estimates what a robot would cost alone.
func (w *worker) leastCost(r *robot) float64 {
	if solo := r.solo.Load(); solo != nil {
		return r.cost(solo)
	}
	if r.idle() {
		return 0
	}
	distances, least := w.distancesToGoal(r), traffic.Forever
	for _, link := range r.startLinks() {
		least = min(least, link.Length+float64(distances[link.Node]))
	}
	if least == traffic.Forever {
		return 0
	}
	return r.weight * (r.departFrom(r.base).time + shaped*shaped*least/r.Limits.MaxSpeed)
}

// inTheWay returns the movable robots that rule out one of a way's holds, in the order
// in which it meets them. adjust may change each hold before it is looked up.
func (w *worker) inTheWay(way *traffic.Way, adjust func(*traffic.Hold)) (robots []int) {
	for _, hold := range way.Holds[len(w.robots[way.Robot].driver.Kept)+way.Committed:] {
		adjust(&hold)
		w.table.EachConflict(hold, way, func(other int) {
			if w.robots[other].Fixed == nil && !slices.Contains(robots, other) {
				robots = append(robots, other)
			}
		})
	}
	return robots
}
