package lns

import (
	"slices"
	"sync"
	"sync/atomic"

	"mapf_planner/mapf_planner/mapf"
)

// Shared is the best plan that any search has found. The zero value has none.
type Shared struct {
	mutex sync.Mutex
	// Paths are replaced, never changed, so a worker sees by their addresses which are new.
	plan          mapf.Plan
	cost, version atomic.Int64
}

// Cost returns the plan's sum of costs, and whether there is a plan.
func (s *Shared) Cost() (int, bool) {
	found := s.version.Load() > 0
	return int(s.cost.Load()), found
}

// Plan returns the plan, or nil.
func (s *Shared) Plan() mapf.Plan {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return slices.Clone(s.plan)
}

// Offer replaces the plan by a valid one, if that is cheaper. No path may end in a wait.
func (s *Shared) Offer(plan mapf.Plan) {
	cost := int64(plan.SumOfCosts())
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.plan == nil || cost < s.cost.Load() {
		s.plan = slices.Clone(plan)
		s.cost.Store(cost)
		s.version.Add(1)
	}
}

func same(a, b mapf.Path) bool { return a != nil && &a[0] == &b[0] }

// catchUp brings the timetable up to the shared plan.
func (w *Worker) catchUp() {
	if w.shared.version.Load() == int64(w.version) {
		return
	}
	w.shared.mutex.Lock()
	w.latest = append(w.latest[:0], w.shared.plan...)
	w.version = int(w.shared.version.Load())
	w.shared.mutex.Unlock()
	changed := w.changed[:0]
	for agent, path := range w.latest {
		if !same(w.paths[agent], path) {
			w.remove(int32(agent))
			changed = append(changed, int32(agent))
		}
	}
	for _, agent := range changed {
		w.add(agent, w.latest[agent])
	}
	w.changed = changed
}

// commit gives the group its new paths and shares them, unless they rotate or another worker's changes have got in their way.
func (w *Worker) commit(gain int32) bool {
	for {
		w.catchUp()
		for i, agent := range w.group {
			if !same(w.paths[agent], w.before[i]) {
				return false
			}
		}
		w.exchange(nil)
		for i, agent := range w.group {
			if !w.admits(w.after[i]) {
				w.exchange(w.before)
				return false
			}
			w.add(agent, w.after[i])
		}
		if w.publish(gain) {
			return true
		}
		w.exchange(w.before)
	}
}

func (w *Worker) publish(gain int32) bool {
	s := w.shared
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.version.Load() != int64(w.version) {
		return false
	}
	for i, agent := range w.group {
		s.plan[agent] = w.after[i]
	}
	s.cost.Add(-int64(gain))
	w.version = int(s.version.Add(1))
	return true
}
