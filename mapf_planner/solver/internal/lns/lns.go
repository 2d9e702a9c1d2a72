// Package lns improves a plan by large neighbourhood search: it replans a few
// agents at a time around all the others, and keeps what is cheaper (Li et al.,
// "Anytime Multi-Agent Path Finding via Large Neighborhood Search", IJCAI 2021).
package lns

import (
	"math/rand/v2"

	"mapf_planner/mapf_planner/mapf"
)

// Worker works on a Shared plan. Each goroutine needs its own.
type Worker struct {
	router
	// KeepTies lets a route change for another that is no cheaper, which opens up later gains.
	KeepTies bool

	shared *Shared
	// version is that of the shared plan which the timetable holds.
	version int
	latest  mapf.Plan
	changed []int32
	arms    [methods * len(sizes)]arm
	// group is the neighbourhood, with its paths before and after.
	group         []int32
	before, after mapf.Plan
}

// NewWorker returns a worker for a problem whose goals are distinct and reachable.
func NewWorker(p mapf.Problem, distances [][]int32, shared *Shared, seed uint64) *Worker {
	return &Worker{router: router{timetable: newTimetable(p), distances: distances, rng: rand.New(rand.NewPCG(seed, 4))}, shared: shared}
}

// Improve tries one neighbourhood. The shared plan must exist.
func (w *Worker) Improve() {
	w.catchUp()
	chosen, began := w.chooseArm(), w.work
	w.gather(chosen/len(sizes), sizes[chosen%len(sizes)])
	gain := w.replan()
	a := &w.arms[chosen]
	a.gain, a.work = armMemory*a.gain+float64(max(gain, 0)), armMemory*a.work+float64(w.work-began)
}

// Polish replans one agent on its own.
func (w *Worker) Polish(agent int) {
	w.catchUp()
	if w.group = append(w.group[:0], int32(agent)); w.delay(int32(agent)) > 0 {
		w.replan()
	}
}

// replan routes the group one by one, and returns what that gained.
func (w *Worker) replan() int32 {
	w.before, w.after = w.before[:0], w.after[:0]
	// spare is how far the agents still to be routed may end after their soonest.
	spare, tolerance := int32(0), int32(-1)
	for _, agent := range w.group {
		w.before = append(w.before, w.remove(agent))
		w.work += len(w.before[len(w.before)-1])
	}
	var soonest [32]int32
	for i, agent := range w.group {
		soonest[i] = w.soonestEnd(agent)
		spare += int32(len(w.before[i])-1) - soonest[i]
	}
	if w.KeepTies {
		tolerance = 0
	}
	for i, agent := range w.group {
		path := w.route(agent, soonest[i]+spare+tolerance)
		if path == nil {
			w.exchange(w.before)
			return 0
		}
		w.add(agent, path)
		w.after, spare = append(w.after, path), spare-(int32(len(path)-1)-soonest[i])
	}
	if !w.commit(spare) {
		return 0
	}
	return spare
}

// exchange gives the group these paths.
func (w *Worker) exchange(paths mapf.Plan) {
	for _, agent := range w.group {
		w.remove(agent)
	}
	for i, path := range paths {
		w.add(w.group[i], path)
	}
}
