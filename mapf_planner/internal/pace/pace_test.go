package pace_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/pace"
)

// stepped drives a straight line in tiny steps, speeding up whenever it can still brake for each limit and gate.
func stepped(l pace.Limits, ends, tops, gates []float64) (finishes []float64) {
	const dt = 2e-4
	var at, speed, now float64
	for len(finishes) < len(ends) {
		k := len(finishes)
		allowed := min(speed+l.MaxAcceleration*dt, tops[k])
		for j := k; j <= len(ends); j++ {
			start, top := 0.0, 0.0
			if j > 0 {
				start = ends[j-1]
			}
			if j < len(ends) && gates[j] <= now {
				top = tops[j]
			}
			allowed = min(allowed, math.Sqrt(top*top+2*l.MaxAcceleration*max(start-at, 0)))
		}
		if speed, at, now = allowed, at+allowed*dt, now+dt; at >= ends[k]-1e-7 {
			finishes = append(finishes, now)
		}
	}
	return finishes
}

func TestARunIsAsEarlyAsStepByStepDrivingAndClaimsNothingEarly(t *testing.T) {
	for seed := range uint64(100) {
		rng := rand.New(rand.NewPCG(seed, 0))
		limits := pace.Limits{MaxSpeed: 0.5 + rng.Float64(), MaxTurnRate: 1, MaxAcceleration: 0.3 + rng.Float64(), MaxTurnAcceleration: 1}
		var ends, tops, gates []float64
		for end := 0.0; len(ends) < 8; {
			end += 0.05 + 0.6*rng.Float64()
			ends, tops = append(ends, end), append(tops, limits.MaxSpeed*min(0.3+2*rng.Float64(), 1))
			gates = append(gates, max(20*rng.Float64()-12, 0))
		}
		run := pace.NewRun(pace.NewCourse(limits, len(ends), nil, func(k int) (geom.Segment, float64) {
			return geom.Segment{From: geom.Point{X: append([]float64{0}, ends...)[k]}, To: geom.Point{X: ends[k]}}, tops[k]
		}), pace.Start{}, nil)
		for !run.Finished() {
			for run.Open < len(gates) && gates[run.Open] <= run.Time {
				run.Open++
			}
			run.Advance(append(gates, math.Inf(1))[run.Open])
		}
		for k, want := range stepped(limits, ends, tops, gates) {
			if math.Abs(run.Finishes[k]-want) > 0.02 || run.Claims[k] < gates[k] || run.Claims[k] >= run.Finishes[k] {
				t.Fatalf("seed %d: piece %d opens at %g, is claimed at %g and ends at %g, not %g", seed, k, gates[k], run.Claims[k], run.Finishes[k], want)
			}
		}
	}
}
