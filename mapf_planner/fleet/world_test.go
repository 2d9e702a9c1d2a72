package fleet_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"mapf_planner/mapf_planner/fleet"
	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/lab/testmap"
	"mapf_planner/mapf_planner/internal/ros/fresh"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/planner"
)

const tick = 100 * time.Millisecond

// body is a robot that drives exactly along what it was last released.
type body struct {
	name       string
	pose       geom.Pose
	path       []geom.Pose
	speed      float64
	heldUntil  time.Duration
	source     source
	lastLetter time.Duration // releases arrive in order
	driven     float64
	moves      int
	goal       *planner.Goal
}

func (b *body) receive(poses []geom.Pose) {
	nearest, gap := 0, 1e-6
	for i := len(poses) - 1; i > 0; i-- {
		if d := (geom.Segment{From: poses[i-1].Point, To: poses[i].Point}).DistanceTo(b.pose.Point); d <= gap {
			nearest = i
		}
	}
	b.path = poses[nearest:]
}

// drive stops at each corner, so that every tick's motion is one straight line.
func (b *body) drive(distance float64) geom.Segment {
	from := b.pose.Point
	if len(b.path) > 0 {
		step := geom.Segment{From: from, To: b.path[0].Point}
		if step.Length() <= distance {
			b.pose, b.path = b.path[0], b.path[1:]
			if step.Length() > 0 {
				b.moves++
			}
		} else {
			b.pose = geom.Pose{Point: from.Add(step.To.Sub(from).Scale(distance / step.Length())), Yaw: step.Heading()}
		}
	}
	b.driven += from.Distance(b.pose.Point)
	return geom.Segment{From: from, To: b.pose.Point}
}

type letter struct {
	due     time.Duration
	deliver func()
}

// world runs a coordinator against bodies over an unreliable network.
type world struct {
	t      testing.TB
	rng    *rand.Rand
	config fleet.Config
	floor  *occupancy.Floor
	bodies []*body
	*fleet.Coordinator

	now, clockOffset time.Duration
	clockStopped     bool
	clock            fresh.Clock
	post             []letter
	// Longest delays, and the share of poses that are lost.
	messageDelay, jobDelay time.Duration
	poseLoss               float64
	reckless               bool

	status    fleet.Status
	timetable *fleet.Timetable
	released  map[string][]geom.Pose
	limits    map[string][]float64
	jobs      int
	log       []string
	// closest is the least gap between two robots.
	closest float64
}

func testConfig() fleet.Config {
	config := fleet.DefaultConfig()
	// Work, not time, limits the searches, so that a seed repeats exactly.
	config.Solver.TimeLimit, config.Solver.MaxExpansions, config.Solver.Threads = time.Hour, 10, 1
	return config
}

func newWorld(t testing.TB, config fleet.Config, m *occupancy.Map, starts ...geom.Point) *world {
	t.Helper()
	floor, err := occupancy.NewFloor(m, config.Floor)
	if err != nil {
		t.Fatal(err)
	}
	w := &world{t: t, rng: rand.New(rand.NewPCG(1, 1)), config: config, floor: floor, closest: 1e9, released: map[string][]geom.Pose{}, limits: map[string][]float64{}}
	for _, start := range starts {
		w.addBody(start)
	}
	w.restart()
	return w
}

func (w *world) addBody(at geom.Point) {
	w.bodies = append(w.bodies, &body{name: fmt.Sprint("r", len(w.bodies)), pose: geom.Pose{Point: at}, speed: w.config.Limits.MaxSpeed})
}

func (w *world) names() []string {
	var names []string
	for _, b := range w.bodies {
		names = append(names, b.name)
	}
	return names
}

func (w *world) must(err error) {
	w.t.Helper()
	if err != nil {
		w.t.Fatal(err)
	}
}

// restart replaces the coordinator and sends it the goals again. The bodies drive on.
func (w *world) restart() {
	c, err := fleet.New(w.config, w.names())
	w.must(err)
	if w.Coordinator = c; w.reckless {
		c.IgnoreDependencies()
	}
	c.SetFloor(w.floor)
	for _, b := range w.bodies {
		if b.source.stream, b.source.reported = (fresh.Stream{}), 0; b.goal != nil {
			w.must(c.SetGoal(b.name, *b.goal))
		}
	}
}

func (w *world) send(robot int, to geom.Point) {
	b := w.bodies[robot]
	b.goal = &planner.Goal{Point: to}
	w.must(w.SetGoal(b.name, *b.goal))
}

func (w *world) changeMap(change func(m *occupancy.Map)) {
	m := *w.floor.Map
	m.Data = slices.Clone(m.Data)
	change(&m)
	floor, err := w.floor.Update(&m)
	w.must(err)
	w.floor = floor
	w.SetFloor(floor)
}

