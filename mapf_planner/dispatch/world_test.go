package dispatch_test

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"mapf_planner/mapf_planner/dispatch"
	"mapf_planner/mapf_planner/fleet"
	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/lab/rover"
	"mapf_planner/mapf_planner/internal/lab/testmap"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/planner"
	"mapf_planner/mapf_planner/schedule"
)

const tick = 2 * rover.Step

type robot struct {
	*rover.Rover
	name string
	// It stands still until heldUntil, and sends no pose until muteUntil.
	heldUntil, muteUntil time.Duration
	// Releases arrive in order.
	lastLetter time.Duration
	// owed holds the stops of its task that it has not been seen to make. It has been at the first since there.
	owed  []dispatch.Stop
	there time.Duration
}

// visit is a stop that a robot was seen to make, by its true pose.
type visit struct {
	robot int
	place geom.Point
	at    time.Duration
}

type letter struct {
	due     time.Duration
	deliver func()
}

// world runs a dispatcher against rovers over an unreliable network.
type world struct {
	t      testing.TB
	rng    *rand.Rand
	config dispatch.Config
	floor  *occupancy.Floor
	robots []*robot
	byName map[string]*robot
	*dispatch.Dispatcher

	now, downUntil time.Duration
	post           []letter
	messageDelay   time.Duration
	poseLoss       float64
	// job is run when it is due, unless another has replaced it by then.
	job    *fleet.Job
	jobDue time.Duration

	saved     *dispatch.Snapshot
	status    fleet.Status
	progress  []dispatch.Progress
	timetable *fleet.Timetable
	endings   []dispatch.Ending
	visits    []visit
	log       []string
	closest   float64
}

func testConfig() dispatch.Config {
	config := dispatch.DefaultConfig()
	config.QueueGoals = true
	config.Floor.SafetyMargin, config.Floor.ObstacleMargin = 0.2, 0.05
	config.Limits = schedule.Limits{MaxSpeed: 0.5, MaxTurnRate: 1.5, MaxAcceleration: 1, MaxTurnAcceleration: 3.2}
	// Work, not time, limits the searches, so that a seed repeats exactly.
	config.Solver.TimeLimit, config.Solver.MaxExpansions, config.Solver.Threads = time.Hour, 10, 1
	return config
}

func newWorld(t testing.TB, config dispatch.Config, m *occupancy.Map, starts ...geom.Point) *world {
	w := &world{t: t, rng: rand.New(rand.NewPCG(1, 1)), config: config, closest: 1e9, byName: map[string]*robot{}}
	w.floor = testmap.Must(occupancy.NewFloor(m, config.Floor))(t)
	for i, start := range starts {
		name := fmt.Sprint("r", i)
		w.robots = append(w.robots, &robot{Rover: rover.New(config.Settings, name, geom.Pose{Point: start}), name: name})
		w.byName[name] = w.robots[i]
	}
	w.restart(0)
	return w
}

func (w *world) must(err error) {
	w.t.Helper()
	if err != nil {
		w.t.Fatal(err)
	}
}

// restart kills the dispatcher. The next has only the last snapshot, by way of its text. The robots drive on.
func (w *world) restart(downtime time.Duration) {
	var names []string
	for _, r := range w.robots {
		names = append(names, r.name)
	}
	w.Dispatcher, w.job, w.downUntil = testmap.Must(dispatch.New(w.config, names))(w.t), nil, w.now+downtime
	if w.saved != nil {
		var read dispatch.Snapshot
		w.must(json.Unmarshal(testmap.Must(json.Marshal(w.saved))(w.t), &read))
		w.must(w.Restore(&read))
	}
	w.SetFloor(w.floor)
}

func (w *world) send(robot int, to geom.Point) {
	w.robots[robot].owe(stop(to, 0))
	w.must(w.SetGoal(w.robots[robot].name, planner.Goal{Point: to}))
}

func (w *world) assign(robot int, stops ...dispatch.Stop) {
	w.assignTask(robot, dispatch.Task{ID: fmt.Sprint(w.now), Stops: stops})
}

func (w *world) assignTask(robot int, task dispatch.Task) {
	rounds := task.Repeats
	if rounds == dispatch.Forever {
		rounds = 100
	}
	stops := slices.Clone(task.Stops[task.First:])
	for range rounds {
		stops = append(stops, task.Stops...)
	}
	w.robots[robot].owe(stops...)
	w.must(w.Assign(w.robots[robot].name, task))
}

func (r *robot) owe(stops ...dispatch.Stop) { r.owed, r.there = stops, 0 }

// setPixel changes one in the middle row.
func (w *world) setPixel(value int8, x int) {
	m := *w.floor.Map
	m.Data = slices.Clone(m.Data)
	testmap.Fill(&m, x, m.Height/2, 1, 1, value)
	w.floor = testmap.Must(w.floor.Update(&m))(w.t)
	w.SetFloor(w.floor)
}

func (w *world) after(longest time.Duration) time.Duration {
	return w.now + time.Duration(w.rng.Float64()*float64(longest))
}

