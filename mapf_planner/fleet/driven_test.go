package fleet_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"mapf_planner/mapf_planner/fleet"
	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/lab/rover"
	"mapf_planner/mapf_planner/internal/lab/testmap"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/planner"
	"mapf_planner/mapf_planner/schedule"
)

// vehicle is a rover on a trip.
type vehicle struct {
	planner.Trip
	*rover.Rover
	promised, arrived float64
}

// outing is a fleet driven to its goals. The first few robots are slow, and not waited for.
type outing struct {
	config fleet.Config
	floor  *occupancy.Floor
	trips  []planner.Trip
	jumps  float64
	slow   int
	watch  func(*vehicle)
}

// tally has the means over the robots that are not slow.
type tally struct{ seconds, promised, stops, clearance float64 }

func (o outing) run(t testing.TB) tally {
	var vehicles []*vehicle
	var names []string
	for i, trip := range o.trips {
		v := &vehicle{Trip: trip, Rover: rover.New(o.config.Settings, trip.Name, trip.Start)}
		if i < o.slow {
			v.Pace = 0.25
		}
		vehicles, names = append(vehicles, v), append(names, trip.Name)
	}
	c, rng := testmap.Must(fleet.New(o.config, names))(t), rand.New(rand.NewPCG(1, 1))
	c.SetFloor(o.floor)
	const begin = 2 * time.Second
	result, timed := tally{clearance: math.Inf(1)}, vehicles[o.slow:]
	var out fleet.Commands
	for now := rover.Step; slices.ContainsFunc(timed, func(v *vehicle) bool { return v.arrived == 0 }); now += rover.Step {
		o.deliver(t, c, out, vehicles, begin)
		for i, v := range vehicles {
			if now == begin {
				_ = c.SetGoal(v.Name, *v.Goal)
			}
			if (int(now/rover.Step)+7*i)%20 == 0 {
				v.Offset = at(o.jumps*math.Sqrt(rng.Float64()), 0).Rotate(7 * rng.Float64())
			}
			_ = c.ReportPose(v.Name, v.Seen(), now)
			if v.Advance(); v.arrived == 0 && v.Velocity.Speed < 0.01 && v.Pose.Distance(v.Goal.Point) < 0.06+o.jumps {
				v.arrived = (now - begin).Seconds()
			}
			o.measure(t, v, vehicles[:i], &result)
		}
		if out = c.Tick(now); now > 20*time.Minute {
			t.Fatal("not all have arrived")
		}
	}
	for _, v := range timed {
		n := float64(len(timed))
		result.seconds, result.promised, result.stops = result.seconds+v.arrived/n, result.promised+v.promised/n, result.stops+float64(v.Stops)/n
	}
	return result
}

func (o outing) deliver(t testing.TB, c *fleet.Coordinator, out fleet.Commands, vehicles []*vehicle, begin time.Duration) {
	named := func(name string) *vehicle {
		return vehicles[slices.IndexFunc(vehicles, func(v *vehicle) bool { return v.Name == name })]
	}
	for _, release := range out.Releases {
		named(release.Robot).Follow(release)
	}
	if out.Job != nil {
		c.Finish(out.Job.Run(context.Background()))
	}
	for i := 0; out.Timetable != nil && i < len(out.Timetable.Paths); i++ {
		path := out.Timetable.Paths[i]
		if v, last := named(path.Robot), path.Waypoints[len(path.Waypoints)-1]; v.promised == 0 && last.Point == v.Goal.Point {
			v.promised = (out.Timetable.Start - begin).Seconds() + last.Time
		}
	}
	if out.Status != nil {
		for _, s := range out.Status.Robots {
			if s.State == fleet.Stopped || s.State == fleet.Refused {
				t.Fatalf("%s is %s: %s", s.Name, s.State, s.Reason)
			}
		}
	}
}

func (o outing) measure(t testing.TB, v *vehicle, others []*vehicle, result *tally) {
	result.clearance = min(result.clearance, o.floor.Clearance(geom.Stay(v.Pose.Point), v.Body.Radius+0.2)-v.Body.Radius)
	for _, other := range others {
		if v.Pose.Distance(other.Pose.Point) < v.Body.Radius+other.Body.Radius {
			t.Fatalf("%s and %s touch", v.Name, other.Name)
		}
	}
	if o.watch != nil {
		o.watch(v)
	}
}

// busyHall has eight robots cross a hall with pillars.
func busyHall(t testing.TB, floor occupancy.Settings, limits schedule.Limits) outing {
	o, m := outing{config: testConfig()}, testmap.Empty(200, 120, 0.1)
	o.config.Floor, o.config.Limits, o.config.Solver.MaxExpansions = floor, limits, 40
	for i := range 6 {
		testmap.Fill(m, 45+i/2*45, 25+i%2*50, 20, 20, occupancy.Occupied)
	}
	for i := range 8 {
		x, y := 1.5+17*float64(i%2), 1.5+3*float64(i/2)
		o.trips = append(o.trips, planner.Trip{Name: fmt.Sprint("r", i), Start: geom.At(x, y, float64(i)), Goal: &planner.Goal{Point: at(20-x, 12.5-y)}})
	}
	o.floor = testmap.Must(occupancy.NewFloor(m, floor))(t)
	return o
}

