// Package rover is a robot with inertia under the follower's law, for simulations without ROS.
package rover

import (
	"time"

	"mapf_planner/mapf_planner/fleet"
	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/drive"
	"mapf_planner/mapf_planner/planner"
)

// Step is the time that Advance takes a rover on.
const Step = 50 * time.Millisecond

// Rover's commands act a step late.
type Rover struct {
	Body planner.Body
	Pose geom.Pose
	// Offset is its localiser's error, and Pace the share of its commands that it carries out.
	Offset   geom.Point
	Pace     float64
	Velocity drive.Command
	// Stops counts the times that it came to rest. Limited is set while its release has speed limits.
	Stops   int
	Limited bool

	guard   drive.Guard
	law     drive.Controller
	command drive.Command
	rolling bool
}

// New returns the named robot of a fleet, at rest.
func New(s planner.Settings, name string, start geom.Pose) *Rover {
	r := &Rover{Body: s.Body(name), Pose: start, Pace: 1}
	r.law = drive.Controller{Limits: r.Body.Limits, Tolerance: 0.35 * s.Floor.SafetyMargin, Oblong: r.Body.Footprint != nil}
	r.guard = drive.Guard{Law: &r.law, Limits: r.Body.Limits, Oblong: r.law.Oblong}
	return r
}

// Seen returns the pose that its localiser reports.
func (r *Rover) Seen() geom.Pose { return geom.Pose{Point: r.Pose.Add(r.Offset), Yaw: r.Pose.Yaw} }

// Follow gives it a release.
func (r *Rover) Follow(release fleet.Release) {
	limits := map[geom.Point]float64{}
	for k, limit := range release.SpeedLimits {
		limits[release.Poses[k].Point] = limit
	}
	r.law.SetSpeedLimits(limits)
	r.guard.SetPath(release.Poses)
	r.Limited = len(limits) > 0
}

// Advance drives for one Step.
func (r *Rover) Advance() {
	dt, limits := Step.Seconds(), r.Body.Limits
	next, _ := r.guard.Step(r.Seen(), dt)
	approach := func(from, to, most float64) float64 { return from + min(max(to*r.Pace-from, -most*dt), most*dt) }
	r.Velocity = drive.Command{
		Speed:    approach(r.Velocity.Speed, r.command.Speed, limits.MaxAcceleration),
		TurnRate: approach(r.Velocity.TurnRate, r.command.TurnRate, limits.MaxTurnAcceleration),
	}
	turn := r.Velocity.TurnRate * dt
	r.Pose, r.command = geom.Pose{Point: r.Pose.Add(geom.Point{X: r.Velocity.Speed * dt}.Rotate(r.Pose.Yaw + turn/2)), Yaw: r.Pose.Yaw + turn}, next
	share := r.Velocity.Speed / limits.MaxSpeed
	if r.rolling && share < 0.05 {
		r.Stops++
	}
	r.rolling = share > 0.1 || r.rolling && share >= 0.05
}
