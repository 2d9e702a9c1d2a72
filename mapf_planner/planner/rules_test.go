package planner_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/lab/testmap"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/planner"
)

func hall() *occupancy.Map { return testmap.Empty(200, 120, 0.05) }

// patch returns a mask of one value, with its own resolution and origin.
func patch(origin geom.Pose, width, height float64, value int8) *occupancy.Map {
	m := testmap.Empty(int(width/0.07), int(height/0.07), 0.07)
	m.Origin = origin
	testmap.Fill(m, 0, 0, m.Width, m.Height, value)
	return m
}

func distanceTo(mask *occupancy.Map, p geom.Point) float64 {
	p = mask.Origin.ToLocal(p)
	return math.Hypot(max(-p.X, p.X-float64(mask.Width)*mask.Resolution, 0), max(-p.Y, p.Y-float64(mask.Height)*mask.Resolution, 0))
}

func crossing() []planner.Trip {
	return []planner.Trip{trip("a", geom.At(1, 2, 0), at(9, 2)), trip("b", geom.At(9, 2.7, 0), at(1, 2.7))}
}

func TestTheWholeRobotKeepsOutOfAMaskAtAnyAngle(t *testing.T) {
	for _, motion := range motions {
		for _, yaw := range []float64{0, 0.3, 1} {
			zone := patch(geom.At(5, 0.51, yaw), 2, 2.5, occupancy.Occupied)
			plan := solve(t, hall(), occupancy.Rules{KeepOut: zone}, repeatable(motion), append(crossing(), trip("c", geom.At(1, 5, 0), zone.Origin.ToParent(at(1, 1))))...)
			testmap.WantError(t, plan.Failures[2], "keep-out zone")
			for i, path := range plan.Paths[:2] {
				eachPose(path, func(pose geom.Pose, _ geom.Point) {
					if plan.Failures[i] != nil || distanceTo(zone, pose.Point) < 0.22-1e-4 {
						t.Fatalf("%s motion: it is at %v; %v", motion, pose.Point, plan.Failures[i])
					}
				})
			}
		}
		wall := occupancy.Rules{KeepOut: patch(geom.At(5, -1, 0), 0.1, 8, occupancy.Occupied)}
		testmap.WantError(t, solve(t, hall(), wall, repeatable(motion), crossing()[0]).Failures[0], "keep-out zones close every way")
	}
}

func TestARobotInAZoneLeavesByTheShortestWayFromWhichItsGoalIsInReach(t *testing.T) {
	band := occupancy.Rules{KeepOut: patch(geom.At(4, -1, 0), 2.1, 8, occupancy.Occupied)}
	parked := served(t, solve(t, hall(), band, repeatable(planner.Free), planner.Trip{Name: "a", Start: geom.At(4.5, 3, 0)}))
	if end := parked.Ends[0]; end.X > 3.78 || end.Distance(at(4.5, 3)) > 1.1 {
		t.Errorf("it ends at %v", end)
	}
	served(t, solve(t, hall(), band, repeatable(planner.Free), trip("a", geom.At(4.5, 3, 0), at(9, 3))))
}

func TestRobotsSlowDownBeforeAZoneOrGoRoundIt(t *testing.T) {
	for _, motion := range motions {
		s := repeatable(motion)
		s.Limits.MaxSpeed = 1
		for _, c := range []struct {
			height float64
			scale  occupancy.SpeedScale
			enters bool
		}{{8, occupancy.DefaultSpeedScale(), true}, {8, occupancy.SpeedScale{Type: occupancy.Absolute, Base: 0.02, Multiplier: 0.001 * 8 / 9}, true}, {4.5, occupancy.DefaultSpeedScale(), false}} {
			zone, entered, fastest := patch(geom.At(4, -1, 0), 2, c.height, 90), false, 0.0
			for _, path := range served(t, solve(t, hall(), occupancy.Rules{Speed: zone, SpeedScale: c.scale}, s, crossing()...)).Paths {
				eachPose(path, func(pose geom.Pose, velocity geom.Point) {
					speed, inside := velocity.Distance(geom.Point{}), distanceTo(zone, pose.Point) == 0
					if entered, fastest = entered || inside, max(fastest, speed); inside && speed > 0.1001 {
						t.Fatalf("%s motion: %g m/s at %v", motion, speed, pose.Point)
					}
				})
			}
			if entered != c.enters || fastest < 0.99 {
				t.Errorf("%s motion, %+v: entered is %t, and the top speed %g", motion, c, entered, fastest)
			}
		}
	}
}

