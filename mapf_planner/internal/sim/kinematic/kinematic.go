// Package kinematic simulates a differential-drive robot without mass or contact.
package kinematic

import (
	"math/rand/v2"
	"time"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/drive"
)

// Faults makes a robot less than ideal. The zero value has none.
type Faults struct {
	// CommandDelay is the time a command takes to act.
	CommandDelay time.Duration
	// PoseNoise is the standard deviation of reported positions, in metres, and headings, in radians.
	PoseNoise float64
	// SpeedSpread is the largest share, from 0 to 1, by which a robot is slower than commanded.
	SpeedSpread float64
}

// commandTimeout is how long a robot keeps to its last command.
const commandTimeout = time.Second

type order struct {
	drive.Command
	due time.Duration
}

// Robot is one simulated robot.
type Robot struct {
	Pose     geom.Pose
	Velocity drive.Command
	// Held keeps the robot still whatever it is commanded.
	Held bool

	faults  Faults
	rng     *rand.Rand
	pace    float64
	now     time.Duration
	current order
	queued  []order
}

// New returns a robot at rest.
func New(start geom.Pose, faults Faults, rng *rand.Rand) *Robot {
	return &Robot{Pose: start, faults: faults, rng: rng, pace: 1 - faults.SpeedSpread*rng.Float64()}
}

// Command sets the robot's speeds. It ignores those that are not finite.
func (r *Robot) Command(c drive.Command) {
	if geom.Finite(c.Speed, c.TurnRate) {
		r.queued = append(r.queued, order{c, r.now + r.faults.CommandDelay})
	}
}

// Advance moves the robot on by one step of time.
func (r *Robot) Advance(step time.Duration) {
	for len(r.queued) > 0 && r.queued[0].due <= r.now {
		r.current, r.queued = r.queued[0], r.queued[1:]
	}
	r.Velocity = drive.Command{Speed: r.pace * r.current.Speed, TurnRate: r.pace * r.current.TurnRate}
	if r.Held || r.now-r.current.due > commandTimeout {
		r.Velocity = drive.Command{}
	}
	turn := r.Velocity.TurnRate * step.Seconds()
	ahead := geom.Point{X: r.Velocity.Speed * step.Seconds()}.Rotate(r.Pose.Yaw + turn/2)
	r.Pose = geom.Pose{Point: r.Pose.Add(ahead), Yaw: geom.Turn(0, r.Pose.Yaw+turn)}
	r.now += step
}

// Measure returns the pose with noise.
func (r *Robot) Measure() geom.Pose {
	noisy := func(v float64) float64 { return v + r.faults.PoseNoise*r.rng.NormFloat64() }
	return geom.At(noisy(r.Pose.X), noisy(r.Pose.Y), noisy(r.Pose.Yaw))
}
