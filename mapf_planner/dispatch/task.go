package dispatch

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/planner"
)

// Limits on a Task.
const (
	MaxStops = 1000
	MaxDwell = 7 * 24 * time.Hour
)

// Forever is the Repeats of a patrol.
const Forever = -1

// Stop is a goal at which a robot stays for Dwell at the least.
type Stop struct {
	planner.Goal
	Dwell time.Duration
}

func (s Stop) equal(other Stop) bool {
	return s.Point == other.Point && s.Dwell == other.Dwell && (s.Yaw == other.Yaw || s.Yaw != nil && other.Yaw != nil && *s.Yaw == *other.Yaw)
}

// Task is a sequence of stops for one robot.
type Task struct {
	// ID comes back in the task's Ending. Sending a running task again with the same ID changes nothing.
	ID    string
	Stops []Stop
	// First is the stop to begin with. Further rounds begin with stop 0.
	First int
	// Repeats is the number of further rounds, or Forever.
	Repeats int
}

func (t Task) equal(other Task) bool {
	return t.ID == other.ID && t.First == other.First && t.Repeats == other.Repeats && slices.EqualFunc(t.Stops, other.Stops, Stop.equal)
}

// StopError is why one stop of a task cannot be served.
type StopError struct {
	Index int
	Err   error
}

func (e *StopError) Error() string { return fmt.Sprintf("stop %d: %v", e.Index+1, e.Err) }
func (e *StopError) Unwrap() error { return e.Err }

// Check reports a task that is malformed, whatever the floor.
func (t Task) Check() error {
	switch {
	case len(t.Stops) == 0 || len(t.Stops) > MaxStops:
		return fmt.Errorf("the sequence has %d stops: give 1 to %d", len(t.Stops), MaxStops)
	case t.First < 0 || t.First >= len(t.Stops):
		return fmt.Errorf("the sequence is to begin at index %d: give 0 to %d", t.First, len(t.Stops)-1)
	case t.Repeats < Forever:
		return fmt.Errorf("the sequence is to be repeated %d times: give a number from 0", t.Repeats)
	}
	for i, stop := range t.Stops {
		if !geom.Finite(stop.X, stop.Y) || stop.Yaw != nil && !geom.Finite(*stop.Yaw) {
			return &StopError{i, errors.New("the goal has NaN or an infinity in it: give finite numbers")}
		}
		if stop.Dwell < 0 || stop.Dwell > MaxDwell {
			return &StopError{i, fmt.Errorf("the dwell is %g s: give 0 to %g", stop.Dwell.Seconds(), MaxDwell.Seconds())}
		}
	}
	if t.Repeats != 0 && !slices.ContainsFunc(t.Stops, func(s Stop) bool { return s.Dwell > 0 || s.Point != t.Stops[0].Point }) {
		return errors.New("the sequence repeats one place without a dwell: add a stop or a dwell")
	}
	return nil
}

// Outcome is how a task ended.
type Outcome int

// The outcomes of a task.
const (
	// Done: the robot has made every stop, and is at the last.
	Done Outcome = iota
	// Refused: it can never be served, and the robot's earlier task goes on.
	Refused
	// Replaced: the robot got another task.
	Replaced
	// Cancelled: it was dropped, or the robot left the fleet.
	Cancelled
)

// Ending tells that a task is over. Each task gets exactly one.
type Ending struct {
	Robot string
	Task
	Outcome Outcome
	// Why is nil if the task is Done. It is a *StopError if one stop was refused.
	Why error
	// Next is the stop that the robot was to make next.
	Next int
}
