package traffic

import (
	"slices"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/pace"
	"mapf_planner/mapf_planner/schedule"
)

// Reaction is the time, in seconds, between one robot's leaving a place and the next one's claiming it.
const Reaction = 0.1

// Driver is a robot that is to be given a way.
type Driver struct {
	// Base is its way with only the committed moves, and Kept what else it holds.
	Base   *Way
	Kept   []Hold
	Limits pace.Limits
	Start  pace.Start
	// Stopover, if not nil, comes no later than the end of the committed moves.
	Stopover *pace.Stopover
}

// Fit returns an early way along the planned moves that conflicts with no other in the
// table, or nil if it finds none that arrives before the deadline.
//
// It drives as early as it can. Where that meets a hold, the move cannot be made
// before that hold, so it is shut until after, and the run is repeated from there.
func (t *Table) Fit(d *Driver, planned []schedule.Move, deadline float64) *Way {
	w := *d.Base
	w.Moves = append(slices.Clip(w.Moves), planned...)
	count := len(w.Moves)
	run := pace.NewRun(pace.NewCourse(d.Limits, count, d.Stopover, func(k int) (geom.Segment, float64) {
		return w.Moves[k].Segment, w.Moves[k].SpeedLimit
	}), d.Start, nil)
	gates := append(make([]float64, 0, count), w.Claims...)[:count]
	saved := append(make([]pace.State, 0, count+1), run.State)
	if w.Claims, w.Finishes = run.Claims, run.Finishes; len(planned) > 0 {
		w.End = planned[len(planned)-1].To
	}
	for {
		driveOneMove(run, gates)
		k, until := t.firstConflict(&w, run.Done)
		switch {
		case run.Time > deadline || until > deadline || until == Forever || until > 0 && k < w.Committed:
			return nil
		case until > 0:
			gates[k] = until + Reaction + 1e-9
			for saved[len(saved)-1].Claimed > k {
				saved = saved[:len(saved)-1]
			}
			run.State = saved[len(saved)-1]
			run.Open = run.Claimed
		case run.Finished():
			w.Arrival = run.Time
			return Timed(w, d.Kept)
		default:
			saved = append(saved, run.State)
		}
	}
}

func driveOneMove(run *pace.Run, gates []float64) {
	for done := run.Done; run.Done == done && !run.Finished(); {
		for run.Open < len(gates) && gates[run.Open] <= run.Time {
			run.Open++
		}
		if run.Open < len(gates) {
			run.Advance(gates[run.Open])
		} else {
			run.Advance(Forever)
		}
	}
}

// firstConflict checks the last of the done moves, and the stays beside it. It
// returns a move that must wait, and until when, which is zero if none must.
func (t *Table) firstConflict(w *Way, done int) (move int, until float64) {
	check := func(k int, h Hold) bool {
		move, until = k, t.Conflict(h, w)
		return until > 0
	}
	k, since := done-1, 0.0
	if k >= w.Committed {
		if k > w.Committed {
			since = w.Finishes[k-1]
		}
		if w.Claims[k] > since && check(k-1, Stay(w.Moves[k].From, since, w.Claims[k])) ||
			check(k, Hold{Segment: w.Moves[k].Segment, From: w.Claims[k] - Reaction, To: w.Finishes[k]}) {
			return move, until
		}
		since = w.Finishes[k]
	}
	if done == len(w.Moves) {
		check(k, Stay(w.End, since, Forever))
	}
	return move, until
}

// Admits reports whether a way that came from Fit conflicts with no other in the table.
func (t *Table) Admits(w *Way) bool {
	for done := w.Committed; done <= len(w.Moves); done++ {
		if _, until := t.firstConflict(w, done); until > 0 {
			return false
		}
	}
	return true
}
