package schedule

import (
	"fmt"
	"math"

	"mapf_planner/mapf_planner/geom"
)

// Limits is how fast robots drive, in m/s, and turn on the spot, in rad/s.
type Limits struct{ MaxSpeed, MaxTurnRate float64 }

// DefaultLimits suit a TurtleBot3 Waffle.
func DefaultLimits() Limits { return Limits{MaxSpeed: 0.3, MaxTurnRate: 1.5} }

// Check reports limits that are out of range.
func (l Limits) Check() error {
	if !(l.MaxSpeed >= 0.001 && l.MaxSpeed <= 100) {
		return fmt.Errorf("max_speed is %g: give metres per second, from 0.001 to 100", l.MaxSpeed)
	}
	if !(l.MaxTurnRate >= 0.001 && l.MaxTurnRate <= 1000) {
		return fmt.Errorf("max_turn_rate is %g: give radians per second, from 0.001 to 1000", l.MaxTurnRate)
	}
	return nil
}

// Waypoint says when to be at a pose. Between two waypoints a robot drives
// straight, turns on the spot or waits.
type Waypoint struct {
	geom.Pose
	// Time is in seconds from the start of the timetable.
	Time float64
}

// Progress is how far a robot has got.
type Progress struct {
	// Done is the number of its moves that are finished.
	Done int
	// Pose lies on its next move, or at the end of the last.
	Pose geom.Pose
	// FinalYaw, if not nil, is the heading to turn to at the end.
	FinalYaw *float64
}

// Timetable is the earliest way through a schedule.
type Timetable struct {
	Paths [][]Waypoint
	// Finish holds the time at which each move of each robot ends; zero for those that are done.
	Finish [][]float64
}

// Time returns the earliest timetable in which every move waits for those it
// depends on and no robot exceeds the limits. A robot turns as soon as it
// arrives, so that it can leave the moment it may.
func (s *Schedule) Time(progress []Progress, limits Limits) Timetable {
	t := Timetable{Paths: make([][]Waypoint, len(s.Routes)), Finish: make([][]float64, len(s.Routes))}
	for robot, route := range s.Routes {
		t.Paths[robot] = append(make([]Waypoint, 0, 2*(len(route)-progress[robot].Done)+2), Waypoint{Pose: progress[robot].Pose})
		t.Finish[robot] = make([]float64, len(route))
	}
	for _, step := range s.Order {
		if step.Index < progress[step.Robot].Done {
			continue
		}
		task := s.Task(step)
		path := turnTo(t.Paths[step.Robot], task.Heading(), limits)
		at := path[len(path)-1]
		leave := at.Time
		for _, other := range task.After {
			leave = max(leave, t.Finish[other.Robot][other.Index])
		}
		if leave > at.Time+instant {
			at.Time = leave
			path = append(path, at)
		}
		at.Time += max(at.Distance(task.To)/limits.MaxSpeed, instant)
		at.Point = task.To
		t.Paths[step.Robot], t.Finish[step.Robot][step.Index] = append(path, at), at.Time
	}
	for robot, p := range progress {
		if p.FinalYaw != nil {
			t.Paths[robot] = turnTo(t.Paths[robot], *p.FinalYaw, limits)
		}
	}
	return t
}

// instant is the least time between two waypoints, so that stamps strictly rise.
const instant = 1e-8

func turnTo(path []Waypoint, yaw float64, limits Limits) []Waypoint {
	last := path[len(path)-1]
	angle := math.Abs(geom.Turn(last.Yaw, yaw))
	if angle < 1e-6 {
		return path
	}
	return append(path, Waypoint{geom.Pose{Point: last.Point, Yaw: yaw}, last.Time + max(angle/limits.MaxTurnRate, instant)})
}