var (
	roomy = occupancy.Settings{RobotRadius: 0.22, SafetyMargin: 0.3, ObstacleMargin: 0.1, OccupiedThreshold: 65}
	brisk = schedule.Limits{MaxSpeed: 0.5, MaxTurnRate: 1.5, MaxAcceleration: 1, MaxTurnAcceleration: 3.2}
	heavy = schedule.Limits{MaxSpeed: 1.2, MaxTurnRate: 1, MaxAcceleration: 0.6, MaxTurnAcceleration: 3.2}
)

func TestRobotsWithInertiaKeepToTheirStampsAndHardlyStop(t *testing.T) {
	for _, limits := range []schedule.Limits{schedule.DefaultLimits(), brisk, heavy} {
		got := busyHall(t, occupancy.DefaultSettings(), limits).run(t)
		if t.Logf("%+v", got); math.Abs(got.seconds/got.promised-1) > 0.1 || got.stops > 1.5 || got.clearance < 0 {
			t.Errorf("with %+v", limits)
		}
	}
}

func TestALocalisersJumpsAndSlowRobotsCostTheOthersLittle(t *testing.T) {
	o := busyHall(t, roomy, brisk)
	plain := o.run(t)
	o.jumps = 0.04
	jumpy := o.run(t)
	o.jumps, o.slow = 0, 2
	if hindered := o.run(t); jumpy.seconds > 1.05*plain.seconds || jumpy.stops > plain.stops+0.5 || hindered.seconds > 1.2*plain.seconds {
		t.Errorf("%+v with jumps and %+v among slow robots, against %+v", jumpy, hindered, plain)
	}
}

func TestTheFollowerHasSlowedDownBeforeASpeedZone(t *testing.T) {
	o, mask := busyHall(t, roomy, heavy), testmap.Empty(200, 120, 0.1)
	testmap.Fill(mask, 80, 0, 30, 120, 75)
	o.floor = testmap.Must(o.floor.UpdateWithRules(o.floor.Map, occupancy.Rules{Speed: mask, SpeedScale: occupancy.DefaultSpeedScale()}))(t)
	o.watch = func(v *vehicle) {
		if v.Pose.X > 8 && v.Pose.X < 11 && v.Velocity.Speed > 0.301 {
			t.Fatalf("%s drives %g m/s at %v", v.Name, v.Velocity.Speed, v.Pose.Point)
		}
	}
	o.run(t)
}

func TestTheFollowerTakesFootprintsThroughANarrowDoor(t *testing.T) {
	corners := geom.Polygon{at(0.45, 0.295), at(-0.45, 0.295), at(-0.45, -0.295), at(0.45, -0.295)}
	for yaw := 0.0; yaw < 3; yaw += 0.4 {
		o, frame := outing{config: testConfig()}, geom.At(3, 3, yaw)
		o.config.Footprint, o.config.Limits = testmap.Must(occupancy.NewFootprint(corners))(t), brisk
		o.floor = testmap.Must(occupancy.NewFloor(testmap.Door(0.05, frame, 0.75, 0.4), o.config.Floor))(t)
		there, back := frame.ToParent(at(1.9, 0.9)), frame.ToParent(at(-1.9, 0.9))
		o.trips = []planner.Trip{{Name: "a", Start: geom.Pose{Point: back}, Goal: &planner.Goal{Point: there}}, {Name: "b", Start: geom.Pose{Point: there}, Goal: &planner.Goal{Point: back}}}
		o.watch = func(v *vehicle) {
			for i := range corners {
				if side := corners.Side(i); o.floor.Clearance(geom.Segment{From: v.Pose.ToParent(side.From), To: v.Pose.ToParent(side.To)}, 0.01) <= 0 {
					t.Fatalf("at a yaw of %g, %s touches the wall at %v", yaw, v.Name, v.Pose.Point)
				}
			}
		}
		o.run(t)
	}
}

func TestARobotThatGivesWayAtACrossingEasesOffAndDoesNotStop(t *testing.T) {
	o, m := outing{config: testConfig()}, testmap.Empty(120, 120, 0.05)
	testmap.Paint(m, occupancy.Occupied, func(p geom.Point) bool { return math.Abs(p.X-3) > 0.35 && math.Abs(p.Y-3) > 0.35 })
	o.config.Limits, o.floor = brisk, testmap.Must(occupancy.NewFloor(m, o.config.Floor))(t)
	o.trips = []planner.Trip{{Name: "a", Start: geom.At(0.5, 3, 0), Goal: &planner.Goal{Point: at(5.5, 3)}}, {Name: "b", Start: geom.At(3, 0.5, math.Pi/2), Goal: &planner.Goal{Point: at(3, 5.5)}}}
	eased := false
	o.watch = func(v *vehicle) { eased = eased || v.Limited }
	if got := o.run(t); got.stops > 1 || !eased || got.seconds > 1.05*got.promised {
		t.Errorf("%+v; eased is %t", got, eased)
	}
}
