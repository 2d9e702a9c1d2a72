//go:build ros

package demo

import (
	"cmp"
	"fmt"
	"time"

	"mapf_planner/mapf_planner/dispatch"
	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/schedule"
)

// shiftLength is for how long patrols are watched, unless stream_time says otherwise.
const shiftLength = 5 * time.Minute

// rounds is a robot's way through its sequence, by its own poses.
type rounds struct {
	dispatch.Task
	// made counts its stops, the last at madeAt. It has been at the next since thereAt, if that is not zero.
	made            int
	madeAt, thereAt time.Duration
}

func (r *rounds) next() *dispatch.Stop {
	if len(r.Stops) == 0 || r.Repeats != dispatch.Forever && r.made == (r.Repeats+1)*len(r.Stops) {
		return nil
	}
	return &r.Stops[r.made%len(r.Stops)]
}

// isShift is true if the fleet file has sequences. The planner runs those by itself, and the demo only watches.
func (n *demoNode) isShift() bool { return len(n.fleet.Tasks) > 0 }

func (n *demoNode) headFor(r *robot, now time.Duration) {
	if r.madeAt, r.thereAt = now, 0; r.next() != nil {
		r.Goals = append(r.Goals, schedule.Waypoint{Pose: geom.Pose{Point: r.next().Point}, Time: now.Seconds()})
		n.sent++
	}
}

// noteStop counts a stop once the robot has been there for the whole dwell.
func (n *demoNode) noteStop(r *robot, at geom.Point, now time.Duration) {
	stop := r.next()
	if stop == nil || !n.started || at.Distance(stop.Point) > n.tolerance()+r.Radius/4 {
		r.thereAt = 0
		return
	}
	if r.thereAt = cmp.Or(r.thereAt, now); now-r.thereAt >= stop.Dwell {
		r.made, n.reached, n.tripTime = r.made+1, n.reached+1, n.tripTime+r.thereAt-r.madeAt
		n.headFor(r, now)
	}
}

// watchShift reports whether the shift goes on.
func (n *demoNode) watchShift(now time.Duration) bool {
	open, endless := false, false
	for _, r := range n.robots.All {
		if r.next() != nil && now-r.madeAt > n.settings.patience+r.next().Dwell {
			n.fail(fmt.Errorf("%s has made no stop for %v; it is %s %s", r.Name, n.settings.patience, r.status.State, r.status.Reason))
		}
		open, endless = open || r.next() != nil || r.goal != nil, endless || r.Repeats == dispatch.Forever
	}
	return open && (!endless && n.settings.stream == 0 || now-n.began < cmp.Or(n.settings.stream, shiftLength))
}
