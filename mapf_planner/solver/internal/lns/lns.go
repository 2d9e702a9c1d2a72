// Package lns improves a plan by large neighbourhood search: it replans a few
// agents at a time around all the others, and keeps what is cheaper (Li et al.,
// "Anytime Multi-Agent Path Finding via Large Neighborhood Search", IJCAI 2021).
package lns

import (
	"math/rand/v2"

	"mapf_planner/mapf_planner/mapf"
	"mapf_planner/mapf_planner/solver/internal/compass"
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
	// alone holds a shortest path for each agent, once one is needed.
	alone mapf.Plan
}

// NewWorker returns a worker for a problem whose goals are distinct and reachable.
func NewWorker(p mapf.Problem, compasses []compass.Compass, shared *Shared, seed uint64) *Worker {
	w := &Worker{router: router{timetable: newTimetable(p), compasses: compasses, rng: rand.New(rand.NewPCG(seed, 4))}, shared: shared}
	if len(p.Agents) > 0 && len(p.Agents)*cellsPerAgent >= p.Grid.Len() {
		w.sweeper = newSweeper(p.Agents, compasses, w.rng)
	}
	return w
}

// cellsPerAgent is the most floor for each agent at which a sweeper is quicker than A*.
const cellsPerAgent = 20

// Improve tries one neighbourhood. The shared plan must exist.
func (w *Worker) Improve() {
	w.catchUp()
	chosen, began := w.chooseArm(), w.spent()
	w.gather(chosen/len(sizes), sizes[chosen%len(sizes)])
	gain := w.replan()
	a := &w.arms[chosen]
	a.gain, a.work = armMemory*a.gain+float64(max(gain, 0)), armMemory*a.work+float64(w.spent()-began)
}

// spent is a clock that repeats exactly.
func (w *Worker) spent() int {
	if w.sweeper != nil {
		w.work, w.sweeper.work = w.work+w.sweeper.work, 0
	}
	return w.work
}

// Polish replans one agent on its own.
func (w *Worker) Polish(agent int) {
	w.catchUp()
	if w.group = append(w.group[:0], int32(agent)); w.delay(int32(agent)) > 0 {
		w.replan()
	}
}

// trial is what a group's paths are tried on.
type trial interface {
	lift(agent int32, path mapf.Path)
	lay(agent int32, path mapf.Path)
	soonestEnd(agent int32) int32
	// cheapest returns a path that costs from least, which is the agent's soonestEnd, to most.
	cheapest(agent, least, most int32) mapf.Path
}

func (r *router) lift(agent int32, _ mapf.Path)           { r.remove(agent) }
func (r *router) lay(agent int32, path mapf.Path)         { r.add(agent, path) }
func (r *router) cheapest(agent, _, most int32) mapf.Path { return r.route(agent, most) }

func (s *sweeper) lift(_ int32, path mapf.Path) { s.toggle(path) }
func (s *sweeper) lay(_ int32, path mapf.Path)  { s.toggle(path) }

// replan routes the group one by one, and returns what that gained.
func (w *Worker) replan() int32 {
	var on trial = &w.router
	if w.sweeper != nil {
		on = w.sweeper
	}
	w.before, w.after = w.before[:0], w.after[:0]
	for i, agent := range w.group {
		w.before, w.work = append(w.before, w.paths[agent]), w.work+len(w.paths[agent])
		on.lift(agent, w.before[i])
	}
	// spare is how far the agents still to be routed may end after their soonest.
	spare, tolerance := int32(0), int32(-1)
	var soonest [32]int32
	for i, agent := range w.group {
		soonest[i] = on.soonestEnd(agent)
		spare += int32(len(w.before[i])-1) - soonest[i]
	}
	if w.KeepTies {
		tolerance = 0
	}
	for i, agent := range w.group {
		path := on.cheapest(agent, on.soonestEnd(agent), soonest[i]+spare+tolerance)
		if path == nil {
			break
		}
		on.lay(agent, path)
		w.after, spare = append(w.after, path), spare-(int32(len(path)-1)-soonest[i])
	}
	for i, path := range w.after {
		on.lift(w.group[i], path)
	}
	for i, path := range w.before {
		on.lay(w.group[i], path)
	}
	if len(w.after) < len(w.group) || !w.commit(spare) {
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
