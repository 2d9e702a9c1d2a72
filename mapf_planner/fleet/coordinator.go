// Package fleet coordinates robots that do not keep to their time stamps.
//
// A Coordinator has no clock, goroutine or socket. Its host reports what
// happens, calls Tick, and carries out the Commands that Tick returns. Any order
// of delays, goals and faults can so be scripted and replayed.
//
// Each robot is released only moves whose dependencies are reported finished,
// and a new plan starts from a cut ahead of all that is released (Hönig et al.,
// "Persistent and Robust Execution of MAPF Schedules in Warehouses", RA-L 2019).
// Robots that stay within half the safety margin of their released paths
// therefore never overlap, however late any of them is.
package fleet

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/planner"
	"mapf_planner/mapf_planner/schedule"
)

// Coordinator is the state of one fleet. It is not safe for concurrent use.
type Coordinator struct {
	config Config
	floor  *occupancy.Floor
	robots []*robot
	byName map[string]*robot

	// now runs with the host's clock, but never back and never by a jump.
	now, lastStep, hostTime time.Duration
	ticked                  bool
	// starting holds back all releases until every robot has been seen standing:
	// after a restart, robots may still be driving on an earlier release.
	starting bool
	paused   bool

	// The running plan. slots holds the robot of each route of its schedule.
	schedule *schedule.Schedule
	slots    []*robot
	summary  Summary

	replanning
	stamps
	goalSerial int
	status     Status
	out        Commands

	// ignoreDependencies is only set by the test that shows them to be needed.
	ignoreDependencies bool
}

// Commands is what the host must do after a Tick. Nil fields ask for nothing.
type Commands struct {
	// Releases are to reach their robots reliably and in order.
	Releases  []Release
	Timetable *Timetable
	Status    *Status
	// Job is to be run, and its Outcome passed to Finish. It replaces any job
	// that is still running, which the host should cancel.
	Job     *Job
	Notices []Notice
}

// Notice is a line for the log.
type Notice struct {
	Warning bool
	Text    string
}

// New returns a coordinator that waits for a floor and for a pose of each robot.
func New(config Config, names []string) (*Coordinator, error) {
	c := &Coordinator{config: config, byName: map[string]*robot{}, starting: true, schedule: &schedule.Schedule{}}
	if err := cmp.Or(config.Check(), c.SetRobots(names)); err != nil {
		return nil, err
	}
	return c, nil
}

// SetConfig changes the settings, except those of the floor.
func (c *Coordinator) SetConfig(config Config) error {
	if config.Floor != c.config.Floor {
		return errors.New("the robots' size and the map's settings cannot change while the fleet runs")
	}
	if err := config.Check(); err != nil {
		return err
	}
	for _, r := range c.robots {
		if r.located && config.Body(r.name).Radius != r.body.Radius {
			return fmt.Errorf("the size of %s cannot change while it is on the floor: take it out of robots first", r.name)
		}
	}
	for _, r := range c.robots {
		body := config.Body(r.name)
		c.improvable = c.improvable || body.Priority != r.body.Priority
		c.restamp, r.body = c.restamp || body.Limits != r.body.Limits, body
	}
	c.config, c.retryAt = config, c.now
	return nil
}

// SetRobots lets robots join and leave. One that leaves is told to stop and
// then forgotten, so it must be off the floor. One that joins takes part from
// its first pose.
func (c *Coordinator) SetRobots(names []string) error {
	if err := planner.CheckNames(names); err != nil {
		return err
	}
	stayers := make(map[string]*robot, len(names))
	robots := make([]*robot, len(names))
	for i, name := range names {
		if robots[i] = c.byName[name]; robots[i] == nil {
			robots[i] = &robot{name: name, body: c.config.Body(name), halted: true, haltedAt: c.now, releaseChanged: true}
		}
		stayers[name] = robots[i]
	}
	for _, r := range c.robots {
		if stayers[r.name] == nil {
			r.halted, r.gone = true, true
			c.out.Releases = append(c.out.Releases, Release{Robot: r.name})
			c.replan()
		}
	}
	c.robots, c.byName = robots, stayers
	return nil
}

// SetFloor gives the coordinator its map, or a changed one. The floor must have been made with
// the Config's settings, and Config.Prepare spares the next Tick some work. A robot with an
// obstacle or a rule against its released path is stopped.
func (c *Coordinator) SetFloor(floor *occupancy.Floor) {
	c.floor, c.retryAt = floor, c.now
	for _, r := range c.robots {
		if !r.halted && slices.ContainsFunc(r.route[r.done:r.released], func(t schedule.Task) bool { return c.obstructed(r, &t) }) {
			c.halt(r, "there is a new obstacle or rule on its released path")
		}
		// The speed limits may have changed.
		r.releaseChanged = r.releaseChanged || r.done < r.released
	}
	c.replan()
}

// Pause stops all robots at once. They keep what was released to them.
func (c *Coordinator) Pause() { c.setPaused(true) }

// Resume undoes Pause.
func (c *Coordinator) Resume() { c.setPaused(false) }

func (c *Coordinator) setPaused(paused bool) {
	if c.paused == paused {
		return
	}
	c.paused, c.restamp = paused, c.restamp || !paused
	for _, r := range c.robots {
		r.releaseChanged = true
	}
}

// Tick advances to the host's time, which may stand still or jump, and returns
// what to do. Call it after each batch of events, and at least ten times a second.
func (c *Coordinator) Tick(hostTime time.Duration) Commands {
	c.advanceClock(hostTime)
	for _, r := range c.robots {
		c.callRoll(r)
		c.watch(r)
	}
	c.starting = c.starting && slices.ContainsFunc(c.robots, func(r *robot) bool { return !r.seenStanding && !r.absent })
	if c.ready() {
		c.guardAgainstHalted()
		c.admitGoals()
		c.release()
		c.easeOff()
		c.considerJob()
		c.publishTimetable()
	}
	c.publishReleases()
	c.publishStatus()
	out := c.out
	c.out = Commands{}
	return out
}

// longestTick is the most that one Tick can be worth. More is a jump of the
// clock, which must not make every robot seem silent or settled.
const longestTick = 500 * time.Millisecond

func (c *Coordinator) advanceClock(hostTime time.Duration) {
	step := hostTime - c.hostTime
	if !c.ticked {
		step = 0
	}
	if step < 0 {
		for _, r := range c.robots {
			r.stamp = 0
		}
	}
	c.restamp = c.restamp || step < 0 || step > driftLimit
	c.lastStep = min(max(step, 0), longestTick)
	c.now += c.lastStep
	c.hostTime, c.ticked = hostTime, true
}

// ready reports whether there is enough to plan with. At the start a robot
// without a pose could be anywhere.
func (c *Coordinator) ready() bool {
	return c.floor != nil && (!c.starting || !slices.ContainsFunc(c.robots, func(r *robot) bool { return !r.located && !r.absent }))
}

func (c *Coordinator) find(name string) (*robot, error) {
	if r := c.byName[name]; r != nil {
		return r, nil
	}
	return nil, fmt.Errorf("there is no robot %.100q: use a name from the robots parameter", name)
}

func (c *Coordinator) inform(format string, args ...any) {
	c.out.Notices = append(c.out.Notices, Notice{Text: fmt.Sprintf(format, args...)})
}

func (c *Coordinator) warn(format string, args ...any) {
	c.out.Notices = append(c.out.Notices, Notice{Warning: true, Text: fmt.Sprintf(format, args...)})
}
