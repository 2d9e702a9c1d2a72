package cbs

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func bruteCover(demands []demand, rises []int32, agent int) int32 {
	if agent == len(rises) {
		if slices.ContainsFunc(demands, func(d demand) bool {
			for _, a := range d.agents {
				d.weight -= rises[a]
			}
			return d.weight > 0
		}) {
			return forever
		}
		return 0
	}
	least := forever
	for rise := range int32(4) {
		rises[agent] = rise
		least = min(least, rise+bruteCover(demands, rises, agent+1))
	}
	return least
}

func TestCoverMatchesBruteForce(t *testing.T) {
	const agents = 6
	rng, solver := rand.New(rand.NewPCG(1, 1)), newCoverSolver(agents)
	for range 3000 {
		demands := make([]demand, rng.IntN(10))
		for i := range demands {
			for _, a := range rng.Perm(agents)[:2+rng.IntN(6)/4] {
				demands[i].agents = append(demands[i].agents, int32(a))
			}
			demands[i].weight = 1 + rng.Int32N(3)
		}
		if got, want := solver.solve(demands), bruteCover(demands, make([]int32, agents), 0); got != want {
			t.Fatalf("%v: got %d, want %d", demands, got, want)
		}
	}
}

func TestCoverOfAHugeComponentIsALowerBound(t *testing.T) {
	const agents = 301
	var ring []demand
	for _, a := range rand.New(rand.NewPCG(1, 1)).Perm(agents) {
		ring = append(ring, demand{[]int32{int32(a), int32(a+1) % agents}, 1})
	}
	solver := newCoverSolver(agents)
	if got := solver.solve(ring); got > 151 || got < 100 {
		t.Errorf("got %d, for a cover of 151", got)
	}
}
