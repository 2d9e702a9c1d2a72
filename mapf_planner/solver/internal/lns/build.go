package lns

import (
	"slices"

	"mapf_planner/mapf_planner/mapf"
)

// Build tries to make a whole plan by routing one agent after another, and offers
// it. It keeps the earlier paths that still fit; there may be none. Short trips
// go first: their agents would otherwise wait for all who cross their goals.
func (w *Worker) Build(earlier mapf.Plan, stop func() bool) bool {
	w.empty()
	return w.complete(earlier, stop)
}

func (w *Worker) empty() {
	w.version = -1
	for agent := range int32(len(w.Agents)) {
		w.remove(agent)
	}
}

// complete routes the agents that are not in the timetable.
func (w *Worker) complete(earlier mapf.Plan, stop func() bool) bool {
	var waiting []int32
	for agent := range int32(len(w.Agents)) {
		if w.paths[agent] != nil {
			continue
		}
		if path := w.usable(earlier, agent); path != nil && w.admits(path) {
			w.add(agent, path)
		} else {
			waiting = append(waiting, agent)
		}
	}
	trip := func(agent int32) int { return int(w.compasses[agent].Trip) }
	slices.SortStableFunc(waiting, func(a, b int32) int { return trip(a) - trip(b) })
	for setbacks := len(waiting)/4 + 20; len(waiting) > 0; {
		if setbacks < 0 || stop() {
			return false
		}
		agent := waiting[0]
		if path := w.anyRoute(agent); path != nil {
			w.add(agent, path)
			waiting = waiting[1:]
		} else {
			setbacks--
			waiting = slices.Insert(waiting, 1, w.evictFor(agent)...)
		}
	}
	w.shared.Offer(w.paths)
	return true
}

// anyRoute returns a cheapest path, or nil. A sweeper does not look past when all others have arrived and the agent could have driven on.
func (w *Worker) anyRoute(agent int32) mapf.Path {
	if s := w.sweeper; s != nil {
		least := s.soonestEnd(agent)
		if most := max(s.last+s.compasses[agent].Trip, least) + 4*firstSlack; s.holds(int(most)) {
			if path := s.cheapest(agent, least, most); path == nil || !w.NoRotations || w.admits(path) {
				return path
			}
		}
	}
	return w.route(agent, forever-1)
}

// usable returns an agent's earlier path without its final waits, if that is a way from its start to its goal.
func (w *Worker) usable(earlier mapf.Plan, agent int32) mapf.Path {
	if int(agent) >= len(earlier) || len(earlier[agent]) == 0 {
		return nil
	}
	path := earlier[agent][:earlier[agent].Cost()+1]
	if path[0] != w.Agents[agent].Start || path[len(path)-1] != w.Agents[agent].Goal {
		return nil
	}
	for t := 1; t < len(path); t++ {
		if path[t] != path[t-1] && !w.Grid.Adjacent(path[t-1], path[t]) {
			return nil
		}
	}
	return path
}

// evictFor takes out the agents on one of an agent's shortest ways, and returns them.
func (w *Worker) evictFor(agent int32) (evicted []int32) {
	a := w.Agents[agent]
	evict := func(other int32) {
		if other != nobody {
			w.remove(other)
			evicted = append(evicted, other)
		}
	}
	for cell, t := a.Start, int32(1); cell != a.Goal && len(evicted) == 0; t++ {
		origin := cell
		for k, turn := 0, w.rng.IntN(4); cell == origin || !w.compasses[agent].Nearer(origin, cell); k++ {
			cell = w.Grid.Neighbours(origin)[k^turn]
		}
		evict(w.blocker(agent, origin, cell, t))
	}
	if len(evicted) == 0 {
		evict(w.stays[a.Start][1].agent)
	}
	return evicted
}

// Restore gives agents their earlier paths back, wherever that costs nothing.
func (w *Worker) Restore(earlier mapf.Plan) {
	w.catchUp()
	for again := true; again; {
		again = false
		for agent := range int32(len(w.Agents)) {
			path := w.usable(earlier, agent)
			if path == nil || len(path) > len(w.paths[agent]) || slices.Equal(path, w.paths[agent]) {
				continue
			}
			now := w.paths[agent]
			w.group, w.before, w.after = append(w.group[:0], agent), append(w.before[:0], now), append(w.after[:0], path)
			again = w.commit(int32(len(now)-len(path))) || again
		}
	}
}
