//go:build ros

package planning

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"time"

	"mapf_planner/mapf_planner/fleet"
	"mapf_planner/mapf_planner/internal/node"
	"mapf_planner/mapf_planner/internal/ros"
	"mapf_planner/mapf_planner/internal/ros/msgs"
)

type health struct {
	diagnostics              *ros.Publisher[msgs.DiagnosticArray]
	diagnosticsPace          node.Throttle
	lastPlan                 fleet.Summary
	longestSolve, totalSolve time.Duration
}

func (h *health) notePlan(s fleet.Summary) {
	h.lastPlan, h.longestSolve, h.totalSolve = s, max(h.longestSolve, s.SolveTime), h.totalSolve+s.SolveTime
}

func (n *plannerNode) publishDiagnostics() {
	if !n.diagnosticsPace.Due(time.Second) {
		return
	}
	statuses := []msgs.DiagnosticStatus{n.inputHealth(), n.robotHealth(), n.solverHealth()}
	for i := range statuses {
		statuses[i].Name, statuses[i].HardwareID = strings.TrimPrefix(n.host.Name(), "/")+": "+statuses[i].Name, "none"
	}
	n.diagnostics.Publish(msgs.DiagnosticArray{Header: n.host.Header(""), Status: statuses})
}

func (n *plannerNode) inputHealth() msgs.DiagnosticStatus {
	s := msgs.DiagnosticStatus{Name: "inputs", Message: "all present"}
	if missing := n.waitingFor(); missing != "" {
		s.Level, s.Message = msgs.LevelWarn, "waiting for "+missing
	}
	if n.mapError != "" {
		s.Level, s.Message = msgs.LevelError, "a map was refused: "+n.mapError
	}
	return s
}

func (n *plannerNode) robotHealth() msgs.DiagnosticStatus {
	s := msgs.DiagnosticStatus{Name: "robots"}
	for _, r := range n.status.Robots {
		if reason := cmp.Or(n.robots.ByName[r.Name].poseProblem, r.Reason); reason != "" || r.State == fleet.Unlocated {
			s.Level = msgs.LevelWarn
			s.Values = append(s.Values, msgs.KeyValue{Key: r.Name, Value: string(r.State) + ": " + cmp.Or(reason, "it has sent no pose")})
		}
	}
	s.Message = fmt.Sprintf("%d of %d need attention", len(s.Values), len(n.status.Robots))
	return s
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
