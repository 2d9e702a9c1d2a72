// Package drive steers a differential-drive robot along a released path.
//
// The robot takes curves and sharp corners as package pace has it, and so as the
// planner's stamps assume. It can always stop at the end of its path.
package drive

import (
	"fmt"
	"math"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/schedule"
)

// Limits is what the robot can do.
type Limits = schedule.Limits

// DefaultLimits suit a TurtleBot3 Waffle.
func DefaultLimits() Limits { return schedule.DefaultLimits() }

// CheckLimits reports limits that a robot cannot be steered by.
func CheckLimits(l Limits) error {
	if l.MaxAcceleration == 0 || l.MaxTurnAcceleration == 0 {
		return fmt.Errorf("max_acceleration is %g and max_turn_acceleration %g: give numbers above 0", l.MaxAcceleration, l.MaxTurnAcceleration)
	}
	return l.Check()
}

// Command is a speed forwards, in m/s, and to the left, in rad/s.
type Command struct{ Speed, TurnRate float64 }

// Lengths are in metres, angles in radians, times in seconds and gains per second.
const (
	// A corner is reached when it is less than stopShort ahead.
	stopShort = 0.008
	// nearEnough is the least that a robot may be beside a corner without driving to it again.
	nearEnough = 0.025
	// A robot further than lostBeyond from its path does not try to reach it.
	lostBeyond = 0.5
	// The robot sets off within alignedWithin of its course, slows beyond askew, and stops to turn beyond misaligned.
	alignedWithin = 0.1
	askew         = 0.3
	misaligned    = 0.7
	finalHeading  = 0.02
	// An oblong robot sets off within oblongAligned, and returns to its path at no more than oblongSlant.
	oblongAligned, oblongSlant = 0.03, 0.1
	// latency is the usual time from a pose to the effect of the command that follows, and mostLatency what braking allows for.
	latency     = 0.125
	mostLatency = 0.22
	// brakeShare is how much of the accelerations braking counts on.
	brakeShare = 0.9
	// The robot aims to be back on its path after returnTime or returnWithin, whichever is further.
	returnTime   = 0.7
	returnWithin = 0.25
	turnGain     = 3.5
)

// Controller follows one robot's path. The zero value, with Limits set, stands still.
type Controller struct {
	Limits Limits
	// Tolerance is how far beside a corner or the path's end the robot may come to rest.
	Tolerance float64
	// Oblong keeps the robot from turning on the spot except to a heading of its path: only for those is there room.
	Oblong bool

	track
	aligned bool
	last    Command
}

// Stop tells the controller that the robot was commanded to stand.
func (c *Controller) Stop() { c.last, c.aligned = Command{}, false }

// Step returns the command for a robot at pose, dt seconds after the last. lost
// is true if the robot is too far from its path to follow it.
func (c *Controller) Step(pose geom.Pose, dt float64) (command Command, lost bool) {
	var want Command
	if len(c.points) > 0 {
		if lost = !c.locate(pose.Point); !lost {
			want = c.steer(pose)
		}
	}
	approach := func(from, to, most float64) float64 { return from + min(max(to-from, -most), most) }
	c.last = Command{
		approach(c.last.Speed, want.Speed, c.Limits.MaxAcceleration*dt),
		approach(c.last.TurnRate, want.TurnRate, c.Limits.MaxTurnAcceleration*dt),
	}
	return c.last, lost
}

func (c *Controller) steer(pose geom.Pose) Command {
	for c.next < len(c.points) {
		if c.next > 0 {
			c.measure(c.Limits)
			p := &c.course.Pieces[c.next-1]
			local := geom.Pose{Point: p.From, Yaw: p.Heading()}.ToLocal(pose.Point)
			if along := p.Start + local.X; along < p.End-stopShort || along < p.End && !p.Halts {
				return c.drive(pose, along, local.Y)
			}
			if !p.Halts {
				c.next++
				continue
			}
		}
		if c.aligned = false; !c.Oblong && pose.Distance(c.points[c.next]) > max(c.Tolerance, nearEnough) {
			c.approachAgain(pose.Point)
		} else {
			c.next++
		}
	}
	if turn := geom.Turn(pose.Yaw, c.finalYaw); math.Abs(turn) > finalHeading {
		return Command{TurnRate: c.turnRate(turn)}
	}
	return Command{}
}

// drive steers a robot that is so far along the course, and so far to the left of it.
func (c *Controller) drive(pose geom.Pose, along, aside float64) Command {
	speed := c.last.Speed
	course := c.yawAt(along)
	if correction := -math.Atan(aside / max(returnWithin, returnTime*speed)); !c.Oblong {
		course += correction
	} else {
		course += min(max(correction, -oblongSlant), oblongSlant) * min(speed/c.Limits.MaxSpeed*4, 1)
	}
	turn := geom.Turn(pose.Yaw, course)
	if c.aligned = math.Abs(turn) < oblongAligned || !c.Oblong && math.Abs(turn) < alignedWithin || c.aligned && math.Abs(turn) < misaligned; !c.aligned {
		return Command{TurnRate: c.turnRate(turn)}
	}
	// The path's own turning, as it will be when the command takes effect.
	from, to := along+speed*latency/2, along+speed*latency*3/2
	rate := geom.Turn(c.yawAt(from), c.yawAt(to))/latency + turnGain*turn
	top := c.topSpeed(along) * min(1, (misaligned-math.Abs(turn))/(misaligned-askew))
	// A robot that cannot turn fast enough keeps to the curve by driving slower.
	if most := c.Limits.MaxTurnRate; math.Abs(rate) > most {
		top, rate = min(top, max(speed, top/2)*most/math.Abs(rate)), math.Copysign(most, rate)
	}
	return Command{top, rate}
}

// topSpeed returns the highest speed from which the robot can slow down in time for all that is ahead.
func (c *Controller) topSpeed(along float64) float64 {
	braking := brakeShare * c.Limits.MaxAcceleration
	top := c.course.Pieces[c.next-1].Top
	for _, p := range c.course.Pieces[c.next-1:] {
		top = min(top, max(p.Exit, slowing(p.End-along, p.Exit, braking)))
		if p.Halts || p.End-along > top*mostLatency {
			break
		}
	}
	return top
}

// slowing returns the rate from which, after mostLatency, a change can slow to exit within what is left of it.
func slowing(left, exit, braking float64) float64 {
	lost := braking * mostLatency
	return math.Sqrt(lost*lost+exit*exit+2*braking*max(left, 0)) - lost
}

func (c *Controller) turnRate(turn float64) float64 {
	return math.Copysign(min(c.Limits.MaxTurnRate, slowing(math.Abs(turn), 0, brakeShare*c.Limits.MaxTurnAcceleration)), turn)
}
