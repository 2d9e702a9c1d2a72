package traffic

import (
	"math/rand/v2"
	"testing"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/pace"
	"mapf_planner/mapf_planner/schedule"
)

// earliestByTrial tries every choice of which hold each move waits for.
func earliestByTrial(d *Driver, moves []schedule.Move, others []Hold, gates []float64) float64 {
	if len(gates) < len(moves) {
		best := earliestByTrial(d, moves, others, append(gates, 0))
		for _, h := range others {
			best = min(best, earliestByTrial(d, moves, others, append(gates, h.To+Reaction)))
		}
		return best
	}
	run := pace.NewRun(pace.NewCourse(d.Limits, len(moves), nil, func(k int) (geom.Segment, float64) { return moves[k].Segment, 0 }), d.Start, nil)
	for !run.Finished() {
		driveOneMove(run, gates)
	}
	if conflicts(Timed(Way{Moves: moves, Claims: run.Claims, Finishes: run.Finishes, End: moves[len(moves)-1].To}, nil), others) {
		return Forever
	}
	return run.Time
}

func conflicts(way *Way, others []Hold) bool {
	for _, own := range way.Holds {
		for _, h := range others {
			if !own.Still {
				h.To += Reaction - 1e-9
			}
			if own.From < h.To && h.From < own.To && clash(&own, &h, 0.3) {
				return true
			}
		}
	}
	return false
}

// A robot that waits further back gets a flying start, which Fit does not look for. It is worth up to half the Lag.
func TestFitIsFreeOfConflictAndAboutAsEarlyAsExhaustiveSearch(t *testing.T) {
	fitted, refused, missed := 0, 0, 0
	for seed := range uint64(150) {
		rng := rand.New(rand.NewPCG(seed, 0))
		table := NewTable(4, geom.Point{X: -3, Y: -3}, geom.Point{X: 3, Y: 3}, 0.1, 0.1)
		var others []Hold
		for robot := 1; robot < 4; robot++ {
			at, from := geom.Point{X: 1.6*rng.Float64() - 0.2, Y: 0.6*rng.Float64() - 0.3}, 4*rng.Float64()
			others = append(others, Hold{Segment: geom.Segment{From: at, To: at.Add(geom.Point{Y: 0.1})}, From: from, To: from + 2*rng.Float64()})
			table.Set(robot, Timed(Way{Robot: robot, Radius: 0.1, End: geom.Point{X: -2}}, others[robot-1:]))
		}
		var moves []schedule.Move
		for at, heading := (geom.Point{}), 0.0; len(moves) < 5; heading += float64(rng.IntN(3)-1) * 0.3 * rng.Float64() {
			next := at.Add(geom.Point{X: Piece}.Rotate(heading))
			moves, at = append(moves, schedule.Move{Segment: geom.Segment{From: at, To: next}}), next
		}
		d := &Driver{Base: Timed(Way{Radius: 0.1}, nil), Limits: pace.Limits{MaxSpeed: 1, MaxTurnRate: 2, MaxAcceleration: 1, MaxTurnAcceleration: 4}}
		way, want := table.Fit(d, moves, Forever), earliestByTrial(d, moves, others, nil)
		switch {
		case way != nil && (conflicts(way, others) || !table.Admits(way) || way.Arrival < want-1e-6):
			t.Errorf("seed %d: it arrives at %g by a way that is not free; the earliest is %g", seed, way.Arrival, want)
		case want == Forever:
			refused++
		case way == nil || way.Arrival > want+d.Limits.Lag()/2:
			missed++
		default:
			fitted++
		}
	}
	if fitted < 20 || refused < 20 || missed > fitted/30 {
		t.Errorf("%d ways were fitted, %d missed and %d rightly refused", fitted, missed, refused)
	}
}
