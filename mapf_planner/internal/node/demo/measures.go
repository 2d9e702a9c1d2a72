//go:build ros

package demo

import (
	"fmt"
	"math"
	"os"
	"text/tabwriter"
	"time"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/node/convert"
	"mapf_planner/mapf_planner/internal/ros/msgs"
	"mapf_planner/mapf_planner/internal/sim/audit"
	"mapf_planner/mapf_planner/schedule"
)

type measures struct {
	sent, replaced, reached int
	// halts counts the releases that the planner had to withdraw.
	halts int
	// tripTime sums, over the goals reached, the time since their robots set out.
	tripTime time.Duration
	// latencies run from a goal's sending to a plan that leads to it. Both lists are in seconds of wall time.
	latencies, solveTimes []float64
	lastPlan              uint32
	failure               error
}

func (n *demoNode) record(r *robot, m *msgs.Odometry) {
	w := schedule.Waypoint{Pose: m.Pose.Pose.Planar(), Time: m.Header.Stamp.Duration().Seconds()}
	if geom.Finite(w.X, w.Y, w.Yaw) && (len(r.Waypoints) == 0 || w.Time > r.Waypoints[len(r.Waypoints)-1].Time) {
		r.Waypoints = append(r.Waypoints, w)
		n.noteStop(r, w.Point, m.Header.Stamp.Duration())
	}
}

func (n *demoNode) takePlan(plan *msgs.Plan) {
	if n.lastPlan == 0 {
		printPlan(plan)
	}
	if plan.Number != n.lastPlan {
		n.lastPlan, n.solveTimes = plan.Number, append(n.solveTimes, plan.SolveTime)
	}
	for _, p := range plan.Paths {
		r, poses := n.robots.ByName[p.Robot], p.Path.Poses
		if r != nil && r.goal != nil && !r.sentAt.IsZero() && len(poses) > 0 && poses[len(poses)-1].Pose.Planar().Distance(*r.goal) < 1e-6 {
			n.latencies, r.sentAt = append(n.latencies, time.Since(r.sentAt).Seconds()), time.Time{}
		}
	}
}

func printPlan(plan *msgs.Plan) {
	const mostRows = 20
	table := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "\nThe first plan costs %d steps (lower bound %d) and took %.1f ms.\n", plan.Cost, plan.LowerBound, 1000*plan.SolveTime)
	fmt.Fprintln(table, "robot\twaypoints\tlength\tgoal\tdue after")
	for _, p := range plan.Paths[:min(len(plan.Paths), mostRows)] {
		poses, err := convert.Poses(&p.Path)
		if err != nil || len(poses) == 0 {
			continue
		}
		length, last := 0.0, len(poses)-1
		for i := range last {
			length += poses[i].Distance(poses[i+1].Point)
		}
		due := p.Path.Poses[last].Header.Stamp.Duration() - plan.Header.Stamp.Duration()
		fmt.Fprintf(table, "%s\t%d\t%.1f m\t%v\t%.1f s\n", p.Robot, len(poses), length, poses[last].Point, due.Seconds())
	}
	fmt.Fprintln(table)
	_ = table.Flush()
}

// checkGaps ends the run early if robots overlap. The summary is more exact.
func (n *demoNode) checkGaps() {
	for i, a := range n.robots.All {
		p := a.Waypoints[len(a.Waypoints)-1]
		for _, b := range n.robots.All[:i] {
			if q := b.Waypoints[len(b.Waypoints)-1]; p.Time == q.Time && p.Distance(q.Point) < a.Radius+b.Radius {
				n.fail(fmt.Errorf("contact: %s touches %s at %v", a.Name, b.Name, p.Point))
			}
		}
	}
}

// leastGaps returns how near robots' edges came to each other and to obstacles, up to a metre.
func (n *demoNode) leastGaps() (toRobots, toObstacles float64) {
	toRobots, toObstacles = 1, 1
	for i, a := range n.robots.All {
		for _, b := range n.robots.All[:i] {
			toRobots = min(toRobots, audit.Closest(a.Waypoints, b.Waypoints)-a.Radius-b.Radius)
		}
		toObstacles = audit.Gap(n.fleet.Settings.Body(a.Name).On(n.floor.WithoutKeepOut()), a.Waypoints, toObstacles)
	}
	return toRobots, toObstacles
}

// heldFor returns how long the held robot stayed within a centimetre of where it was let go.
func (n *demoNode) heldFor() float64 {
	if n.releasedAt == 0 {
		return 0
	}
	var place *schedule.Waypoint
	since := math.Inf(1)
	for k := len(n.held.Waypoints) - 1; k >= 0 && n.held.Waypoints[k].Time >= n.heldFrom.Seconds(); k-- {
		w := &n.held.Waypoints[k]
		if place == nil && w.Time <= n.releasedAt.Seconds() {
			place = w
		}
		if place != nil && w.Distance(place.Point) > 0.01 {
			break
		}
		since = w.Time
	}
	return max(n.releasedAt.Seconds()-since, 0)
}
