package fleet

import (
	"slices"
	"time"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/planner"
	"mapf_planner/mapf_planner/schedule"
)

// Timetable is when each robot is to be where. Robots that keep exactly to one
// timetable never overlap; robots that cannot must keep to their Release.
type Timetable struct {
	Summary
	// Start is the host's time from which the waypoints' times count.
	Start time.Duration
	Paths []Path
}

// Path is one robot's waypoints.
type Path struct {
	Robot     string
	Waypoints []schedule.Waypoint
}

// stamps is the timetable last published.
type stamps struct {
	restamp bool
	// finish holds, per slot and move, when it is to end, in seconds after epoch.
	finish           [][]float64
	epoch, stampedAt time.Duration
	// early is set when a robot has finished a move well before its stamp.
	early bool
}

const (
	// driftLimit is how wrong a stamp may be before all are renewed.
	driftLimit = time.Second
	// restampPerRobot spaces out renewals in a large fleet, as each sends every path.
	restampPerRobot = 20 * time.Millisecond
	// reorderPeriod is for how long a plan stands before drift has it improved.
	reorderPeriod = 2 * time.Second
)

// lateness returns how much later than stamped a move ends, if it ends after the given seconds from now.
func (c *Coordinator) lateness(slot, move int, after float64) time.Duration {
	return c.now - c.epoch + time.Duration((after-c.finish[slot][move])*float64(time.Second))
}

func (c *Coordinator) noteFinished(r *robot) {
	if c.summary.Number > 0 && !c.restamp {
		c.early = c.early || c.lateness(r.slot, r.done-1, 0) < -driftLimit
	}
}

func (c *Coordinator) drifted() bool {
	if c.paused || c.now-c.stampedAt < max(driftLimit, time.Duration(len(c.slots))*restampPerRobot) {
		return false
	}
	return c.early || slices.ContainsFunc(c.slots, func(r *robot) bool {
		return !r.halted && !r.finished() &&
			c.lateness(r.slot, r.done, r.distanceTo(r.done+1)/r.limits().MaxSpeed) > driftLimit
	})
}

// someoneWaits reports whether a move that is yet to be released depends on one that is unfinished.
func (c *Coordinator) someoneWaits() bool {
	unfinished := func(step schedule.Step) bool { return step.Index >= c.slots[step.Robot].done }
	return slices.ContainsFunc(c.slots, func(r *robot) bool {
		return slices.ContainsFunc(r.route[r.released:], func(t schedule.Task) bool { return slices.ContainsFunc(t.After, unfinished) })
	})
}

func (c *Coordinator) publishTimetable() {
	if c.summary.Number == 0 || !c.restamp && !c.drifted() {
		return
	}
	// Robots that are out of step with the plan may get through crossings sooner in another order.
	c.improvable = c.improvable || !c.restamp && c.job == nil && c.config.Motion == planner.Free && c.now-c.adoptedAt >= reorderPeriod && c.someoneWaits()
	progress := make([]schedule.Progress, len(c.slots))
	var wait time.Duration
	for slot, r := range c.slots {
		progress[slot] = schedule.Progress{Done: r.done, Pose: geom.Pose{Point: r.spot(), Yaw: r.pose.Yaw}, FinalYaw: r.finalYaw(), Speed: r.speed, Limits: r.limits(), Stopover: c.stopover(r)}
		if r.halted {
			progress[slot] = schedule.Progress{Done: len(r.route), Pose: r.pose}
		}
		if c.starting {
			wait = max(wait, r.restingSince+c.config.SettleTime-c.now)
		}
	}
	times := c.schedule.Time(progress, c.config.Limits)
	c.stamps = stamps{finish: times.Finish, epoch: c.now + wait, stampedAt: c.now}
	c.out.Timetable = &Timetable{Summary: c.summary, Start: c.hostTime + wait}
	for slot, r := range c.slots {
		if !r.gone {
			c.out.Timetable.Paths = append(c.out.Timetable.Paths, Path{r.name, times.Paths[slot]})
		}
	}
}
