//go:build ros

package planning

import (
	"fmt"
	"time"

	"mapf_planner/mapf_planner/internal/base/robotname"
	"mapf_planner/mapf_planner/internal/node/convert"
	"mapf_planner/mapf_planner/internal/ros/msgs"
)

// heldGoal is a goal as it was sent. It waits for the map's frame, and for a transform to it.
type heldGoal struct {
	pose       msgs.Pose
	frame      string
	firstTried time.Time
}

// transformWait lets the tf topics connect, which are only opened when first needed.
const transformWait = 2 * time.Second

func (r *robot) hold(header msgs.Header, pose msgs.Pose) {
	next := &heldGoal{pose: pose, frame: header.Frame()}
	// A sender that repeats its goal must still be told of a missing transform.
	if r.goal != nil && r.goal.frame == next.frame {
		next.firstTried = r.goal.firstTried
	}
	r.goal = next
}

func (n *plannerNode) takeGoals(m *msgs.Goals) {
	var unknown []string
	for _, goal := range m.Goals {
		name, _ := robotname.Clean(goal.Robot)
		if r := n.robots.ByName[name]; r != nil {
			r.hold(m.Header, goal.Pose)
		} else {
			unknown = append(unknown, goal.Robot)
		}
	}
	if len(unknown) > 0 {
		n.host.Warn("%d goals are for no known robot, such as %.100q: use names from the robots parameter", len(unknown), unknown[0])
	}
}

func (n *plannerNode) placeGoal(r *robot) {
	goal := r.goal
	if goal == nil {
		return
	}
	if goal.firstTried.IsZero() {
		goal.firstTried = time.Now()
	}
	pose, err := r.tracker.Transform(goal.pose, goal.frame, n.frame)
	switch {
	case err == nil:
		err = n.fleet.SetGoal(r.name, convert.Goal(pose))
	case time.Since(goal.firstTried) < transformWait:
		return
	default:
		err = n.fleet.RefuseGoal(r.name, fmt.Errorf("the goal %w", err))
	}
	if r.goal = nil; err != nil {
		n.host.Error("%v", err)
	}
}
