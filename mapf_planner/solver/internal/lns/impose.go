package lns

import (
	"cmp"
	"slices"

	"mapf_planner/mapf_planner/mapf"
)

// Impose is Build for some agents that must have these paths, as far as they go together.
func (w *Worker) Impose(agents []int, paths, earlier mapf.Plan, stop func() bool) bool {
	w.empty()
	for i, agent := range agents {
		if w.admits(paths[i]) {
			w.add(int32(agent), paths[i])
		}
	}
	return w.complete(earlier, stop)
}

// MostDelayed returns up to count agents that have lost at least so many steps, and more than their trips are long. The worst comes first.
func (w *Worker) MostDelayed(count int, least int32) (agents []int) {
	w.catchUp()
	for agent := range w.Agents {
		if delay := w.delay(int32(agent)); delay >= max(least, w.compasses[agent].Trip) {
			agents = append(agents, agent)
		}
	}
	slices.SortStableFunc(agents, func(a, b int) int {
		return cmp.Compare(int64(w.delay(int32(b)))*int64(w.compasses[a].Trip+least), int64(w.delay(int32(a)))*int64(w.compasses[b].Trip+least))
	})
	return agents[:min(len(agents), count)]
}

// Victim returns the agent that loses most if these have these paths and nobody else is about, and how much, up to most.
// Of equal ones it takes that with the shortest trip.
func (w *Worker) Victim(agents []int, paths mapf.Plan, most int32) (victim int, loss int32) {
	if w.empty(); w.alone == nil {
		for agent := range w.Agents {
			w.alone = append(w.alone, w.route(int32(agent), forever-1))
		}
	}
	for i, agent := range agents {
		w.add(int32(agent), paths[i])
	}
	for agent, path := range w.alone {
		if w.paths[agent] != nil || w.admits(path) {
			continue
		}
		trip, own := w.compasses[agent].Trip, most
		if path = w.route(int32(agent), trip+most-1); path != nil {
			own = int32(len(path)-1) - trip
		}
		if own > loss || own == loss && trip < w.compasses[victim].Trip {
			victim, loss = agent, own
		}
	}
	return victim, loss
}
