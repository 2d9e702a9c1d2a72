package schedule

import "fmt"

// Limits is what a robot's drive can do, in metres, radians and seconds.
type Limits struct {
	MaxSpeed, MaxTurnRate float64
	// An acceleration holds for braking too. Zero is no limit.
	MaxAcceleration, MaxTurnAcceleration float64
}

// DefaultLimits suit a TurtleBot3 Waffle.
func DefaultLimits() Limits {
	return Limits{MaxSpeed: 0.3, MaxTurnRate: 1.5, MaxAcceleration: 1, MaxTurnAcceleration: 3.2}
}

// Check reports limits that are out of range.
func (l Limits) Check() error {
	within := func(v, high float64) bool { return v >= 0.001 && v <= high }
	switch {
	case !within(l.MaxSpeed, 100):
		return fmt.Errorf("max_speed is %g: give metres per second, from 0.001 to 100", l.MaxSpeed)
	case !within(l.MaxTurnRate, 1000):
		return fmt.Errorf("max_turn_rate is %g: give radians per second, from 0.001 to 1000", l.MaxTurnRate)
	case l.MaxAcceleration != 0 && !within(l.MaxAcceleration, 1e6):
		return fmt.Errorf("max_acceleration is %g: give m/s², from 0.001 to 1000000", l.MaxAcceleration)
	case l.MaxTurnAcceleration != 0 && !within(l.MaxTurnAcceleration, 1e6):
		return fmt.Errorf("max_turn_acceleration is %g: give rad/s², from 0.001 to 1000000", l.MaxTurnAcceleration)
	}
	return nil
}
