// Package dispatch settles who goes where next: sequences of stops, queues at
// stations that robots share, and priorities.
//
// A Dispatcher drives a fleet.Coordinator and, like it, has no clock, goroutine
// or file. Its host reports what happens, calls Tick, and carries out the Commands.
//
// Any place that two robots are sent to is a station. A robot that has to wait
// parks out of the way and holds no station meanwhile, so waits cannot form a ring.
package dispatch

import (
	"cmp"
	"fmt"
	"time"

	"mapf_planner/mapf_planner/fleet"
	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/occupancy"
)

// Config tunes a Dispatcher. Errors name the fields as the node's parameters do.
type Config struct {
	fleet.Config
	// QueueGoals lets the goals of SetGoal wait, as tasks always do.
	QueueGoals bool
	// KeepOrder keeps a task from using a gap before another that begins at the same station and was sent earlier.
	KeepOrder bool
	// MakeWayAfter is for how long a robot with nothing more to do keeps a station that another needs.
	MakeWayAfter time.Duration
}

// DefaultConfig returns the node's defaults.
func DefaultConfig() Config {
	return Config{Config: fleet.DefaultConfig(), KeepOrder: true, MakeWayAfter: 2 * time.Second}
}

// Check reports settings that are out of range.
func (c Config) Check() error {
	if c.MakeWayAfter < 0 {
		return fmt.Errorf("make_way_after is %g: give seconds from 0", c.MakeWayAfter.Seconds())
	}
	return c.Config.Check()
}

// Dispatcher is the work of one fleet. It is not safe for concurrent use.
type Dispatcher struct {
	config Config
	fleet  *fleet.Coordinator
	floor  *occupancy.Floor
	robots []*robot
	byName map[string]*robot
	now    time.Duration

	paused bool
	// pauseRestored is set while the pause is that of a Snapshot.
	pauseRestored bool
	// tickets counts the turns that were asked for.
	tickets int
	// reorder is set when the queues may have changed, and unsaved when the Snapshot has.
	reorder, unsaved bool
	// queue has the robots with a turn, each behind those that go first.
	queue []*robot
	// allottedAt is when that was last put in order.
	allottedAt time.Duration
	stations   stations
	tally

	fleetStatus, status fleet.Status
	progress            []Progress
	out                 Commands
}

// Commands is what the host must do after a Tick. Nil fields ask for nothing.
type Commands struct {
	fleet.Commands
	// Snapshot is to be stored before anything else is passed on, if work is to outlive the host.
	Snapshot *Snapshot
	Endings  []Ending
	// Progress has an entry for each robot with a task that is not finished. It is empty, and not nil, when the last ends.
	Progress []Progress
}

// New returns a dispatcher with a coordinator of its own.
func New(config Config, names []string) (*Dispatcher, error) {
	coordinator, err := fleet.New(config.Config, names)
	if err := cmp.Or(err, config.Check()); err != nil {
		return nil, err
	}
	d := &Dispatcher{config: config, fleet: coordinator}
	return d, d.SetRobots(names)
}

// SetConfig changes the settings, as far as fleet.Coordinator.SetConfig can.
func (d *Dispatcher) SetConfig(config Config) error {
	if err := config.Check(); err != nil {
		return err
	}
	if err := d.fleet.SetConfig(config.Config); err != nil {
		return err
	}
	d.config, d.reorder = config, true
	for _, r := range d.robots {
		r.body = config.Body(r.name)
	}
	return nil
}

// SetRobots lets robots join and leave. The task of one that leaves is cancelled.
func (d *Dispatcher) SetRobots(names []string) error {
	if err := d.fleet.SetRobots(names); err != nil {
		return err
	}
	robots, stayers := make([]*robot, len(names)), make(map[string]*robot, len(names))
	for i, name := range names {
		robots[i] = cmp.Or(d.byName[name], &robot{name: name, body: d.config.Body(name)})
		stayers[name] = robots[i]
	}
	for _, r := range d.robots {
		if stayers[r.name] == nil {
			d.endAll(r, "the robot was taken out of the fleet")
		}
	}
	d.robots, d.byName, d.reorder, d.unsaved = robots, stayers, true, true
	return nil
}

// SetFloor is that of fleet.Coordinator. Goals that it opens or shuts join or leave their queues.
func (d *Dispatcher) SetFloor(floor *occupancy.Floor) {
	d.fleet.SetFloor(floor)
	d.floor = floor
	for _, r := range d.robots {
		r.checkAt, r.measured, r.metres = d.now, geom.Segment{}, 0
	}
}

// ReportPose is that of fleet.Coordinator.
func (d *Dispatcher) ReportPose(name string, pose geom.Pose, stamp time.Duration) error {
	return d.fleet.ReportPose(name, pose, stamp)
}

// Finish takes the outcome of a job from the Commands.
func (d *Dispatcher) Finish(outcome fleet.Outcome) { d.fleet.Finish(outcome) }

// Pause stops all robots at once. Dwells go on.
func (d *Dispatcher) Pause() {
	d.fleet.Pause()
	d.paused, d.pauseRestored, d.unsaved = true, false, true
}

// Resume undoes Pause.
func (d *Dispatcher) Resume() {
	d.fleet.Resume()
	d.paused, d.pauseRestored, d.unsaved = false, false, true
}

// Tick advances to the host's time and returns what to do. It is to be called as fleet.Coordinator.Tick is.
func (d *Dispatcher) Tick(hostTime time.Duration) Commands {
	if d.floor != nil {
		for _, r := range d.robots {
			d.look(r)
			d.judge(r)
			d.review(r)
		}
		d.allot()
		d.steer()
	}
	out := d.fleet.Tick(hostTime)
	elapsed := d.fleet.Now() - d.now
	d.now += elapsed
	for _, r := range d.robots {
		d.look(r)
		d.takeVerdict(r)
		d.advance(r, elapsed)
		d.noteWhereabouts(r)
	}
	if out.Status != nil {
		d.fleetStatus = *out.Status
	}
	out.Status, out.Notices = d.newStatus(), append(d.out.Notices, out.Notices...)
	commands := Commands{Commands: out, Endings: d.out.Endings, Progress: d.newProgress()}
	if d.unsaved {
		commands.Snapshot = d.snapshot()
	}
	d.out, d.unsaved = Commands{}, false
	return commands
}

func (d *Dispatcher) look(r *robot) {
	located := r.Located
	r.Outlook = d.fleet.Outlook(r.name)
	d.reorder = d.reorder || r.Located != located
}

func (d *Dispatcher) find(name string) (*robot, error) {
	if r := d.byName[name]; r != nil {
		return r, nil
	}
	return nil, fmt.Errorf("there is no robot %.100q: use a name from the robots parameter", name)
}

func (d *Dispatcher) inform(format string, args ...any) {
	d.out.Notices = append(d.out.Notices, fleet.Notice{Text: fmt.Sprintf(format, args...)})
}

func (d *Dispatcher) warn(format string, args ...any) {
	d.out.Notices = append(d.out.Notices, fleet.Notice{Warning: true, Text: fmt.Sprintf(format, args...)})
}
