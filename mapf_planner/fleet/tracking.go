package fleet

import (
	"fmt"
	"math"
	"slices"
	"time"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/schedule"
)

// headingTolerance is how near, in radians, a heading must be to count as reached or unchanged.
const headingTolerance = 0.05

// ReportPose tells where a robot was, in the map's frame, at stamp on its own
// clock. Poses that arrive after newer ones are dropped: an old pose could lie
// on a stretch that is yet to be driven. Report only poses that can be trusted:
// a robot without one for PoseTimeout is told to stop, and keeps its floor.
func (c *Coordinator) ReportPose(name string, pose geom.Pose, stamp time.Duration) error {
	r, err := c.find(name)
	if err != nil {
		return err
	}
	if !geom.Finite(pose.Yaw) || !(pose.Distance(geom.Point{}) <= occupancy.MaxCoordinate) {
		return fmt.Errorf("the pose of %s is (%g, %g, %g) and is ignored: check its localisation", name, pose.X, pose.Y, pose.Yaw)
	}
	// Stamps that stay old for long mean that the robot's clock was set back.
	if stamp < r.stamp && (!r.silent || r.stamp-stamp < c.config.PoseTimeout) {
		return nil
	}
	moved := r.located && pose.Distance(r.restPose.Point) > c.config.arrival()
	if moved || !r.located || r.silent {
		r.restPose, r.restingSince, r.steadySince = pose, c.now, c.now
	} else if math.Abs(geom.Turn(r.restPose.Yaw, pose.Yaw)) > headingTolerance {
		r.restPose.Yaw, r.steadySince = pose.Yaw, c.now
	}
	r.pose, r.stamp, r.heardAt, r.located = pose, stamp, c.now, true
	r.seenMoving = r.seenMoving || moved
	c.observeGait(r)
	if r.silent {
		r.silent, r.advancedAt, r.releaseChanged = false, c.now, true
		c.inform("%s reports its pose again", name)
		c.replan()
	}
	switch {
	case r.halted:
	case moved && c.starting:
		c.halt(r, "it was still driving when the planner started")
	default:
		c.track(r)
	}
	return nil
}

// track finds the robot on its released path. That path never comes back near
// itself (see doublesBack), so the nearest move is the one it is on.
func (c *Coordinator) track(r *robot) {
	at := r.pose.Point
	on, gap := r.done, at.Distance(r.base)
	for i := r.done; i < r.released; i++ {
		if d := r.route[i].DistanceTo(at); d < gap-geom.Epsilon {
			on, gap = i, d
		}
	}
	if gap > c.config.stray() {
		c.halt(r, fmt.Sprintf("it is %.2f m off its released path", gap))
		return
	}
	for on < r.released && (at.Distance(r.route[on].To) <= c.config.arrival() || r.route[on].Nearest(at) == r.route[on].To) {
		on++
	}
	if on > r.done {
		r.finish(on, c.config.arrival())
		r.releaseChanged, r.nearest = true, math.Inf(1)
		c.noteFinished(r)
	}
	if left := r.distanceTo(min(r.done+1, len(r.route))); left < r.nearest-c.config.arrival() {
		r.nearest, r.advancedAt = left, c.now
		if r.stalled {
			r.stalled = false
			c.inform("%s drives again", r.name)
			c.replan()
		}
	}
}

// watch notices what time alone changes about a robot.
func (c *Coordinator) watch(r *robot) {
	if !r.located {
		return
	}
	r.seenStanding = r.seenStanding || c.settled(r)
	if !r.silent && c.now-r.heardAt > c.config.PoseTimeout {
		r.silent, r.releaseChanged = true, true
		c.warn("%s has had no fresh pose for %v; it is told to stop, keeps its floor, and the others go round", r.name, c.config.PoseTimeout)
		c.replan()
	}
	if r.done == r.released {
		// The next move may be longer than the one that it was last measured against.
		r.nearest = math.Inf(1)
	}
	if r.done == r.released || r.halted || c.paused {
		r.advancedAt = c.now
	}
	if c.paused || c.starting {
		r.steadySince = c.now
	}
	halfTurn := time.Duration(math.Pi / r.body.Limits.MaxTurnRate * float64(time.Second))
	if !r.late() && c.now-r.advancedAt > max(c.config.StallTimeout, 2*halfTurn) {
		r.stalled = true
		c.warn("%s has stalled at %v; it keeps its released path and the others go round", r.name, r.pose.Point)
		c.replan()
	}
	c.watchVisit(r)
	c.watchDelay(r)
	if !r.halted && r.served && r.finished() && !r.reached && c.faces(r, r.goal.Yaw, r.servedAt) {
		r.reached = true
		c.inform("%s has reached its goal", r.name)
	}
}

// faces is also true of a robot that has not turned since some time: not all can turn.
func (c *Coordinator) faces(r *robot, yaw *float64, since time.Duration) bool {
	return yaw == nil || math.Abs(geom.Turn(r.pose.Yaw, *yaw)) <= headingTolerance || r.heardAt-max(r.steadySince, since) >= 2*c.config.SettleTime
}

// settled reports whether a robot has been seen standing since a stop must have reached it.
func (c *Coordinator) settled(r *robot) bool {
	return r.located && !r.silent && r.heardAt-max(r.restingSince, r.haltedAt) >= c.config.SettleTime
}

// canRejoin reports whether a halted robot can be planned from where it is. At
// the start that is assumed, since nothing is released before it is confirmed.
func (c *Coordinator) canRejoin(r *robot) bool {
	return r.halted && r.located && (c.settled(r) || c.starting && !r.seenMoving)
}

// halt withdraws a robot's release. It may not have heard yet, so it holds that floor until it has settled.
func (c *Coordinator) halt(r *robot, reason string) {
	r.held = append(r.stretch(), geom.Stay(r.base))
	r.halted, r.haltedAt, r.haltReason = true, c.now, reason
	r.stalled, r.releaseChanged = false, true
	// Whoever moved a parked robot wants it somewhere else.
	if r.finished() {
		if r.home, r.settled = nil, false; r.reached {
			r.goal, r.served, r.reached = nil, false, false
		}
	}
	if r.stop != nil && !r.stop.begun {
		r.stop = nil
	}
	c.warn("%s is stopped: %s", r.name, reason)
	c.replan()
}

// guardAgainstHalted stops robots whose released paths a halted robot has come near.
func (c *Coordinator) guardAgainstHalted() {
	for _, intruder := range c.robots {
		if !intruder.halted || !intruder.located {
			continue
		}
		place := geom.Stay(intruder.pose.Point)
		for _, r := range c.robots {
			danger := c.spacing(r, intruder) - c.config.arrival()
			if !r.halted && slices.ContainsFunc(r.stretch(), func(s geom.Segment) bool { return s.Encroaches(place, danger) }) {
				c.halt(r, intruder.name+" is on its released path")
			}
		}
	}
}

func (c *Coordinator) obstructed(r *robot, task *schedule.Task) bool {
	shape := r.body.On(c.floor)
	if task.Leaving {
		shape = shape.WithoutKeepOut()
	}
	return !shape.Passable(task.Segment) || c.floor.Against(task.Segment, 0)
}

func (c *Coordinator) spacing(a, b *robot) float64 {
	return a.body.Radius + b.body.Radius + c.config.Floor.SafetyMargin
}
