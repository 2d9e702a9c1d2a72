package dispatch

import (
	"fmt"
	"slices"
	"time"

	"mapf_planner/mapf_planner/fleet"
	"mapf_planner/mapf_planner/geom"
)

// The states that a Dispatcher adds to those of package fleet.
const (
	// Queued: other robots go to its stop first. It waits nearby, or is on its way there.
	Queued fleet.State = "queued"
	// Dwelling: it stands at a stop, and will go on.
	Dwelling fleet.State = "dwelling"
)

func (d *Dispatcher) newStatus() *fleet.Status {
	status := d.fleetStatus
	status.Robots = slices.Clone(status.Robots)
	for i, r := range d.robots {
		r.amend(&status.Robots[i])
	}
	if d.status.Robots != nil && status.WaitingFor == d.status.WaitingFor && status.Paused == d.status.Paused && slices.Equal(status.Robots, d.status.Robots) {
		return nil
	}
	d.status = status
	return &status
}

// amend adds to the coordinator's word on a robot what it does not know.
func (r *robot) amend(s *fleet.RobotStatus) {
	troubled := slices.Contains([]fleet.State{fleet.Unlocated, fleet.Absent, fleet.Stalled, fleet.Silent, fleet.Stopped}, s.State)
	set := func(state fleet.State, reason string) {
		if !troubled {
			s.State, s.Reason = state, reason
		} else if s.Reason != "" && reason != "" {
			s.Reason += "; " + reason
		}
	}
	if s.Refusal = r.refusal; r.work != nil {
		s.Goal = &r.work.Stops[r.work.Stop].Goal
	}
	switch resting := s.State == fleet.Idle || s.State == fleet.Refused; {
	case r.work == nil && r.request == nil && resting && r.refusal != "":
		set(fleet.Refused, r.refusal)
	case r.work == nil && r.request == nil && resting:
		set(fleet.Idle, "")
	case !r.busy():
	case r.Dwelling:
		set(Dwelling, "")
	case r.Visiting != 0 && (resting || s.State == fleet.Planning || s.State == fleet.Arrived):
		set(fleet.Driving, "")
	case r.Visiting != 0:
	case r.obstacle != nil:
		set(fleet.Blocked, r.obstacle.Error())
	case r.queued():
		set(Queued, r.queueReason())
		s.WaitsFor = r.holder.name
	case resting || s.State == fleet.Arrived:
		set(fleet.Planning, "")
	}
}

func (r *robot) queueReason() string {
	return fmt.Sprintf("it is number %d in the queue for %v, after %s", r.ahead+1, r.target().Point, r.holder.name)
}

// Progress is how far a robot has got with its task.
type Progress struct {
	Robot, ID string
	// Stop is the index of the stop that it is to make next, out of Stops, in the Round that counts from 0.
	Stop, Stops, Round int
	// Place is its number in a queue, from 1, or zero. The queue is that for Station, which is the stop after Stop while it is still to make that one.
	Place   int
	Station geom.Point
}

func (d *Dispatcher) newProgress() []Progress {
	progress := []Progress{}
	for _, r := range d.robots {
		if w := r.work; r.busy() {
			p := Progress{Robot: r.name, ID: w.ID, Stop: w.Stop, Stops: len(w.Stops), Round: w.Round, Station: r.target().Point}
			if r.queued() {
				p.Place = r.ahead + 1
			}
			progress = append(progress, p)
		}
	}
	if d.progress != nil && slices.Equal(progress, d.progress) {
		return nil
	}
	d.progress = progress
	return progress
}

// Forecast returns how many metres a robot has yet to drive to its next stop, and how long
// that will take. In a queue, that is a guess from the dwells of those that go first.
func (d *Dispatcher) Forecast(name string) (distance float64, left time.Duration) {
	r := d.byName[name]
	if r == nil || !r.busy() || !r.Located || d.floor == nil {
		return 0, 0
	}
	stop := r.work.Stops[r.work.Stop].Point
	if r.work.onward {
		return r.Pose.Distance(stop), r.driving(r.Pose.Distance(stop))
	}
	way, left, planned := d.fleet.Route(name)
	if !planned || r.granted && r.sent != r.work.Turn.Ticket {
		way, left = []geom.Point{r.Pose.Point}, 0
	}
	distance = length(way)
	if !planned || !r.granted {
		from := r.From
		if planned {
			from = r.End
		}
		rest := d.measure(r, geom.Segment{From: from, To: stop})
		distance, left = distance+rest, left+r.driving(rest)
	}
	if r.queued() {
		left = max(left, d.untilFree(r))
	}
	return distance, left
}

func (d *Dispatcher) untilFree(r *robot) (wait time.Duration) {
	for _, other := range d.queue[:max(slices.Index(d.queue, r), 0)] {
		if other.work == nil || !d.compete(r, other) {
			continue
		}
		_, left, _ := d.fleet.Route(other.name)
		dwell := other.target().Dwell
		if other.Visiting == other.turn().Ticket {
			dwell = other.DwellLeft
		}
		wait = max(wait, left) + dwell + changeOver
	}
	return wait
}
