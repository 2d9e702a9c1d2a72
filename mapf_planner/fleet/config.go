package fleet

import (
	"fmt"
	"time"

	"mapf_planner/mapf_planner/internal/pace"
	"mapf_planner/mapf_planner/planner"
	"mapf_planner/mapf_planner/schedule"
)

// Config tunes a Coordinator. Errors name the fields as the node's parameters do.
type Config struct {
	planner.Settings
	// ReleaseHorizon is how far ahead a robot may drive, as time at full speed.
	// At least two cells are released, and what the robot needs to brake after a second.
	ReleaseHorizon time.Duration
	// StallTimeout is how long a robot that may drive can fail to before others are routed round it.
	StallTimeout time.Duration
	// PoseTimeout is how long a robot can go without a pose before the same happens.
	PoseTimeout time.Duration
	// SettleTime is how long a robot that was told to stop must be seen standing
	// before that is believed. It must exceed the message round trip plus braking.
	SettleTime time.Duration
	// PathTolerance is how far, in metres, a robot can stray from its released
	// path before it is stopped. Zero is the safety margin.
	PathTolerance float64
	// AbsentAfter, if not zero, is when a robot that was never seen counts as off the floor.
	AbsentAfter time.Duration
}

// DefaultConfig returns the node's defaults.
func DefaultConfig() Config {
	return Config{
		Settings: planner.DefaultSettings(), ReleaseHorizon: 3 * time.Second,
		StallTimeout: 5 * time.Second, PoseTimeout: 2 * time.Second, SettleTime: time.Second,
	}
}

// Check reports settings that are out of range.
func (c Config) Check() error {
	times := []time.Duration{c.ReleaseHorizon, c.StallTimeout, c.PoseTimeout, c.SettleTime}
	for i, name := range []string{"release_horizon", "stall_timeout", "pose_timeout", "settle_time"} {
		if times[i] <= 0 || times[i] > time.Hour {
			return fmt.Errorf("%s is %g: give seconds, above 0 and up to 3600", name, times[i].Seconds())
		}
	}
	if c.AbsentAfter < 0 {
		return fmt.Errorf("absent_after is %g: give seconds, or 0 to wait for every robot", c.AbsentAfter.Seconds())
	}
	if err := c.Settings.Check(); err != nil {
		return err
	}
	if !(c.PathTolerance == 0 || c.PathTolerance >= c.arrival() && c.PathTolerance <= 100) {
		return fmt.Errorf("path_tolerance is %g: give metres from %g (half the safety margin) to 100, or 0 for the safety margin", c.PathTolerance, c.arrival())
	}
	return nil
}

// leastTolerance lets a fleet with no safety margin make progress at all.
const leastTolerance = 0.002

// arrival is how near a robot must be to count as at a waypoint. Two robots
// share the margin, so each may use half.
func (c Config) arrival() float64 { return max(c.Floor.SafetyMargin/2, leastTolerance) }

func (c Config) stray() float64 {
	if c.PathTolerance > 0 {
		return c.PathTolerance
	}
	return 2 * c.arrival()
}

// roundTrip is the time, in seconds, that a release allows for messages on top of braking.
const roundTrip = 1.0

// releaseDistance is how much path a robot is to have ahead of it.
func (c Config) releaseDistance(l schedule.Limits) float64 {
	return max(l.MaxSpeed*max(c.ReleaseHorizon.Seconds(), pace.Limits(l).Lag()+roundTrip), 2*c.Floor.Cell())
}
