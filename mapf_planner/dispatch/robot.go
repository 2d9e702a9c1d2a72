package dispatch

import (
	"time"

	"mapf_planner/mapf_planner/fleet"
	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/planner"
)

type robot struct {
	name string
	body planner.Body
	fleet.Outlook
	// request is a task that is neither accepted nor refused.
	request, work *work
	refusal       string
	// standing is the ID of the last task given with AssignOnce.
	standing         string
	standingRestored bool

	// obstacle says why the robot alone could not get to its stop. That is looked at again from checkAt on.
	obstacle error
	checkAt  time.Duration
	// While benched it lets all others go first. soundAt is when it was last not hindered.
	benched               bool
	soundAt, benchedUntil time.Duration

	// station is where its stop was when the queue was put in order.
	station geom.Point
	// granted is set if it may go to its stop. Otherwise ahead robots go first, of which holder has the station.
	granted bool
	ahead   int
	holder  *robot

	// due is when it could be at its stop, if it were let go there. dueFor is the ticket for which that was worked out.
	due    time.Duration
	dueFor int
	// The trip that was last measured is so many metres long.
	measured geom.Segment
	metres   float64

	// sent is the ticket of the turn that the coordinator was last sent to, or zero.
	sent int
	parking
	whereabouts
}

// whereabouts is what fleet.Coordinator.Whereabouts last returned.
type whereabouts struct {
	seen  bool
	floor []geom.Segment
}

// work is a task in hand.
type work struct {
	Work
	// onward is set while the robot is bound for its stop, and is planned on to the next.
	onward bool
	// asked is set once the coordinator has a request that does not wait.
	asked    bool
	restored bool
	// A task is finished when its robot has arrived at the last stop, and expired when others may then have the place.
	finishedAt time.Duration
	expired    bool
}

// Work is a task and how far it has got.
type Work struct {
	Task
	// Plain marks a goal from SetGoal, and Waits one that is not refused for a place that is taken.
	Plain, Waits bool
	// Stop is the index of the stop that is to be made next, in the Round that counts from 0.
	Stop, Round int
	// Turn is the robot's at that stop, and NextTurn that at the one after, if it has asked for it.
	Turn, NextTurn Turn
	// Dwelt is for how long it has stood at the stop, in steps of dwellStep.
	Dwelt time.Duration
	// Visited is set when the last stop is made, and Finished once the robot is at rest there.
	Visited, Finished bool
}

// Turn is a robot's place in the queue for a stop.
type Turn struct {
	// Ticket counts the turns of the whole fleet in the order of asking, from 1.
	Ticket int
	// Held is set once nobody can go first any more.
	Held bool
	// PassedBy names the robots that asked later and went first. When one of them
	// asks again, the turn is Raised to that robot's priority, so none goes first twice.
	PassedBy []string
	Raised   *int
	// Waited is for how long the robot has stood, and was not let go there.
	Waited time.Duration
}

// following returns the stop after the present one, if there is any.
func (w *Work) following() (stop, round int, exists bool) {
	if w.Stop+1 < len(w.Stops) {
		return w.Stop + 1, w.Round, true
	}
	return 0, w.Round + 1, w.Repeats == Forever || w.Round < w.Repeats
}

// turn returns the turn that the robot now takes or waits for, and target its stop.
func (r *robot) turn() *Turn {
	if r.work.onward {
		return &r.work.NextTurn
	}
	return &r.work.Turn
}

func (r *robot) target() Stop {
	if next, _, _ := r.work.following(); r.work.onward {
		return r.work.Stops[next]
	}
	stop := r.work.Stops[r.work.Stop]
	stop.Dwell = max(stop.Dwell-r.work.Dwelt, 0)
	return stop
}

func (r *robot) busy() bool { return r.work != nil && !r.work.Finished }

// queued is true while other robots are all that keeps it from its stop.
func (r *robot) queued() bool { return r.busy() && r.holder != nil }

func (r *robot) priority() int {
	if raised := r.turn().Raised; raised != nil {
		return max(*raised, r.body.Priority)
	}
	return r.body.Priority
}

// clash reports whether two robots cannot stand at two places at once.
func (d *Dispatcher) clash(a *robot, at geom.Point, b *robot, other geom.Point) bool {
	gap, spacing := at.Sub(other), a.body.Radius+b.body.Radius+d.config.Floor.SafetyMargin-geom.Epsilon
	return gap.Dot(gap) < spacing*spacing
}
