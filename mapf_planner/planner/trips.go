package planner

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/motion"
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
	// SumOfTimes adds up, in seconds, the paths of the robots whose goals are served.
	SumOfTimes float64
}

// SolveTrips plans a fleet that starts from rest. Robots that keep exactly to
// the waypoints never overlap each other or an obstacle.
func SolveTrips(ctx context.Context, floor *occupancy.Floor, trips []Trip, s Settings) (*TimedPlan, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	if err := s.onFloor(floor).CheckStarts(trips); err != nil {
		return nil, err
	}
	request := Request{Floor: floor, Solver: s.Solver, Motion: s.Motion}
	for _, trip := range trips {
		r := Robot{Name: trip.Name, Start: trip.Start.Point, Goal: trip.Start.Point, Yields: trip.Goal == nil, Pinned: s.PinParked}
		if r.Body, r.Pose = s.onFloor(floor).Body(trip.Name), trip.Start; trip.Goal != nil {
			r.Goal, r.FinalYaw = trip.Goal.Point, trip.Goal.Yaw
		} else {
			r.FinalYaw = &trip.Start.Yaw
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
		progress[i] = schedule.Progress{Pose: trip.Start, FinalYaw: &trips[i].Start.Yaw, Limits: request.Robots[i].Body.Limits}
		if trip.Goal != nil && plan.Failures[i] == nil {
			progress[i].FinalYaw = trip.Goal.Yaw
		}
	}
	timed := &TimedPlan{Plan: plan, Paths: plan.Schedule.Time(progress, s.Limits).Paths}
	for i, path := range timed.Paths {
		if trips[i].Goal != nil && plan.Failures[i] == nil {
			timed.SumOfTimes += path[len(path)-1].Time
		}
	}
	return timed, nil
}

// TimeBound returns a SumOfTimes that no plan for the trips that this one serves goes below.
func (s Settings) TimeBound(floor *occupancy.Floor, trips []Trip, plan *Plan) float64 {
	var served []motion.Robot
	for i, trip := range trips {
		if trip.Goal != nil && plan.Failures[i] == nil {
			served = append(served, motion.Robot{Body: s.onFloor(floor).Body(trip.Name), Start: trip.Start.Point, Goal: trip.Goal.Point})
		}
	}
	return motion.TimeBound(floor, served)
}

// onFloor returns the settings with those that a floor was made with.
func (s Settings) onFloor(floor *occupancy.Floor) Settings {
	s.Floor = floor.Settings
	return s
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

// CheckStarts is Settings.CheckStarts for robots of one size.
func CheckStarts(trips []Trip, s occupancy.Settings) error {
	return Settings{Floor: s}.CheckStarts(trips)
}

// CheckStarts reports trips whose robots are nowhere, or overlap before they move.
func (s Settings) CheckStarts(trips []Trip) error {
	if len(trips) > MaxRobots {
		return fmt.Errorf("%d robots are more than the limit of %d", len(trips), MaxRobots)
	}
	radii := make([]float64, len(trips))
	for i, trip := range trips {
		radii[i] = s.Body(trip.Name).Radius
		if !geom.Finite(trip.Start.Yaw) || !(trip.Start.Distance(geom.Point{}) <= occupancy.MaxCoordinate) {
			return fmt.Errorf("%s starts at (%g, %g, %g): give finite numbers, in metres and radians", trip.Name, trip.Start.X, trip.Start.Y, trip.Start.Yaw)
		}
		if trip.Goal != nil && trip.Goal.Yaw != nil && !geom.Finite(*trip.Goal.Yaw) {
			return fmt.Errorf("the goal of %s has the heading %g: give radians", trip.Name, *trip.Goal.Yaw)
		}
		for j, other := range trips[:i] {
			if gap := trip.Start.Distance(other.Start.Point); gap < radii[i]+radii[j]-geom.Epsilon {
				return fmt.Errorf("%s and %s start %.2f m apart, so they overlap: move them at least %.3g m apart", other.Name, trip.Name, gap, radii[i]+radii[j])
			}
		}
	}
	return nil
}
