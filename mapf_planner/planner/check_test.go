package planner_test

import (
	"context"
	"fmt"
	"math"
	"testing"
	"time"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/lab/testmap"
	"mapf_planner/mapf_planner/internal/sim/audit"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/planner"
	"mapf_planner/mapf_planner/schedule"
)

var motions = []string{planner.Free, planner.Grid}

// repeatable settings limit the searches by work, not time, so that a seed repeats exactly.
func repeatable(motion string) planner.Settings {
	s := planner.DefaultSettings()
	s.Motion, s.Solver.TimeLimit, s.Solver.MaxExpansions, s.Solver.Threads = motion, time.Hour, 30, 1
	return s
}

func at(x, y float64) geom.Point { return geom.Point{X: x, Y: y} }

func trip(name string, start geom.Pose, goal geom.Point) planner.Trip {
	return planner.Trip{Name: name, Start: start, Goal: &planner.Goal{Point: goal}}
}

// solve plans trips, and checks the waypoints with none of the planner's geometry.
func solve(t *testing.T, m *occupancy.Map, rules occupancy.Rules, s planner.Settings, trips ...planner.Trip) *planner.TimedPlan {
	t.Helper()
	floor := testmap.Must(occupancy.NewFloorWithRules(m, s.Floor, rules))(t)
	plan := testmap.Must(planner.SolveTrips(context.Background(), floor, trips, s))(t)
	for i, path := range plan.Paths {
		body := s.Body(trips[i].Name)
		if err := checkPath(m, trips[i], path, plan.Failures[i] == nil, body); err != nil {
			t.Fatalf("%s motion, %s: %v", s.Motion, trips[i].Name, err)
		}
		for j, other := range plan.Paths[:i] {
			want := min(s.Spacing(trips[i].Name, trips[j].Name), trips[i].Start.Distance(trips[j].Start.Point))
			if gap := audit.Closest(path, other); gap < want-0.005 {
				t.Fatalf("%s motion: %s and %s come within %g m", s.Motion, trips[i].Name, trips[j].Name, gap)
			}
		}
	}
	if bound := s.TimeBound(floor, trips, plan.Plan); rules.KeepOut == nil && bound > plan.SumOfTimes+1e-6 {
		t.Fatalf("the plan takes %g s, below the bound of %g", plan.SumOfTimes, bound)
	}
	return plan
}

func served(t *testing.T, plan *planner.TimedPlan) *planner.TimedPlan {
	t.Helper()
	for _, why := range plan.Failures {
		if why != nil {
			t.Fatal(why)
		}
	}
	return plan
}

// eachPose visits a path every few centimetres and degrees, with the velocity there.
func eachPose(path []schedule.Waypoint, visit func(pose geom.Pose, velocity geom.Point)) {
	for k, to := range path[1:] {
		from := path[k]
		step, turn := to.Sub(from.Point), geom.Turn(from.Yaw, to.Yaw)
		for i, count := 0.5, math.Ceil(max(from.Distance(to.Point), math.Abs(turn))/0.03); i < count; i++ {
			visit(geom.Pose{Point: from.Add(step.Scale(i / count)), Yaw: from.Yaw + turn*i/count}, step.Scale(1/(to.Time-from.Time)))
		}
	}
}

func checkPath(m *occupancy.Map, trip planner.Trip, path []schedule.Waypoint, served bool, body planner.Body) (err error) {
	last := path[len(path)-1]
	if goal := trip.Goal; path[0].Pose != trip.Start ||
		served && goal != nil && (last.Distance(goal.Point) > 1e-6 || goal.Yaw != nil && math.Abs(geom.Turn(last.Yaw, *goal.Yaw)) > 1e-5) {
		return fmt.Errorf("the path leads from %+v to %+v", path[0], last)
	}
	var speed, span float64
	for k, to := range path[1:] {
		from, l := path[k], body.Limits
		took := to.Time - from.Time
		now := from.Distance(to.Point) / took
		if took <= 0 || now > l.MaxSpeed*1.001 || math.Abs(geom.Turn(from.Yaw, to.Yaw)) > (took+1e-5)*l.MaxTurnRate*1.001 ||
			math.Abs(now-speed) > l.MaxAcceleration*(span+took)/2+0.002 {
			return fmt.Errorf("%v at %g s to %v at %g s breaks a limit", from.Point, from.Time, to.Point, to.Time)
		}
		if drive := (geom.Segment{From: from.Point, To: to.Point}); drive.Length() > 1e-4 && math.Abs(geom.Turn(from.Yaw, drive.Heading())) > 0.21 {
			return fmt.Errorf("it drives sideways at %v", from.Point)
		}
		speed, span = now, took
	}
	eachPose(path, func(pose geom.Pose, _ geom.Point) {
		if touches(m, pose, body) {
			err = fmt.Errorf("it touches an obstacle at %v", pose.Point)
		}
	})
	return err
}

func touches(m *occupancy.Map, pose geom.Pose, body planner.Body) bool {
	if clear := testmap.Clearance(m, pose.Point, body.Radius) >= body.Radius-1e-6; clear || body.Footprint == nil {
		return !clear
	}
	for i := range body.Footprint.Corners {
		side := body.Footprint.Corners.Side(i)
		for share := 0.0; share < 1; share += 0.02 {
			if testmap.Clearance(m, pose.ToParent(side.From.Add(side.To.Sub(side.From).Scale(share))), 0.01) <= 0 {
				return true
			}
		}
	}
	return false
}
