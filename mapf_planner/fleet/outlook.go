package fleet

import (
	"time"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/planner"
)

// Outlook is what a caller that gives orders needs to know of a robot.
type Outlook struct {
	// Pose is the robot's last, if it is Located. From is where its next trip is judged from.
	Located bool
	Pose    geom.Pose
	From    geom.Point
	// Goal is nil if it has none. End is where it will stand, as far as that is planned or asked for.
	Goal *planner.Goal
	End  geom.Point
	// Asking is set while a goal from SetGoal is neither accepted nor refused, and Refusal is as in the status.
	Asking  bool
	Refusal string
	// Hindered is set while it is stalled, silent, stopped or blocked.
	Hindered bool
	Arrived  bool
	// Visiting is the Tag of the order to which all the way is released, or zero. Visited is that of the last one carried out.
	Visiting, Visited int
	// Dwelling is set once it stands at the first of these. DwellLeft counts down from then on.
	Dwelling  bool
	DwellLeft time.Duration
}

// Outlook returns the zero value for an unknown name.
func (c *Coordinator) Outlook(name string) Outlook {
	r := c.byName[name]
	if r == nil {
		return Outlook{}
	}
	o := Outlook{
		Located: r.located, Pose: r.pose, From: r.origin(), Goal: r.goal, End: r.origin(), Asking: r.request != nil, Refusal: r.refusal,
		Hindered: r.halted || r.late() || r.failure != nil, Arrived: r.reached && r.finished(), Visited: r.visited,
	}
	switch {
	case r.goal != nil:
		o.End = r.goal.Point
	case r.home != nil:
		o.End = r.home.Point
	case !r.halted && r.released > r.done:
		o.End = r.route[r.released-1].To
	}
	if r.stop != nil {
		o.From, o.Visiting, o.Dwelling, o.DwellLeft = r.stop.Point, r.stop.Tag, r.stop.begun, c.dwellLeft(r.stop)
	}
	return o
}

// Route returns the points that a robot has yet to drive through, from where it is, and how long that is forecast to take.
// planned is false if it does not lead to the robot's goal or parking place yet.
func (c *Coordinator) Route(name string) (points []geom.Point, left time.Duration, planned bool) {
	r := c.byName[name]
	if r == nil || r.halted {
		return nil, 0, false
	}
	points = append(points, r.pose.Point)
	for _, task := range r.route[r.done:] {
		points = append(points, task.To)
	}
	seconds := r.distanceTo(len(r.route)) / r.limits().MaxSpeed
	if !r.finished() {
		seconds = max(seconds, c.untilFinished(r, len(r.route)-1))
	}
	return points, time.Duration(seconds * float64(time.Second)), r.served || r.settled
}

// Now returns the time that timeouts and dwells count in. It starts at zero, and leaves out the jumps of the host's clock.
func (c *Coordinator) Now() time.Duration { return c.now }
