package lns

import (
	"slices"
	"testing"

	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/internal/lab/oracle"
	"mapf_planner/mapf_planner/mapf"
	"mapf_planner/mapf_planner/solver/internal/compass"
)

// cheapestByTrial tries every step at every time. It returns -1 if the agent cannot settle by most.
func cheapestByTrial(g *grid.Grid, a mapf.Agent, others mapf.Plan, most int) int {
	collides := func(from, to grid.Cell, t int) bool {
		return slices.ContainsFunc(others, func(p mapf.Path) bool { return p.At(t) == to || p.At(t) == from && p.At(t-1) == to })
	}
	reached := map[grid.Cell]bool{a.Start: true}
	for t := 0; t <= most; t++ {
		if reached[a.Goal] && !slices.ContainsFunc(others, func(p mapf.Path) bool { return slices.Contains(p[min(t, len(p)-1):], a.Goal) }) {
			return t
		}
		next := map[grid.Cell]bool{}
		for from := range reached {
			neighbours := g.Neighbours(from)
			for _, to := range append(neighbours[:], from) {
				if !collides(from, to, t+1) {
					next[to] = true
				}
			}
		}
		reached = next
	}
	return -1
}

func TestBothRoutersFindTheCheapestPathThroughACrowd(t *testing.T) {
	const most = 60
	delayed, hemmedIn := 0, 0
	for seed := range 60 {
		p := oracle.Crowd(uint64(seed), 7+seed%14, 25, float64(seed%4)*0.08)
		p.NoRotations = false
		var compasses []compass.Compass
		maker := compass.NewMaker(p.Grid)
		for _, a := range p.Agents {
			compasses = append(compasses, maker.Compass(a.Start, a.Goal))
		}
		w := NewWorker(p, compasses, nil, uint64(seed))
		w.sweeper = newSweeper(p.Agents, compasses, w.rng)
		var laid mapf.Plan
		routed := mapf.Problem{Grid: p.Grid}
		for i, a := range p.Agents {
			agent, want := int32(i), cheapestByTrial(p.Grid, a, laid, most)
			var path mapf.Path
			for _, on := range []trial{&w.router, w.sweeper} {
				if path = on.cheapest(agent, on.soonestEnd(agent), most); len(path)-1 != want {
					t.Fatalf("seed %d, agent %d: %T's path costs %d, but the cheapest %d", seed, i, on, len(path)-1, want)
				}
				if path == nil {
					continue
				}
				if err := mapf.Validate(mapf.Problem{Grid: p.Grid, Agents: append(routed.Agents, a)}, append(laid, path)); err != nil {
					t.Fatalf("seed %d, agent %d: %T: %v", seed, i, on, err)
				}
			}
			if path == nil {
				hemmedIn++
				continue
			}
			if w.add(agent, path); want > int(compasses[i].Trip) {
				delayed++
			}
			laid, routed.Agents = append(laid, path), append(routed.Agents, a)
		}
	}
	if delayed < 100 || hemmedIn < 10 {
		t.Errorf("only %d agents were delayed and %d hemmed in", delayed, hemmedIn)
	}
}