// every is true about once in so long.
func (w *world) every(period time.Duration) bool {
	return w.rng.Float64() < float64(tick)/float64(period)
}

func (w *world) step() {
	w.now += tick
	w.drive()
	for _, r := range w.robots {
		if pose, stamp, d := r.Seen(), w.now, w.Dispatcher; w.now >= max(r.muteUntil, w.downUntil) && w.rng.Float64() >= w.poseLoss {
			w.post = append(w.post, letter{w.after(w.messageDelay), func() { _ = d.ReportPose(r.name, pose, stamp) }})
		}
	}
	w.post = slices.DeleteFunc(w.post, func(l letter) bool {
		if l.due <= w.now {
			l.deliver()
		}
		return l.due <= w.now
	})
	if w.job != nil && w.now >= w.jobDue {
		w.Finish(w.job.Run(context.Background()))
		w.job = nil
	}
	if w.now >= w.downUntil {
		w.obey(w.Tick(w.now))
	}
}

func (w *world) drive() {
	motions := make([]geom.Segment, len(w.robots))
	for i, r := range w.robots {
		if r.Pace = 1; w.now < r.heldUntil {
			r.Pace = 0
		}
		from := r.Pose.Point
		r.Advance()
		r.Advance()
		motions[i] = geom.Segment{From: from, To: r.Pose.Point}
		for j, other := range motions[:i] {
			if gap := other.To.Sub(r.Pose.Point); gap.Dot(gap) < 4 {
				w.closest = min(w.closest, testmap.Approach(motions[i], other)-r.Body.Radius-w.robots[j].Body.Radius)
			}
		}
		if w.closest < 0 || from != r.Pose.Point && w.floor.Clearance(motions[i], r.Body.Radius) < r.Body.Radius {
			w.fail("%s touches a robot or a wall", r.name)
		}
		w.watch(i)
	}
}

// watch pays off a stop once the robot has been there for the whole dwell.
func (w *world) watch(i int) {
	r := w.robots[i]
	if len(r.owed) == 0 {
		return
	}
	next := r.owed[0]
	// One that is held at its stop counts as unable to turn.
	askew := next.Yaw != nil && math.Abs(geom.Turn(r.Pose.Yaw, *next.Yaw)) > 0.1 && (r.heldUntil == 0 || w.now > r.heldUntil+next.Dwell)
	if askew || r.Pose.Distance(next.Point) > w.config.Floor.SafetyMargin/2+0.03 {
		r.there = 0
	} else if r.there == 0 {
		r.there = w.now
	}
	if r.there > 0 && w.now-r.there >= next.Dwell {
		w.visits = append(w.visits, visit{i, next.Point, w.now})
		r.owe(r.owed[1:]...)
	}
}

func (w *world) obey(out dispatch.Commands) {
	for _, release := range out.Releases {
		r := w.byName[release.Robot]
		r.lastLetter = max(r.lastLetter, w.after(w.messageDelay))
		w.post = append(w.post, letter{r.lastLetter, func() { r.Follow(release) }})
	}
	if out.Job != nil {
		if w.job, w.jobDue = out.Job, w.now+tick; out.Job.Improves() {
			w.jobDue = w.now + time.Second
		}
	}
	if out.Snapshot != nil {
		w.saved = out.Snapshot
	}
	if out.Status != nil {
		w.status = *out.Status
	}
	if out.Progress != nil {
		w.progress = out.Progress
	}
	if out.Timetable != nil {
		w.timetable = out.Timetable
	}
	w.endings = append(w.endings, out.Endings...)
	for _, notice := range out.Notices {
		w.log = append(w.log[max(len(w.log)-30, 0):], fmt.Sprint(w.now, " ", notice.Text))
		if strings.HasPrefix(notice.Text, "planning failed") {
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
		w.t.Logf("%+v at %v owes %d", r, w.robots[i].Pose.Point, len(w.robots[i].owed))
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

// finish runs until every robot has made its stops, and the dispatcher knows.
func (w *world) finish(limit time.Duration) {
	w.t.Helper()
	w.runUntil(limit, "all stops to be made", func() bool {
		return len(w.progress) == 0 && !slices.ContainsFunc(w.robots, func(r *robot) bool { return len(r.owed) > 0 })
	})
}

// wantOrder checks which robots have visited a place.
func (w *world) wantOrder(place geom.Point, want ...int) {
	w.t.Helper()
	var got []int
	for _, v := range w.visits {
		if v.place == place {
			got = append(got, v.robot)
		}
	}
	if !slices.Equal(got, want) {
		w.fail("%v was visited by %v, not %v", place, got, want)
	}
}

func (w *world) wantReason(robot int, part string) {
	w.t.Helper()
	if s := w.status.Robots[robot]; !strings.Contains(s.Reason+s.Refusal, part) {
		w.fail("r%d's status does not say %q", robot, part)
	}
}

func at(x, y float64) geom.Point { return geom.Point{X: x, Y: y} }

func stop(place geom.Point, seconds float64) dispatch.Stop {
	return dispatch.Stop{Goal: planner.Goal{Point: place}, Dwell: time.Duration(seconds * float64(time.Second))}
}
