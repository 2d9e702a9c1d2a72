package solver

import (
	"slices"

	"mapf_planner/mapf_planner/solver/internal/lns"
)

// absorb adds to t the tangles that some agents are in, if there are few of those.
func (u *untangler) absorb(t *tangle, suspects []int) {
	u.spareNodes = mostNodes
	for _, suspect := range suspects {
		if len(suspects) > mostSuspects*mostTangled || slices.Contains(t.agents, suspect) {
			continue
		}
		more := u.grow(suspect)
		if len(more.plan) > 1 && !slices.ContainsFunc(more.agents, func(a int) bool { return slices.Contains(t.agents, a) }) {
			t.agents, t.plan = append(t.agents, more.agents...), append(t.plan, more.plan...)
		}
	}
}

// mend gives the tangles in the best plan their optimal paths, where that makes it cheaper.
func (u *untangler) mend(w *lns.Worker) {
	u.spareNodes = mostNodes
	var seen []int
	for _, suspect := range w.MostDelayed(mostSuspects*mostTangled, leastShunting) {
		if slices.Contains(seen, suspect) || u.stop() {
			continue
		}
		t, now, best := u.grow(suspect), 0, u.best.Plan()
		for _, agent := range t.agents {
			seen, now = append(seen, agent), now+best[agent].Cost()
		}
		if len(t.agents) > 1 && t.plan != nil && t.plan.SumOfCosts() < now {
			w.Impose(t.agents, t.plan, best, u.mustStop)
		}
	}
}
