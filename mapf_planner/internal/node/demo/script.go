//go:build ros

package demo

import (
	"fmt"
	"slices"
	"time"

	"mapf_planner/mapf_planner/fleet"
	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/node/convert"
	"mapf_planner/mapf_planner/internal/ros/msgs"
	"mapf_planner/mapf_planner/internal/sim/scatter"
	"mapf_planner/mapf_planner/planner"
	"mapf_planner/mapf_planner/schedule"
)

// script is how far the run has got. Times are in ROS time.
type script struct {
	started, finished    bool
	began, lastArrival   time.Duration
	diverted             int
	held                 *robot
	heldFrom, releasedAt time.Duration
}

const (
	// From divertAt on, every other robot in turn gets a new goal on the way.
	divertAt     = 8 * time.Second
	divertPeriod = 2 * time.Second
	holdAt       = 10 * time.Second
	// braking is added to the hold, so that the robot stands for all of hold_time.
	braking = time.Second
)

func (n *demoNode) begin() {
	n.started, n.began, n.lastArrival = true, n.host.Now(), n.host.Now()
	message := msgs.Goals{Header: n.host.Header(frame)}
	for i, trip := range n.fleet.Trips {
		r := n.robots.All[i]
		if r.Waypoints = r.Waypoints[len(r.Waypoints)-1:]; trip.Goal != nil {
			message.Goals = append(message.Goals, n.assign(r, *trip.Goal))
		}
		if n.headFor(r, n.began); n.settings.stream > 0 {
			// The first plan, made from rest, is no part of a stream's latency.
			r.sentAt = time.Time{}
		}
	}
	n.goals.Publish(message)
}

func (n *demoNode) assign(r *robot, goal planner.Goal) msgs.RobotPose {
	if r.goal != nil {
		n.replaced++
	} else {
		r.setOut = n.host.Now()
	}
	n.sent++
	r.goal, r.sentAt = &goal.Point, time.Now()
	r.Goals = append(r.Goals, schedule.Waypoint{Pose: geom.Pose{Point: goal.Point}, Time: n.host.Now().Seconds()})
	return msgs.RobotPose{Robot: r.Name, Pose: convert.GoalPose(goal)}
}

func (n *demoNode) sendElsewhere(r *robot) {
	var taken []geom.Point
	for _, other := range n.robots.All {
		// The planner may not have heard of a robot's last goal yet.
		for _, goal := range other.Goals[max(len(other.Goals)-2, 0):] {
			taken = append(taken, goal.Point)
		}
	}
	if place, ok := scatter.Apart(n.places, taken, 1.01*n.floor.Settings.Spacing(), n.rng); ok {
		n.goals.Publish(msgs.Goals{Header: n.host.Header(frame), Goals: []msgs.RobotPose{n.assign(r, planner.Goal{Point: place})}})
	}
}

func (n *demoNode) direct() {
	now, robots := n.host.Now(), n.robots.All
	streaming := now-n.began < n.settings.stream && !n.isShift()
	for _, r := range robots {
		if n.hasArrived(r) {
			r.goal, n.lastArrival = nil, now
			n.reached, n.tripTime = n.reached+1, n.tripTime+now-r.setOut
		}
		if r.goal == nil && streaming {
			n.sendElsewhere(r)
		}
	}
	toDivert := n.settings.stream == 0 && !n.isShift() && 2*n.diverted < len(robots)
	if toDivert && now-n.began > divertAt+time.Duration(n.diverted)*divertPeriod {
		n.sendElsewhere(robots[2*n.diverted])
		n.diverted++
	}
	holding := n.holdOne(now)
	n.checkGaps()
	switch {
	case n.isShift() && n.watchShift(now):
	case n.isShift(), n.settings.stream > 0 && !streaming,
		!streaming && !toDivert && !holding && !slices.ContainsFunc(robots, func(r *robot) bool { return r.goal != nil }):
		n.finished = true
		n.host.Exit()
	case now-n.lastArrival > n.settings.patience:
		r := robots[max(slices.IndexFunc(robots, func(r *robot) bool { return r.goal != nil }), 0)]
		n.fail(fmt.Errorf("no robot has arrived for %v; %s is %s %s", n.settings.patience, r.Name, r.status.State, r.status.Reason))
	}
}

// hasArrived takes both the planner's word and the robot's own pose.
func (n *demoNode) hasArrived(r *robot) bool {
	return r.goal != nil && r.status.State == string(fleet.Arrived) && convert.Goal(r.status.Goal).Point == *r.goal &&
		r.Waypoints[len(r.Waypoints)-1].Distance(*r.goal) <= n.tolerance()
}

func (n *demoNode) tolerance() float64 { return max(n.floor.Settings.SafetyMargin/2, 0.02) }

// holdOne keeps one driving robot still for hold_time, and reports whether it is doing so.
func (n *demoNode) holdOne(now time.Duration) bool {
	if n.held == nil && n.settings.hold > 0 && now-n.began > holdAt {
		if i := slices.IndexFunc(n.robots.All, func(r *robot) bool { return r.status.State == string(fleet.Driving) }); i >= 0 {
			n.held, n.heldFrom = n.robots.All[i], now
			n.held.hold.Publish(msgs.Bool{Data: true})
			n.host.Info("holding %s still for %v", n.held.Name, n.settings.hold)
		}
	}
	if n.held != nil && n.releasedAt == 0 && now-n.heldFrom > n.settings.hold+braking {
		n.held.hold.Publish(msgs.Bool{})
		n.releasedAt = now
	}
	return n.held != nil && n.releasedAt == 0
}
