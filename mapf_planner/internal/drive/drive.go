// Package drive steers a differential-drive robot along a released path.
//
// The robot stops at each corner and turns on the spot, as the planner's stamps
// assume. Cutting corners would use up the safety margin.
package drive

import (
	"fmt"
	"math"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/schedule"
)

// Limits is what the robot can do. Accelerations are in m/s² and rad/s².
type Limits struct {
	schedule.Limits
	MaxAcceleration, MaxTurnAcceleration float64
}

// DefaultLimits suit a TurtleBot3 Waffle.
func DefaultLimits() Limits { return Limits{schedule.DefaultLimits(), 1, 3.2} }

// Check reports limits that are out of range.
func (l Limits) Check() error {
	if !(l.MaxAcceleration > 0 && l.MaxTurnAcceleration > 0 && geom.Finite(l.MaxAcceleration, l.MaxTurnAcceleration)) {
		return fmt.Errorf("max_acceleration is %g and max_turn_acceleration %g: give numbers above 0", l.MaxAcceleration, l.MaxTurnAcceleration)
	}
	return l.Limits.Check()
}

// Command is a speed forwards, in m/s, and to the left, in rad/s.
type Command struct{ Speed, TurnRate float64 }

// Lengths are in metres, angles in radians and gains per second.
const (
	// A corner is reached when it is less than stopShort ahead; one within skipNear is not turned to.
	stopShort = 0.008
	skipNear  = 0.015
	// A robot further than lostBeyond from its path does not try to reach it.
	lostBeyond = 0.5
	// Bends below straightBend are driven through.
	straightBend = 0.05
	// The robot sets off within alignedWithin of its course, and stops to turn beyond misalignedBeyond.
	alignedWithin    = 0.06
	misalignedBeyond = 0.5
	finalHeading     = 0.02
	lookAhead        = 0.25
	approachGain     = 2.5
	turnGain         = 3.5
)

// Controller follows one robot's path. The zero value, with Limits set, stands still.
type Controller struct {
	Limits Limits

	// corners is the path without the poses on its straights. The robot heads for corners[next].
	corners  []geom.Point
	finalYaw float64
	next     int
	placed   bool
	// passed is the last corner reached, which a renewed path may list again.
	passed  *geom.Point
	aligned bool
	last    Command
}

// SetPath replaces the path. With none, the robot brakes.
func (c *Controller) SetPath(path []geom.Pose) {
	c.corners, c.placed = c.corners[:0], false
	for _, p := range path {
		c.finalYaw = p.Yaw
		last := len(c.corners) - 1
		switch {
		case last >= 0 && p.Distance(c.corners[last]) < geom.Epsilon:
		case last >= 1 && straight(c.corners[last-1], c.corners[last], p.Point):
			c.corners[last] = p.Point
		default:
			c.corners = append(c.corners, p.Point)
		}
	}
}

func straight(a, b, c geom.Point) bool {
	bend := geom.Turn(geom.Segment{From: a, To: b}.Heading(), geom.Segment{From: b, To: c}.Heading())
	return math.Abs(bend) < straightBend && geom.Segment{From: a, To: c}.DistanceTo(b) < stopShort/2
}

// Stop tells the controller that the robot was commanded to stand.
func (c *Controller) Stop() { c.last, c.aligned = Command{}, false }

// Step returns the command for a robot at pose, dt seconds after the last. lost
// is true if the robot is too far from its path to follow it.
func (c *Controller) Step(pose geom.Pose, dt float64) (command Command, lost bool) {
	var want Command
	if len(c.corners) > 0 {
		if !c.placed {
			c.place(pose.Point)
		}
		if lost = c.leg().DistanceTo(pose.Point) > lostBeyond; !lost {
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

// leg is the straight that the robot is on. It is a point at either end of the path.
func (c *Controller) leg() geom.Segment {
	return geom.Segment{From: c.corners[max(c.next-1, 0)], To: c.corners[min(c.next, len(c.corners)-1)]}
}

// place finds the robot on a new path.
func (c *Controller) place(at geom.Point) {
	c.next, c.placed = 0, true
	gap := math.Inf(1)
	for i := 1; i < len(c.corners); i++ {
		if d := (geom.Segment{From: c.corners[i-1], To: c.corners[i]}).DistanceTo(at); d < gap-geom.Epsilon {
			c.next, gap = i, d
		}
	}
	if corner := c.corners[c.next]; c.passed != nil && corner == *c.passed && at.Distance(corner) < 2*skipNear {
		c.next++
	}
}

func (c *Controller) steer(pose geom.Pose) Command {
	for ; c.next < len(c.corners); c.next++ {
		corner := c.corners[c.next]
		if !c.reached(pose, corner) {
			return c.drive(pose)
		}
		c.passed, c.aligned = &corner, false
	}
	if turn := geom.Turn(pose.Yaw, c.finalYaw); math.Abs(turn) > finalHeading {
		return Command{TurnRate: c.turnRate(turn)}
	}
	return Command{}
}

func (c *Controller) reached(pose geom.Pose, corner geom.Point) bool {
	distance := pose.Distance(corner)
	if !c.aligned {
		return distance < skipNear
	}
	return pose.ToLocal(corner).X < stopShort && distance < 2*skipNear
}

// drive aims at a point a little ahead on the leg, which draws the robot onto it.
func (c *Controller) drive(pose geom.Pose) Command {
	leg := c.leg()
	spot := leg.Nearest(pose.Point)
	aim, left := leg.To, pose.Distance(leg.To)
	if ahead := spot.Distance(leg.To); ahead > max(lookAhead, c.last.Speed/2) {
		aim = spot.Add(leg.To.Sub(spot).Scale(max(lookAhead, c.last.Speed/2) / ahead))
	}
	turn := geom.Turn(pose.Yaw, geom.Segment{From: pose.Point, To: aim}.Heading())
	if c.aligned && left < 2*skipNear {
		// This close, the corner's bearing is mostly noise.
		return Command{Speed: c.speed(max(pose.ToLocal(leg.To).X, 0))}
	}
	// While it is near, a wider angle misses the corner by no more.
	wide := min(stopShort/left, misalignedBeyond/2)
	c.aligned = math.Abs(turn) < alignedWithin+wide || c.aligned && math.Abs(turn) < misalignedBeyond
	if !c.aligned {
		return Command{TurnRate: c.turnRate(turn)}
	}
	return Command{c.speed(left), c.turnRate(turn)}
}

// speed brakes at half the limit, and gently at the end, to leave room for delays.
func (c *Controller) speed(left float64) float64 {
	return min(c.Limits.MaxSpeed, math.Sqrt(c.Limits.MaxAcceleration*left), approachGain*left+0.01)
}

func (c *Controller) turnRate(turn float64) float64 {
	size := math.Abs(turn)
	return math.Copysign(min(c.Limits.MaxTurnRate, math.Sqrt(c.Limits.MaxTurnAcceleration*size), turnGain*size), turn)
}
