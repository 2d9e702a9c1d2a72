// Package traffic keeps which robot holds which floor when, and fits a new way in between.
//
// A robot holds a move from when it can no longer stop short of it until it has
// driven it, and holds the place where it stands. Holds that come too close never
// overlap in time. Sorting all moves by when they are claimed so gives an order
// in which making them one at a time is safe, and the dependency graph has no cycle.
package traffic

import (
	"math"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/schedule"
)

// Forever is the end of a hold that has none.
var Forever = math.Inf(1)

// Hold is floor that a robot takes up for a time.
type Hold struct {
	geom.Segment
	From, To float64
	// Still marks floor that another robot may back away from, if it is too near already.
	Still bool

	// The holds of a Way lie within half of their middle.
	middle geom.Point
	half   float64
}

// Stay returns the hold of a robot that stands.
func Stay(at geom.Point, from, to float64) Hold {
	return Hold{Segment: geom.Stay(at), From: from, To: to, Still: true}
}

func (h *Hold) circle() (middle geom.Point, half float64) {
	return h.Segment.From.Add(h.Segment.To).Scale(0.5), h.Length() / 2
}

// Way is all that one robot does in a plan. It never changes once made.
type Way struct {
	Robot  int
	Radius float64
	// Moves has the committed moves and then the planned ones, with their times in Claims and Finishes.
	Moves            []schedule.Move
	Committed        int
	Claims, Finishes []float64
	// End is where the robot stays, and Arrival when it has got there and turned.
	End     geom.Point
	Arrival float64
	Holds   []Hold
}

// Planned returns the moves that are not committed.
func (w *Way) Planned() []schedule.Move { return w.Moves[w.Committed:] }

// Timed returns a way with other moves and times. It keeps w's Holds of floor that is on no move.
// The moves of later plans come after committed ones, so those are held from the beginning.
func Timed(w Way, kept []Hold) *Way {
	w.Holds = append(make([]Hold, 0, len(kept)+len(w.Moves)+4), kept...)
	since := 0.0
	for k, move := range w.Moves {
		if k < w.Committed {
			w.Holds = append(w.Holds, Hold{Segment: move.Segment, To: w.Finishes[k], Still: true})
			continue
		}
		if w.Claims[k] > since || k == w.Committed {
			w.Holds = append(w.Holds, Stay(move.From, since, w.Claims[k]))
		}
		w.Holds, since = append(w.Holds, Hold{Segment: move.Segment, From: w.Claims[k], To: w.Finishes[k]}), w.Finishes[k]
	}
	w.Holds = append(w.Holds, Stay(w.End, since, Forever))
	for k := range w.Holds {
		w.Holds[k].middle, w.Holds[k].half = w.Holds[k].circle()
	}
	return &w
}

// Leaving returns w for a robot that is taken to have left its End by some time.
func (w *Way) Leaving(by float64) *Way {
	leaving := *w
	leaving.Holds = append([]Hold(nil), w.Holds...)
	leaving.Holds[len(w.Holds)-1].To = by
	return &leaving
}