func TestNoRobotDrivesAgainstALane(t *testing.T) {
	lower := occupancy.Lane{Polygon: geom.Polygon{at(3, -1), at(7, -1), at(7, 4), at(3, 4)}, Heading: 0.1}
	upper := occupancy.Lane{Polygon: geom.Polygon{at(3, 4), at(7, 4), at(7, 7), at(3, 7)}}
	for _, motion := range motions {
		trips := append(crossing(), trip("c", geom.At(5, 0.5, 0), at(5.5, 5.5)), trip("d", geom.At(6, 1, 0), at(4, 1)))
		for _, path := range served(t, solve(t, hall(), occupancy.Rules{Lanes: []occupancy.Lane{lower}}, repeatable(motion), trips...)).Paths {
			eachPose(path, func(pose geom.Pose, velocity geom.Point) {
				if pose.X > 3 && pose.X < 7 && pose.Y < 4 && velocity.Dot(at(1, 0).Rotate(0.1)) < -1e-4 {
					t.Fatalf("%s motion: against the lane at %v", motion, pose.Point)
				}
			})
		}
		plan := solve(t, hall(), occupancy.Rules{Lanes: []occupancy.Lane{lower, upper}}, repeatable(motion), crossing()...)
		if testmap.WantError(t, plan.Failures[1], "one-way lanes"); plan.Failures[0] != nil {
			t.Error(plan.Failures[0])
		}
	}
}

func oblong(t *testing.T) planner.Settings {
	s := repeatable(planner.Free)
	s.Footprint = testmap.Must(occupancy.NewFootprint(geom.Polygon{at(0.45, 0.295), at(-0.45, 0.295), at(-0.45, -0.295), at(0.45, -0.295)}))(t)
	return s
}

func TestAFootprintPassesADoorThatItsDiscDoesNotAtAnyAngle(t *testing.T) {
	for seed := range uint64(60) {
		rng, s := rand.New(rand.NewPCG(seed, 0)), oblong(t)
		frame := geom.At(2.9+0.2*rng.Float64(), 2.9+0.2*rng.Float64(), 7*rng.Float64())
		m := testmap.Door(0.05, frame, 0.59+2*(0.04+0.1*rng.Float64()), 2*rng.Float64()*rng.Float64())
		there, back := frame.ToParent(at(1.9, 0.9)), frame.ToParent(at(-1.9, -0.9))
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			s.Solver.MaxExpansions = 4
			served(t, solve(t, m, occupancy.Rules{}, s, trip("a", geom.Pose{Point: back}, there), trip("b", geom.Pose{Point: there}, back)))
		})
	}
}

func TestAFootprintTurnsOnlyWhereThereIsRoom(t *testing.T) {
	frame, s := geom.At(3, 3, 0.4), oblong(t)
	m := testmap.Door(0.05, frame, 0.75, 1.5)
	outside, along, across := geom.Pose{Point: frame.ToParent(at(-2, 1))}, frame.Yaw, frame.Yaw+math.Pi/2
	into := func(yaw *float64) *planner.TimedPlan {
		return solve(t, m, occupancy.Rules{}, s, planner.Trip{Name: "a", Start: outside, Goal: &planner.Goal{Point: frame.Point, Yaw: yaw}})
	}
	served(t, into(nil))
	served(t, into(&along))
	testmap.WantError(t, into(&across).Failures[0], "no room to turn")
	testmap.WantError(t, solve(t, m, occupancy.Rules{}, s, planner.Trip{Name: "a", Start: frame, Goal: &planner.Goal{Point: frame.Point, Yaw: &across}}).Failures[0], "no room to turn")
	// To get to a goal behind it, a robot in the door drives out forwards, turns and comes back.
	served(t, solve(t, m, occupancy.Rules{}, s, trip("a", frame, outside.Point)))
}

func TestFootprintsInClutterTouchNothing(t *testing.T) {
	failed, all := 0, 0
	for seed := range uint64(40) {
		rng, s := rand.New(rand.NewPCG(seed, 0)), oblong(t)
		m, starts, goals := testmap.Cluttered(rng), map[geom.Point]float64{}, map[geom.Point]float64{}
		var trips []planner.Trip
		for i := range 3 {
			trips = append(trips, trip(fmt.Sprint("r", i), geom.Pose{Point: place(rng, m, 0.55, 0.1, starts)}, place(rng, m, 0.45, 0.3, goals)))
		}
		for _, why := range solve(t, m, occupancy.Rules{}, s, trips...).Failures {
			if all++; why != nil {
				failed++
			}
		}
	}
	if t.Logf("%d of %d trips failed", failed, all); failed > all/4 {
		t.Error("that is too many")
	}
}
