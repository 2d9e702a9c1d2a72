package planner

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/schedule"
)

// Goal is a place to go.
type Goal struct {
	geom.Point
	// Yaw, if not nil, is the heading to end with.
	Yaw *float64
}

// Trip is a robot that stands still, and where it should go.
type Trip struct {
	Name  string
	Start geom.Pose
	// Goal is nil for a robot that has none.
	Goal *Goal
}

// TimedPlan is a Plan with each robot's waypoints.
type TimedPlan struct {
	*Plan
	Paths [][]schedule.Waypoint
}

// SolveTrips plans a fleet that starts from rest. Robots that keep exactly to
// the waypoints never overlap each other or an obstacle.
func SolveTrips(ctx context.Context, floor *occupancy.Floor, trips []Trip, s Settings) (*TimedPlan, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	if err := CheckStarts(trips, floor.Settings); err != nil {
		return nil, err
	}
	request := Request{Floor: floor, Solver: s.Solver}
	for _, trip := range trips {
		r := Robot{Name: trip.Name, Start: trip.Start.Point, Goal: trip.Start.Point, Yields: trip.Goal == nil, Pinned: s.PinParked}
		if trip.Goal != nil {
			r.Goal = trip.Goal.Point
		}
		request.Robots = append(request.Robots, r)
	}
	plan, err := Solve(ctx, request)
	if err != nil {
		return nil, err
	}
	advise(floor, trips, plan.Failures)
	progress := make([]schedule.Progress, len(trips))
	for i, trip := range trips {
		progress[i] = schedule.Progress{Pose: trip.Start, FinalYaw: &trips[i].Start.Yaw}
		if trip.Goal != nil && plan.Failures[i] == nil {
			progress[i].FinalYaw = trip.Goal.Yaw
		}
	}
	return &TimedPlan{Plan: plan, Paths: plan.Schedule.Time(progress, s.Limits).Paths}, nil
}

// advise adds a setting that would help to the first goal that only the grid rules out.
func advise(floor *occupancy.Floor, trips []Trip, failures []error) {
	i := slices.IndexFunc(failures, func(err error) bool { return errors.Is(err, occupancy.ErrGridGap) })
	if i < 0 || trips[i].Goal == nil {
		return
	}
	if advice := floor.Advise(trips[i].Start.Point, trips[i].Goal.Point); advice != "" {
		failures[i] = fmt.Errorf("%w, and %s connects it", failures[i], advice)
	}
}

// CheckStarts reports trips whose robots are nowhere, or overlap before they move.
func CheckStarts(trips []Trip, s occupancy.Settings) error {
	if len(trips) > MaxRobots {
		return fmt.Errorf("%d robots are more than the limit of %d", len(trips), MaxRobots)
	}
	for i, trip := range trips {
		if !geom.Finite(trip.Start.Yaw) || !(trip.Start.Distance(geom.Point{}) <= occupancy.MaxCoordinate) {
			return fmt.Errorf("%s starts at (%g, %g, %g): give finite numbers, in metres and radians", trip.Name, trip.Start.X, trip.Start.Y, trip.Start.Yaw)
		}
		if trip.Goal != nil && trip.Goal.Yaw != nil && !geom.Finite(*trip.Goal.Yaw) {
			return fmt.Errorf("the goal of %s has the heading %g: give radians", trip.Name, *trip.Goal.Yaw)
		}
		for _, other := range trips[:i] {
			if gap := trip.Start.Distance(other.Start.Point); gap < 2*s.RobotRadius-geom.Epsilon {
				return fmt.Errorf("%s and %s start %.2f m apart, so they overlap: move them at least %.3g m apart", other.Name, trip.Name, gap, 2*s.RobotRadius)
			}
		}
	}
	return nil
}
