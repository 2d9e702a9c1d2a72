package planner_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/lab/testmap"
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

// place returns a point off the cell centres at which a robot fits, with more than gap to the others.
func place(rng *rand.Rand, m *occupancy.Map, radius, gap float64, others map[geom.Point]float64) geom.Point {
	for {
		p := m.Origin.ToParent(geom.Point{X: 8 * rng.Float64(), Y: 6 * rng.Float64()})
		free := testmap.Clearance(m, p, 1) > radius+0.001
		for q, other := range others {
			free = free && p.Distance(q) > radius+other+gap
		}
		if free {
			others[p] = radius
			return p
		}
	}
}

// randomTrips has every third fleet of mixed kinds, and some robots without a goal.
func randomTrips(seed uint64, s *planner.Settings) (m *occupancy.Map, trips []planner.Trip) {
	rng := rand.New(rand.NewPCG(seed, 0))
	m, s.Robots = testmap.Cluttered(rng), map[string]planner.Body{}
	starts, goals := map[geom.Point]float64{}, map[geom.Point]float64{}
	for i := range 2 + rng.IntN(11) {
		name := fmt.Sprint("r", i)
		if seed%3 == 0 {
			s.Robots[name] = planner.Body{Radius: 0.12 + 0.1*float64(i%3), Limits: schedule.Limits{MaxSpeed: 0.2 + rng.Float64(), MaxAcceleration: 0.3 + rng.Float64()}}
		}
		radius, yaw := s.Body(name).Radius, 6*rng.Float64()
		trips = append(trips, planner.Trip{Name: name, Start: geom.Pose{Point: place(rng, m, radius, 0.005, starts), Yaw: 6 * rng.Float64()}})
		if i%4 != 3 {
			trips[i].Goal = &planner.Goal{Point: place(rng, m, radius, 0.1, goals), Yaw: &yaw}
		}
	}
	return m, trips
}

func TestRandomTripsAreSafeServedAndNoSlowerThanOnTheGrid(t *testing.T) {
	goals, failed, seconds := 0, map[string]int{}, map[string]float64{}
	for seed := range uint64(90) {
		var plans []*planner.TimedPlan
		for _, motion := range motions {
			s := repeatable(motion)
			m, trips := randomTrips(seed, &s)
			plan := solve(t, m, occupancy.Rules{}, s, trips...)
			for _, why := range plan.Failures {
				if goals++; errors.Is(why, planner.ErrSearch) {
					failed[motion]++
				}
			}
			plans, seconds[motion] = append(plans, plan), seconds[motion]+plan.SumOfTimes
		}
		if free, grid := plans[0], plans[1]; errors.Join(grid.Failures...) == nil && (errors.Join(free.Failures...) != nil || free.SumOfTimes > grid.SumOfTimes) {
			t.Errorf("seed %d: %g s and %v, against %g s on the grid", seed, free.SumOfTimes, free.Failures, grid.SumOfTimes)
		}
	}
	// A few goals lie in nooks that another robot's goal closes.
	if t.Logf("of %d robots, %v were not served, in %v s", goals/2, failed, seconds); max(failed[planner.Free], failed[planner.Grid]) > goals/200 {
		t.Error("that is too many")
	}
}

func TestAGoalStraightAheadCostsNoTurnAndNoSecondOverTheBound(t *testing.T) {
	start := geom.At(1.13, 1.71, 0.4)
	plan := served(t, solve(t, testmap.Empty(100, 80, 0.05), occupancy.Rules{}, repeatable(planner.Free), trip("a", start, start.ToParent(at(2, 0)))))
	if math.Abs(plan.SumOfTimes-(2/0.3+0.3)) > 1e-3 || slices.ContainsFunc(plan.Paths[0], func(w schedule.Waypoint) bool { return math.Abs(w.Yaw-0.4) > 1e-6 }) {
		t.Errorf("it takes %g s along %v", plan.SumOfTimes, plan.Paths[0])
	}
}

