package dispatch

import (
	"slices"
	"time"

	"mapf_planner/mapf_planner/geom"
)

const (
	// changeOver is a guess at the time from one robot's leaving a station to the next one's standing there.
	changeOver = 4 * time.Second
	// gapPeriod is how often gaps are looked for, as robots come nearer.
	gapPeriod = time.Second
)

// fillGaps moves a robot to the front of its queue if it will have left the station before any
// that go first can be there, as a batch scheduler backfills. Only who goes first rests on these guesses.
func (d *Dispatcher) fillGaps() {
	for i, r := range d.queue {
		if !d.mayFill(r) {
			continue
		}
		front, fits := slices.IndexFunc(d.queue[:i], func(other *robot) bool { return d.compete(r, other) }), true
		for k := max(front, 0); front >= 0 && fits && k < i; k++ {
			if other := d.queue[k]; d.compete(r, other) {
				fits = other.class() == 1 && (!d.config.KeepOrder || !r.setsOut() || !other.setsOut()) && d.due(r)+d.stay(r) <= d.due(other)
			}
		}
		if front >= 0 && fits {
			copy(d.queue[front+1:i+1], d.queue[front:i])
			d.queue[front] = r
		}
	}
}

func (d *Dispatcher) mayFill(r *robot) bool {
	return r.class() == 1 && !r.Hindered && (!d.config.PinParked || !r.endsAtTarget())
}

// setsOut reports whether a robot's turn is for the first stop of its task.
func (r *robot) setsOut() bool {
	return !r.work.onward && r.work.Round == 0 && r.work.Stop == r.work.First
}

func (r *robot) endsAtTarget() bool {
	w := r.work.Work
	if r.work.onward {
		w.Stop, w.Round, _ = w.following()
	}
	_, _, more := w.following()
	return !more
}

// stay returns for how long a robot will take up its station. One that has been let go there keeps its turn unless it is clearly too late.
func (d *Dispatcher) stay(r *robot) time.Duration {
	stay := r.target().Dwell + changeOver
	if r.endsAtTarget() {
		stay += d.config.MakeWayAfter
	}
	if r.granted {
		stay -= changeOver + min(stay/2, leadTime)
	}
	return stay
}

// due returns when a robot could be at its stop. It asks the floor only once for a turn, and then follows the robot's route.
func (d *Dispatcher) due(r *robot) time.Duration {
	ticket := r.turn().Ticket
	if way, left, planned := d.fleet.Route(r.name); planned && (r.sent == ticket || r.ticket == ticket && r.spot != nil) {
		r.due = d.now + max(left, r.DwellLeft+r.driving(length(way))) + r.driving(r.End.Distance(r.station))
	} else if r.dueFor != ticket {
		r.due = d.now + r.DwellLeft + r.driving(r.Pose.Distance(r.From)+d.measure(r, geom.Segment{From: r.From, To: r.station}))
	}
	r.dueFor = ticket
	return max(r.due, d.now)
}

// measure returns the length of a trip across the floor. The last is kept, as feedback asks for it again and again.
func (d *Dispatcher) measure(r *robot, trip geom.Segment) float64 {
	if r.measured != trip {
		r.measured, r.metres = trip, d.config.Terrain(d.floor, r.name).Length(trip.From, trip.To)
	}
	return r.metres
}

func (r *robot) driving(metres float64) time.Duration {
	return time.Duration(metres / r.body.Limits.MaxSpeed * float64(time.Second))
}

func length(way []geom.Point) (metres float64) {
	for k := 1; k < len(way); k++ {
		metres += way[k-1].Distance(way[k])
	}
	return metres
}
