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
	"mapf_planner/mapf_planner/internal/drive"
	"mapf_planner/mapf_planner/internal/lab/testmap"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/planner"
	"mapf_planner/mapf_planner/schedule"
)

// vehicle is a robot with inertia under the follower's law. Its commands act a step late.
type vehicle struct {
	planner.Trip
	body              planner.Body
	guard             drive.Guard
	law               drive.Controller
	pose              geom.Pose
	offset            geom.Point
	command, velocity drive.Command
	// pace is the share of its commands that it carries out.
	pace float64

	stops             int
	rolling, limited  bool
	promised, arrived float64
}

const controlStep = 50 * time.Millisecond

func (v *vehicle) seen() geom.Pose { return geom.Pose{Point: v.pose.Add(v.offset), Yaw: v.pose.Yaw} }

func (v *vehicle) advance() {
	dt, limits := controlStep.Seconds(), v.body.Limits
	next, _ := v.guard.Step(v.seen(), dt)
	approach := func(from, to, most float64) float64 { return from + min(max(to*v.pace-from, -most*dt), most*dt) }
	v.velocity = drive.Command{
		Speed:    approach(v.velocity.Speed, v.command.Speed, limits.MaxAcceleration),
		TurnRate: approach(v.velocity.TurnRate, v.command.TurnRate, limits.MaxTurnAcceleration),
	}
	turn := v.velocity.TurnRate * dt
	v.pose, v.command = geom.Pose{Point: v.pose.Add(at(v.velocity.Speed*dt, 0).Rotate(v.pose.Yaw + turn/2)), Yaw: v.pose.Yaw + turn}, next
	share := v.velocity.Speed / limits.MaxSpeed
	if v.rolling && share < 0.05 {
		v.stops++
	}
	v.rolling = share > 0.1 || v.rolling && share >= 0.05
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
		v := &vehicle{Trip: trip, body: o.config.Body(trip.Name), pose: trip.Start, pace: 1}
		v.law = drive.Controller{Limits: v.body.Limits, Tolerance: 0.35 * o.config.Floor.SafetyMargin, Oblong: v.body.Footprint != nil}
		if v.guard = (drive.Guard{Law: &v.law, Limits: v.body.Limits, Oblong: v.law.Oblong}); i < o.slow {
			v.pace = 0.25
		}
		vehicles, names = append(vehicles, v), append(names, trip.Name)
	}
	c, rng := testmap.Must(fleet.New(o.config, names))(t), rand.New(rand.NewPCG(1, 1))
	c.SetFloor(o.floor)
	const begin = 2 * time.Second
	result, timed := tally{clearance: math.Inf(1)}, vehicles[o.slow:]
	var out fleet.Commands
	for now := controlStep; slices.ContainsFunc(timed, func(v *vehicle) bool { return v.arrived == 0 }); now += controlStep {
		o.deliver(t, c, out, vehicles, begin)
		for i, v := range vehicles {
			if now == begin {
				_ = c.SetGoal(v.Name, *v.Goal)
			}
			if (int(now/controlStep)+7*i)%20 == 0 {
				v.offset = at(o.jumps*math.Sqrt(rng.Float64()), 0).Rotate(7 * rng.Float64())
			}
			_ = c.ReportPose(v.Name, v.seen(), now)
			if v.advance(); v.arrived == 0 && v.velocity.Speed < 0.01 && v.pose.Distance(v.Goal.Point) < 0.06+o.jumps {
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
		result.seconds, result.promised, result.stops = result.seconds+v.arrived/n, result.promised+v.promised/n, result.stops+float64(v.stops)/n
	}
	return result
}

func (o outing) deliver(t testing.TB, c *fleet.Coordinator, out fleet.Commands, vehicles []*vehicle, begin time.Duration) {
	named := func(name string) *vehicle {
		return vehicles[slices.IndexFunc(vehicles, func(v *vehicle) bool { return v.Name == name })]
	}
	for _, release := range out.Releases {
		limits := map[geom.Point]float64{}
		for k, limit := range release.SpeedLimits {
			limits[release.Poses[k].Point] = limit
		}
		named(release.Robot).law.SetSpeedLimits(limits)
		named(release.Robot).limited = len(limits) > 0
		named(release.Robot).guard.SetPath(release.Poses)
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
	result.clearance = min(result.clearance, o.floor.Clearance(geom.Stay(v.pose.Point), v.body.Radius+0.2)-v.body.Radius)
	for _, other := range others {
		if v.pose.Distance(other.pose.Point) < v.body.Radius+other.body.Radius {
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
		if v.pose.X > 8 && v.pose.X < 11 && v.velocity.Speed > 0.301 {
			t.Fatalf("%s drives %g m/s at %v", v.Name, v.velocity.Speed, v.pose.Point)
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
				if side := corners.Side(i); o.floor.Clearance(geom.Segment{From: v.pose.ToParent(side.From), To: v.pose.ToParent(side.To)}, 0.01) <= 0 {
					t.Fatalf("at a yaw of %g, %s touches the wall at %v", yaw, v.Name, v.pose.Point)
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
	o.watch = func(v *vehicle) { eased = eased || v.limited }
	if got := o.run(t); got.stops > 1 || !eased || got.seconds > 1.05*got.promised {
		t.Errorf("%+v; eased is %t", got, eased)
	}
}
