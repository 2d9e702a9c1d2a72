package planner_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/lab/testmap"
	"mapf_planner/mapf_planner/internal/sim/audit"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/planner"
	"mapf_planner/mapf_planner/schedule"
)

func ExampleSolveTrips() {
	settings := planner.DefaultSettings()
	room := &occupancy.Map{Width: 100, Height: 40, Resolution: 0.05, Data: make([]int8, 100*40)}
	floor, _ := occupancy.NewFloor(room, settings.Floor)
	left, right := geom.At(1, 1, 0), geom.At(4, 1, math.Pi)
	plan, _ := planner.SolveTrips(context.Background(), floor, []planner.Trip{
		{Name: "alpha", Start: left, Goal: &planner.Goal{Point: right.Point}},
		{Name: "beta", Start: right, Goal: &planner.Goal{Point: left.Point}},
	}, settings)
	for _, path := range plan.Paths {
		fmt.Println(path[0].Point, "to", path[len(path)-1].Point)
	}
	fmt.Println("optimal:", plan.Optimal)
	// Output:
	// (1.00, 1.00) to (4.00, 1.00)
	// (4.00, 1.00) to (1.00, 1.00)
	// optimal: true
}

// places returns points off the cell centres, at which a robot fits, at least gap apart.
func places(rng *rand.Rand, m *occupancy.Map, count int, gap float64) []geom.Point {
	var found []geom.Point
	for len(found) < count {
		p := m.Origin.ToParent(geom.Point{X: 8 * rng.Float64(), Y: 6 * rng.Float64()})
		if testmap.Clearance(m, p, 1) > 0.221 && !slices.ContainsFunc(found, func(q geom.Point) bool { return p.Distance(q) < gap }) {
			found = append(found, p)
		}
	}
	return found
}

func TestRobotsOnTheirStampsNeverOverlap(t *testing.T) {
	settings := planner.DefaultSettings()
	settings.Solver.TimeLimit, settings.Solver.MaxExpansions, settings.Solver.Threads = time.Hour, 50, 1
	goals, failed := 0, 0
	for seed := range uint64(150) {
		rng := rand.New(rand.NewPCG(seed, 0))
		m, count := testmap.Cluttered(rng), 2+rng.IntN(11)
		floor, ends := testmap.Must(occupancy.NewFloor(m, settings.Floor))(t), places(rng, m, count, 0.54)
		var trips []planner.Trip
		for i, start := range places(rng, m, count, 0.445) {
			trip, yaw := planner.Trip{Name: fmt.Sprint("r", i), Start: geom.Pose{Point: start, Yaw: 6 * rng.Float64()}}, 6*rng.Float64()
			if i%4 != 3 && floor.CheckTrip(start, ends[i]) == nil {
				trip.Goal, goals = &planner.Goal{Point: ends[i], Yaw: &yaw}, goals+1
			}
			trips = append(trips, trip)
		}
		plan := testmap.Must(planner.SolveTrips(context.Background(), floor, trips, settings))(t)
		for i, path := range plan.Paths {
			if err := checkPath(m, trips[i], path, plan.Failures[i] == nil, settings.Limits); err != nil {
				t.Fatalf("seed %d, robot %d: %v", seed, i, err)
			}
			for j, other := range plan.Paths[:i] {
				if gap := audit.Closest(path, other); gap < 0.44 {
					t.Fatalf("seed %d: robots %d and %d come within %g m", seed, i, j, gap)
				}
			}
			if plan.Failures[i] != nil {
				failed++
			}
		}
	}
	// A few goals lie in nooks that another robot's goal closes.
	if t.Logf("%d of %d goals were not served", failed, goals); failed > goals/100 {
		t.Error("that is too many")
	}
}

func checkPath(m *occupancy.Map, trip planner.Trip, path []schedule.Waypoint, served bool, limits schedule.Limits) error {
	last := path[len(path)-1]
	if path[0].Pose != trip.Start || served && trip.Goal != nil && (last.Distance(trip.Goal.Point) > 1e-6 || math.Abs(geom.Turn(last.Yaw, *trip.Goal.Yaw)) > 1e-6) {
		return fmt.Errorf("the path leads from %v to %v", path[0], last)
	}
	for k, to := range path[1:] {
		from := path[k]
		if span := to.Time - from.Time + 1e-6; from.Distance(to.Point) > span*limits.MaxSpeed || math.Abs(geom.Turn(from.Yaw, to.Yaw)) > span*limits.MaxTurnRate {
			return fmt.Errorf("%v to %v is too fast", from, to)
		}
		for share := 0.0; share <= 1; share += 0.05 {
			if p := from.Add(to.Sub(from.Point).Scale(share)); testmap.Clearance(m, p, 1) < 0.22-1e-6 {
				return fmt.Errorf("it touches an obstacle at %v", p)
			}
		}
	}
	return nil
}
