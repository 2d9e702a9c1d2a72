//go:build ros

package planning

import (
	"fmt"
	"time"

	"mapf_planner/mapf_planner/internal/node"
)

type sightings struct{ reviewPace node.Throttle }

// locate passes on only poses that can be trusted. Without them the coordinator stops the robot.
func (n *plannerNode) locate(r *robot) {
	seen, err := r.tracker.Locate(n.frame, n.settings.PoseTimeout)
	if seen != nil && seen.New {
		err = n.fleet.ReportPose(r.name, seen.Pose, n.host.Clock().Elapsed())
	}
	switch {
	case err != nil:
		if r.poseProblem == "" && r.pose != nil {
			n.host.Warn("%s cannot be located: %v", r.name, err)
		}
		n.statusChanged = n.statusChanged || r.poseProblem == ""
		r.poseProblem = err.Error()
	case seen != nil && seen.New:
		n.statusChanged = n.statusChanged || r.poseProblem != ""
		r.pose, r.poseProblem = &seen.Pose, ""
	}
}

// reviewPoses keeps the ages in the status current, and looks for robots that report one place.
func (n *plannerNode) reviewPoses() {
	if !n.reviewPace.Due(time.Second) {
		return
	}
	warned := false
	for i, r := range n.robots.All {
		n.statusChanged = n.statusChanged || r.poseProblem != ""
		r.radius = n.settings.Body(r.name).Radius
		overlap := overlapOf(r, n.robots.All[:i])
		if overlap != "" && r.overlap == "" && !warned {
			warned = true
			n.host.Warn("%s: %s", r.name, overlap)
		}
		r.overlap = overlap
	}
}

func overlapOf(r *robot, others []*robot) string {
	for _, other := range others {
		if r.pose != nil && other.pose != nil && r.poseProblem == "" && other.poseProblem == "" && r.pose.Distance(other.pose.Point) < r.radius+other.radius {
			return fmt.Sprintf("it overlaps %s, as they report places %.2f m apart. Most likely each odometry starts at zero and is not in the map's frame, "+
				"or a localiser has no initial pose; otherwise check robot_radius", other.name, r.pose.Distance(other.pose.Point))
		}
	}
	return ""
}
