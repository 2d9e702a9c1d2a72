// Package pace works out how quickly a differential drive gets along a line of
// points. The planner's costs, the stamps and the follower's speeds all come from it.
package pace

import "math"

// Limits has the fields of schedule.Limits. An acceleration of zero is no limit.
type Limits struct{ MaxSpeed, MaxTurnRate, MaxAcceleration, MaxTurnAcceleration float64 }

// Finite replaces "no limit" by an acceleration that takes a millisecond.
func (l Limits) Finite() Limits {
	if l.MaxAcceleration == 0 {
		l.MaxAcceleration = 1000 * l.MaxSpeed
	}
	if l.MaxTurnAcceleration == 0 {
		l.MaxTurnAcceleration = 1000 * l.MaxTurnRate
	}
	return l
}

// Lag is the time that a start or a stop loses against full speed.
func (l Limits) Lag() float64 {
	if l.MaxAcceleration == 0 {
		return 0
	}
	return l.MaxSpeed / (2 * l.MaxAcceleration)
}

// Ramp is a change of place or heading from rest to rest, as quick as two limits allow.
type Ramp struct {
	Size float64
	// Peak is the highest rate, which is reached after Rise seconds.
	Peak, Rise, Duration float64
}

func newRamp(size, rate, acceleration float64) Ramp {
	if size == 0 || acceleration == 0 {
		return Ramp{size, rate, 0, size / rate}
	}
	peak := min(rate, math.Sqrt(size*acceleration))
	return Ramp{size, peak, peak / acceleration, size/peak + peak/acceleration}
}

// Turn returns the quickest turn by an angle, to either side.
func (l Limits) Turn(angle float64) Ramp {
	return newRamp(math.Abs(angle), l.MaxTurnRate, l.MaxTurnAcceleration)
}

// Drive returns the quickest straight drive.
func (l Limits) Drive(length float64) Ramp { return newRamp(length, l.MaxSpeed, l.MaxAcceleration) }

// At returns how much of the change is made after t seconds.
func (r Ramp) At(t float64) float64 {
	switch left := r.Duration - t; {
	case left <= 0:
		return r.Size
	case t < r.Rise:
		return r.Peak * t * t / (2 * r.Rise)
	case left < r.Rise:
		return r.Size - r.Peak*left*left/(2*r.Rise)
	}
	return r.Peak * (t - r.Rise/2)
}