func (w *world) setRules(rules occupancy.Rules) {
	w.floor = testmap.Must(w.floor.UpdateWithRules(w.floor.Map, rules))(w.t)
	w.SetFloor(w.floor)
}

func (w *world) after(longest time.Duration) time.Duration {
	return w.now + time.Duration(w.rng.Float64()*float64(longest))
}

func (w *world) step() {
	if w.now += tick; w.clockStopped {
		w.clockOffset -= tick
	}
	w.driveBodies()
	w.clock.Set(w.hostTime())
	for _, b := range w.bodies {
		w.sendPose(b)
	}
	w.post = slices.DeleteFunc(w.post, func(l letter) bool {
		if l.due <= w.now {
			l.deliver()
		}
		return l.due <= w.now
	})
	w.obey(w.Tick(w.hostTime()))
}

func (w *world) hostTime() time.Duration { return clockStart + w.now + w.clockOffset }

func (w *world) driveBodies() {
	motions := make([]geom.Segment, len(w.bodies))
	for i, b := range w.bodies {
		if motions[i] = geom.Stay(b.pose.Point); w.now >= b.heldUntil && !b.source.stopsFollower(w.now) {
			motions[i] = b.drive(b.speed * tick.Seconds())
		}
		for j, other := range motions[:i] {
			w.closest = min(w.closest, testmap.Approach(motions[i], other)-w.radius(b)-w.radius(w.bodies[j]))
		}
	}
	if w.overlapped() && !w.reckless {
		w.fail("two robots overlap by %.3f m", -w.closest)
	}
}

func (w *world) radius(b *body) float64 { return w.config.Body(b.name).Radius }

func (w *world) overlapped() bool { return w.closest < 0 }

func (w *world) obey(out fleet.Commands) {
	for _, release := range out.Releases {
		b := w.bodies[slices.IndexFunc(w.bodies, func(b *body) bool { return b.name == release.Robot })]
		w.limits[b.name] = release.SpeedLimits
		b.lastLetter, w.released[b.name] = max(b.lastLetter, w.after(w.messageDelay)), release.Poses
		w.post = append(w.post, letter{b.lastLetter, func() { b.receive(release.Poses) }})
	}
	if out.Job != nil {
		w.jobs++
		began, c := time.Now(), w.Coordinator
		outcome := out.Job.Run(context.Background())
		outcome.Elapsed = time.Since(began)
		w.post = append(w.post, letter{w.after(w.jobDelay), func() { c.Finish(outcome) }})
	}
	if out.Status != nil {
		w.status = *out.Status
	}
	if out.Timetable != nil {
		w.timetable = out.Timetable
	}
	for _, notice := range out.Notices {
		w.log = append(w.log[max(len(w.log)-30, 0):], fmt.Sprint(w.now, " ", notice.Text))
		if len(notice.Text) > 15 && notice.Text[:15] == "planning failed" {
			w.fail("%s", notice.Text)
		}
	}
}

func (w *world) fail(format string, args ...any) {
	w.t.Helper()
	for _, line := range w.log {
		w.t.Log(line)
	}
	for i, r := range w.status.Robots {
		w.t.Logf("%+v at %v, released %v", r, w.bodies[i].pose, w.released[r.Name])
	}
	w.t.Fatalf("at %v: %s", w.now, fmt.Sprintf(format, args...))
}

func (w *world) run(duration time.Duration) {
	for end := w.now + duration; w.now < end; {
		w.step()
	}
}

func (w *world) runUntil(limit time.Duration, what string, done func() bool) {
	w.t.Helper()
	end := w.now + limit
	for w.step(); !done(); w.step() {
		if w.now > end {
			w.fail("gave up waiting for %s", what)
		}
	}
}

func (w *world) state(robot int) fleet.State { return w.status.Robots[robot].State }

func (w *world) waitFor(limit time.Duration, robot int, state fleet.State) {
	w.t.Helper()
	w.runUntil(limit, fmt.Sprintf("r%d to be %s", robot, state), func() bool { return w.state(robot) == state })
}

// finish runs until every body is on its goal and all stand still.
func (w *world) finish(limit time.Duration) {
	w.t.Helper()
	w.runUntil(limit, "all goals to be reached", func() bool {
		for i, b := range w.bodies {
			if b.goal != nil && (b.pose.Distance(b.goal.Point) > 1e-6 || w.state(i) != fleet.Arrived) ||
				b.goal == nil && w.state(i) != fleet.Idle && w.state(i) != fleet.Refused || len(b.path) > 0 {
				return false
			}
		}
		return true
	})
}

func at(x, y float64) geom.Point { return geom.Point{X: x, Y: y} }