func TestADoorWithFourCentimetresToSpareIsPassedAtAnyAngle(t *testing.T) {
	for seed := range uint64(120) {
		rng, s := rand.New(rand.NewPCG(seed, 0)), repeatable(planner.Free)
		s.Floor.RobotRadius, s.Floor.ObstacleMargin, s.Solver.MaxExpansions = 0.1+0.4*rng.Float64(), 0.05*float64(seed%2), 1
		frame := geom.At(2.8+0.4*rng.Float64(), 2.8+0.4*rng.Float64(), 7*rng.Float64())
		m := testmap.Door([]float64{0.025, 0.05, 0.1}[seed%3], frame, 2*(s.Floor.RobotRadius+s.Floor.ObstacleMargin+0.04), 1.5*rng.Float64())
		if why := solve(t, m, occupancy.Rules{}, s, trip("a", geom.Pose{Point: frame.ToParent(at(-1.6, 1))}, frame.ToParent(at(1.6, 1)))).Failures[0]; why != nil {
			t.Errorf("seed %d: %v", seed, why)
		}
	}
}

func TestASmallRobotUsesAGapThatALargeOneIsRefusedAtNoCostToIt(t *testing.T) {
	s, m := repeatable(planner.Free), testmap.Door(0.05, geom.At(3, 3, 0.3), 0.4, 0.2)
	s.Robots = map[string]planner.Body{"small": {Radius: 0.15}}
	small := trip("small", geom.At(1, 3, 0), at(5, 3))
	plan := solve(t, m, occupancy.Rules{}, s, small, trip("large", geom.At(1, 1, 0), at(5, 1)))
	testmap.WantError(t, plan.Failures[1], "narrower than the 0.44 m")
	if alone := served(t, solve(t, m, occupancy.Rules{}, s, small)); math.Abs(plan.SumOfTimes-alone.SumOfTimes) > 0.05 || plan.Optimal {
		t.Errorf("it takes %g s, against %g s alone; optimal is %t", plan.SumOfTimes, alone.SumOfTimes, plan.Optimal)
	}
}

func TestRobotsReverseTheirOrderInADeadEndOffTheGrid(t *testing.T) {
	frame := geom.At(2.2, 2.2, 0.6)
	m := testmap.Empty(120, 120, 0.05)
	testmap.Paint(m, occupancy.Occupied, func(p geom.Point) bool { p = frame.ToLocal(p); return p.X > 0.6 && (math.Abs(p.Y) > 0.32 || p.X > 3.3) })
	var trips []planner.Trip
	for i := range 3 {
		trips = append(trips, trip(fmt.Sprint("r", i), geom.Pose{Point: frame.ToParent(at(1.4+0.7*float64(i), 0))}, frame.ToParent(at(2.8-0.7*float64(i), 0))))
	}
	served(t, solve(t, m, occupancy.Rules{}, repeatable(planner.Free), trips...))
}

func TestTheBoundInSecondsGoesRoundWalls(t *testing.T) {
	s, m := repeatable(planner.Free), testmap.Empty(100, 100, 0.1)
	testmap.Fill(m, 50, 0, 1, 80, occupancy.Occupied)
	trips := []planner.Trip{trip("a", geom.At(4, 1, math.Pi/2), at(6, 1))}
	plan := served(t, solve(t, m, occupancy.Rules{}, s, trips...))
	if bound := s.TimeBound(testmap.Must(occupancy.NewFloor(m, s.Floor))(t), trips, plan.Plan); bound < 0.9*plan.SumOfTimes {
		t.Errorf("the bound is %g s for a plan of %g s", bound, plan.SumOfTimes)
	}
}

// Workers that overtake each other, and a search that is cut short, must leave a safe plan.
func TestPlansOnSeveralThreadsUnderAShortLimitAreSafe(t *testing.T) {
	for seed := range uint64(20) {
		s := planner.DefaultSettings()
		s.Solver.TimeLimit = time.Duration(1+3*seed) * time.Millisecond
		s.Limits.MaxAcceleration, s.Limits.MaxTurnAcceleration = 1, float64(seed%2)*3
		m, trips := randomTrips(seed, &s)
		solve(t, m, occupancy.Rules{}, s, trips...)
	}
}

// A program written before there were accelerations leaves them at zero.
func TestLimitsWithoutAccelerationsStillPlan(t *testing.T) {
	s := repeatable(planner.Free)
	s.Limits = schedule.Limits{MaxSpeed: 0.5, MaxTurnRate: 1}
	floor := testmap.Must(occupancy.NewFloor(hall(), s.Floor))(t)
	plan := served(t, testmap.Must(planner.SolveTrips(context.Background(), floor, crossing(), s))(t))
	if plan.SumOfTimes < 32+math.Pi || plan.SumOfTimes > 37 {
		t.Errorf("two trips of 16 s and a half turn take %g s", plan.SumOfTimes)
	}
}
