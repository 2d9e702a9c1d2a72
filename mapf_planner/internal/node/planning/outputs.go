//go:build ros

package planning

import (
	"fmt"
	"time"

	"mapf_planner/mapf_planner/dispatch"
	"mapf_planner/mapf_planner/fleet"
	"mapf_planner/mapf_planner/internal/node"
	"mapf_planner/mapf_planner/internal/node/convert"
	"mapf_planner/mapf_planner/internal/ros"
	"mapf_planner/mapf_planner/internal/ros/msgs"
)

type outputs struct {
	plans    *ros.Publisher[msgs.Plan]
	statuses *ros.Publisher[msgs.Status]
	tasks    *ros.Publisher[msgs.Tasks]

	status                    fleet.Status
	progress                  []dispatch.Progress
	statusChanged, hadClock   bool
	statusPace, complaintPace node.Throttle
}

const (
	statusPeriod    = 40 * time.Millisecond
	complaintPeriod = 5 * time.Second
)

// publishReleases sends the stops, or else the others.
func (n *plannerNode) publishReleases(releases []fleet.Release, stops bool) {
	for _, release := range releases {
		if r := n.robots.ByName[release.Robot]; r != nil && stops == (len(release.Poses) == 0) {
			if r.limited || release.SpeedLimits != nil {
				r.limits.Publish(convert.SpeedLimitsOf(n.header(), release.Poses, release.SpeedLimits))
			}
			r.stretch, r.limited = release.Poses, release.SpeedLimits != nil
			r.released.Publish(msgs.PathOf(n.header(), release.Poses))
		}
	}
}

// publish says nothing before it is on disk, except that robots are to stop.
func (n *plannerNode) publish(out dispatch.Commands) {
	n.publishReleases(out.Releases, true)
	n.save(out.Snapshot)
	n.publishReleases(out.Releases, false)
	if out.Progress != nil {
		n.progress = out.Progress
		n.tasks.Publish(convert.TasksOf(n.header(), n.progress))
	}
	n.publishActions(out)
	if out.Timetable != nil {
		n.publishTimetable(out.Timetable)
	}
	if out.Status != nil {
		n.status, n.statusChanged = *out.Status, true
	}
	if (n.statusChanged || n.hadClock != n.host.HasClock()) && n.statusPace.Due(statusPeriod) {
		n.statusChanged, n.hadClock = false, n.host.HasClock()
		n.publishStatus()
	}
	for _, notice := range out.Notices {
		if notice.Warning {
			n.host.Warn("%s", notice.Text)
		} else {
			n.host.Info("%s", notice.Text)
		}
	}
	if n.complaintPace.Due(complaintPeriod) {
		n.complain()
	}
}

func (n *plannerNode) publishTimetable(t *fleet.Timetable) {
	plan := msgs.Plan{
		Header: n.header(), Number: uint32(t.Number), Cost: uint32(t.Cost), LowerBound: uint32(t.LowerBound),
		Optimal: t.Optimal, SolveTime: t.SolveTime.Seconds(),
	}
	for _, p := range t.Paths {
		path := convert.TimedPath(plan.Header, t.Start, p.Waypoints)
		plan.Paths = append(plan.Paths, msgs.RobotPath{Robot: p.Robot, Path: path})
		r := n.robots.ByName[p.Robot]
		r.waypoints = p.Waypoints
		r.path.Publish(path)
	}
	n.plans.Publish(plan)
	if t.Number != n.lastPlan.Number {
		n.notePlan(t.Summary)
		n.host.Info("plan %d: %s", t.Number, describe(t.Summary))
	}
}

func describe(s fleet.Summary) string {
	if s.Cost == 0 && !s.Optimal {
		return fmt.Sprintf("made without the grid, in %.1f ms", s.SolveTime.Seconds()*1000)
	}
	quality := fmt.Sprint("lower bound ", s.LowerBound)
	if s.Optimal {
		quality = "optimal"
	}
	return fmt.Sprintf("cost %d, %s, in %.1f ms", s.Cost, quality, s.SolveTime.Seconds()*1000)
}

func (n *plannerNode) waitingFor() string {
	const clock = "a clock on /clock, as use_sim_time is on"
	switch {
	case n.host.HasClock():
		return n.status.WaitingFor
	case n.floor == nil:
		return clock + ", and " + n.status.WaitingFor
	}
	return clock
}

func (n *plannerNode) publishStatus() {
	status := msgs.Status{Header: n.header(), WaitingFor: n.waitingFor(), MapError: n.refusedInput(), Paused: n.status.Paused}
	for _, s := range n.status.Robots {
		r := msgs.RobotStatus{Robot: s.Name, State: string(s.State), Reason: s.Reason, WaitsFor: s.WaitsFor, Refusal: s.Refusal}
		if robot := n.robots.ByName[s.Name]; robot != nil && robot.poseProblem != "" {
			r.Reason = robot.poseProblem
		}
		if s.Goal != nil {
			r.HasGoal, r.Goal = true, convert.GoalPose(*s.Goal)
		}
		status.Robots = append(status.Robots, r)
	}
	n.statuses.Publish(status)
}

// complain logs what is missing, for as long as it is.
func (n *plannerNode) complain() {
	if missing := n.waitingFor(); missing != "" {
		n.host.Info("waiting for %s", missing)
	}
	for _, r := range n.robots.All {
		if r.poseProblem != "" {
			n.host.Warn("%s cannot be located: %s", r.name, r.poseProblem)
			return
		}
	}
}
