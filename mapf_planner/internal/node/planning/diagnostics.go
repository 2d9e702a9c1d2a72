//go:build ros

package planning

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"time"

	"mapf_planner/mapf_planner/dispatch"
	"mapf_planner/mapf_planner/fleet"
	"mapf_planner/mapf_planner/internal/node"
	"mapf_planner/mapf_planner/internal/ros/msgs"
)

type health struct {
	diagnostics              *node.Diagnostics
	lastPlan                 fleet.Summary
	longestSolve, totalSolve time.Duration
}

func (h *health) notePlan(s fleet.Summary) {
	h.lastPlan, h.longestSolve, h.totalSolve = s, max(h.longestSolve, s.SolveTime), h.totalSolve+s.SolveTime
}

func (n *plannerNode) inputHealth() msgs.DiagnosticStatus {
	s := msgs.DiagnosticStatus{Name: "inputs", Message: "all present"}
	if missing := n.waitingFor(); missing != "" {
		s.Level, s.Message = msgs.LevelWarn, "waiting for "+missing
	}
	if why := n.refusedInput(); why != "" {
		s.Level, s.Message = msgs.LevelError, "a map was refused: "+why
	}
	return s
}

func (n *plannerNode) robotHealth() msgs.DiagnosticStatus {
	var troubles []msgs.KeyValue
	for _, r := range n.status.Robots {
		if r.State == dispatch.Queued {
			r.Reason = ""
		}
		if reason := cmp.Or(n.robots.ByName[r.Name].poseProblem, r.Reason, n.robots.ByName[r.Name].overlap); reason != "" || r.State == fleet.Unlocated {
			troubles = append(troubles, msgs.KeyValue{Key: r.Name, Value: string(r.State) + ": " + cmp.Or(reason, "it has sent no pose")})
		}
	}
	return node.RobotHealth(troubles, len(n.status.Robots))
}

func (n *plannerNode) solverHealth() msgs.DiagnosticStatus {
	plans := n.lastPlan.Number
	if plans == 0 {
		return msgs.DiagnosticStatus{Name: "solver", Message: "no plan yet"}
	}
	seconds := func(d time.Duration) string { return strconv.FormatFloat(d.Seconds(), 'f', 4, 64) }
	return msgs.DiagnosticStatus{Name: "solver", Message: describe(n.lastPlan), Values: []msgs.KeyValue{
		{Key: "plans", Value: strconv.Itoa(plans)},
		{Key: "last_solve_time", Value: seconds(n.lastPlan.SolveTime)},
		{Key: "mean_solve_time", Value: seconds(n.totalSolve / time.Duration(plans))},
		{Key: "longest_solve_time", Value: seconds(n.longestSolve)},
	}}
}

func (n *plannerNode) workHealth() msgs.DiagnosticStatus {
	f, queued, longest := n.fleet.Figures(), 0, 0
	var queues []msgs.KeyValue
	for _, q := range f.Queues {
		queued, longest = queued+len(q.Robots), max(longest, len(q.Robots))
		queues = append(queues, msgs.KeyValue{Key: fmt.Sprint("queue at ", q.Station), Value: fmt.Sprint(len(q.Robots), ": ", strings.Join(q.Robots, ", "))})
	}
	return msgs.DiagnosticStatus{Name: "work", Message: fmt.Sprintf("%.0f goals an hour, %d robots queued", f.GoalsPerHour, queued), Values: append([]msgs.KeyValue{
		{Key: "goals_reached", Value: strconv.Itoa(f.Goals)},
		{Key: "goals_per_hour", Value: fmt.Sprintf("%.1f", f.GoalsPerHour)},
		{Key: "mean_waiting_time", Value: fmt.Sprintf("%.1f", f.MeanWait.Seconds())},
		{Key: "longest_waiting_time", Value: fmt.Sprintf("%.1f", f.LongestWait.Seconds())},
		{Key: "queued_robots", Value: strconv.Itoa(queued)},
		{Key: "longest_queue", Value: strconv.Itoa(longest)},
	}, queues...)}
}
