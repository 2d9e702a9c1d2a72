//go:build ros

package planning

import (
	"errors"
	"fmt"
	"time"

	"mapf_planner/mapf_planner/dispatch"
	"mapf_planner/mapf_planner/internal/base/robotname"
	"mapf_planner/mapf_planner/internal/node"
	"mapf_planner/mapf_planner/internal/node/convert"
	"mapf_planner/mapf_planner/internal/ros"
	"mapf_planner/mapf_planner/internal/ros/msgs"
)

// heldTask is a goal or a sequence as it was sent. It waits for the map's frame, and for transforms to it.
type heldTask struct {
	// Task gets its Stops from stops.
	dispatch.Task
	stops      []convert.Stop
	plain      bool
	firstTried time.Time
}

// transformWait lets the tf topics connect, which are only opened when first needed.
const transformWait = 2 * time.Second

func (n *plannerNode) openGoals(r *robot, w *node.Wiring) {
	node.Subscribe(w, r.name+"/mapf/goal", ros.Reliable, func(m *msgs.PoseStamped) { r.holdGoal(m.Header, m.Pose) })
	for topic, repeats := range map[string]int{"/mapf/goal_sequence": 0, "/mapf/patrol": dispatch.Forever} {
		node.Subscribe(w, r.name+topic, ros.Reliable, func(m *msgs.Path) {
			if len(m.Poses) == 0 {
				_ = n.cancelGoal(r.name)
			} else {
				r.hold(&heldTask{Task: dispatch.Task{Repeats: repeats}, stops: convert.Sequence(m, n.settings.dwell)})
			}
		})
	}
}

func (r *robot) holdGoal(header msgs.Header, pose msgs.Pose) {
	r.hold(&heldTask{stops: []convert.Stop{{Pose: pose, Frame: header.Frame()}}, plain: true})
}

func (r *robot) hold(next *heldTask) {
	// A sender that repeats its goal must still be told of a missing transform.
	if r.held != nil && len(r.held.stops) > 0 && len(next.stops) > 0 && r.held.stops[0].Frame == next.stops[0].Frame {
		next.firstTried = r.held.firstTried
	}
	r.dropHeld(dispatch.Replaced, errors.New("the robot was given another goal"))
	r.held = next
}

func (r *robot) dropHeld(outcome dispatch.Outcome, why error) {
	if r.held != nil {
		r.actions.end(dispatch.Ending{Task: r.held.Task, Outcome: outcome, Why: why}, "")
		r.held = nil
	}
}

func (n *plannerNode) cancelGoal(name string) error {
	if r := n.robots.ByName[name]; r != nil {
		r.dropHeld(dispatch.Cancelled, errors.New("the goal was cancelled"))
	}
	return n.fleet.Cancel(name)
}

func (n *plannerNode) takeGoals(m *msgs.Goals) {
	var unknown []string
	for _, goal := range m.Goals {
		name, _ := robotname.Clean(goal.Robot)
		if r := n.robots.ByName[name]; r != nil {
			r.holdGoal(m.Header, goal.Pose)
		} else {
			unknown = append(unknown, goal.Robot)
		}
	}
	if len(unknown) > 0 {
		n.host.Warn("%d goals are for no known robot, such as %.100q: use names from the robots parameter", len(unknown), unknown[0])
	}
}

func (n *plannerNode) placeGoal(r *robot) {
	held := r.held
	if held == nil {
		return
	}
	if held.firstTried.IsZero() {
		held.firstTried = time.Now()
	}
	task, err := n.transform(r, held)
	switch {
	case err == nil && held.plain:
		err = n.fleet.SetGoal(r.name, task.Stops[0].Goal)
	case err == nil:
		err = n.fleet.Assign(r.name, task)
	case time.Since(held.firstTried) < transformWait:
		return
	default:
		r.dropHeld(dispatch.Refused, err)
		err = n.fleet.RefuseGoal(r.name, err)
	}
	if r.held = nil; err != nil {
		n.host.Error("%v", err)
	}
}

func (n *plannerNode) transform(r *robot, held *heldTask) (dispatch.Task, error) {
	task := held.Task
	task.Stops = make([]dispatch.Stop, len(held.stops))
	// More are refused whatever they are.
	for i, stop := range held.stops[:min(len(held.stops), dispatch.MaxStops)] {
		pose, err := r.tracker.Transform(stop.Pose, stop.Frame, n.frame)
		if err != nil {
			return task, fmt.Errorf("the goal %w", err)
		}
		task.Stops[i] = dispatch.Stop{Goal: convert.Goal(pose), Dwell: stop.Dwell}
	}
	return task, nil
}
