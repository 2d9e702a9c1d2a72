//go:build ros

package planning

import (
	"cmp"
	"encoding/hex"
	"errors"
	"strings"
	"time"

	"mapf_planner/mapf_planner/dispatch"
	"mapf_planner/mapf_planner/internal/node"
	"mapf_planner/mapf_planner/internal/node/convert"
	"mapf_planner/mapf_planner/internal/ros"
	"mapf_planner/mapf_planner/internal/ros/msgs"
)

// The actions' names. With a goal's ID they make that of its task, which outlives the node.
const toPoseName, waypointsName = "navigate_to_pose", "follow_waypoints"

const feedbackPeriod = 200 * time.Millisecond

// actions is one robot's. Those that are not offered are nil.
type actions struct {
	toPose    *node.ActionServer[msgs.NavigateToPoseGoal, msgs.Nav2Result, msgs.NavigateToPoseFeedback]
	waypoints *node.ActionServer[msgs.FollowWaypointsGoal, msgs.FollowWaypointsResult, msgs.FollowWaypointsFeedback]
}

// offers says which actions the installed nav2_msgs has the types for.
type offers struct {
	toPose, waypoints bool
	feedbackPace      node.Throttle
}

func (n *plannerNode) chooseActions() {
	offered := func(name string, err error) bool {
		if err != nil && n.settings.actions {
			n.host.Info("the action %s is not offered: %v", name, err)
		}
		return err == nil && n.settings.actions
	}
	n.offers.toPose = offered(toPoseName, ros.Installed[msgs.SendGoalRequest[msgs.NavigateToPoseGoal]]())
	n.offers.waypoints = n.offers.toPose && offered(waypointsName, cmp.Or(
		ros.Installed[msgs.SendGoalRequest[msgs.FollowWaypointsGoal]](),
		ros.Installed[msgs.GetResultResponse[msgs.FollowWaypointsGoal, msgs.FollowWaypointsResult]]()))
}

func taskID(action string, id msgs.GoalID) string {
	return action + "/" + hex.EncodeToString(id.UUID[:])
}

// goalOf undoes taskID. The action is empty for a task that came another way.
func goalOf(task string) (action string, id msgs.GoalID) {
	action, digits, _ := strings.Cut(task, "/")
	if bytes, err := hex.DecodeString(digits); err != nil || copy(id.UUID[:], bytes) < len(id.UUID) {
		return "", id
	}
	return action, id
}

func (n *plannerNode) openActions(r *robot, w *node.Wiring) {
	canceller := func(action string) func(msgs.GoalID) {
		return func(id msgs.GoalID) {
			if r.held != nil && r.held.ID == taskID(action, id) {
				r.dropHeld(dispatch.Cancelled, nil)
			}
			n.fleet.CancelTask(r.name, taskID(action, id))
		}
	}
	if n.offers.toPose {
		r.actions.toPose = node.ServeAction[msgs.NavigateToPoseGoal, msgs.Nav2Result, msgs.NavigateToPoseFeedback](n.host, w, r.name+"/mapf/"+toPoseName,
			func(id msgs.GoalID, goal *msgs.NavigateToPoseGoal) {
				r.hold(&heldTask{Task: dispatch.Task{ID: taskID(toPoseName, id)}, stops: convert.Stops([]msgs.PoseStamped{goal.Pose}, "", 0)})
			}, canceller(toPoseName))
	}
	if n.offers.waypoints {
		r.actions.waypoints = node.ServeAction[msgs.FollowWaypointsGoal, msgs.FollowWaypointsResult, msgs.FollowWaypointsFeedback](n.host, w, r.name+"/mapf/"+waypointsName,
			func(id msgs.GoalID, goal *msgs.FollowWaypointsGoal) {
				task := dispatch.Task{ID: taskID(waypointsName, id), First: int(goal.GoalIndex), Repeats: int(goal.NumberOfLoops)}
				r.hold(&heldTask{Task: task, stops: convert.Stops(goal.Poses, "", n.settings.dwell)})
			}, canceller(waypointsName))
	}
}

// adopt answers for a goal that an earlier node accepted.
func (a actions) adopt(task string) {
	switch action, id := goalOf(task); {
	case action == toPoseName && a.toPose != nil:
		a.toPose.Adopt(id)
	case action == waypointsName && a.waypoints != nil:
		a.waypoints.Adopt(id)
	}
}

func (a actions) end(e dispatch.Ending, frame string) {
	result := func(code uint16) (r msgs.Nav2Result) {
		if e.Why != nil {
			r = msgs.Nav2Result{ErrorCode: code, ErrorMsg: e.Why.Error()}
		}
		return r
	}
	switch action, id := goalOf(e.ID); {
	case action == toPoseName && a.toPose != nil:
		a.toPose.End(id, e.Outcome == dispatch.Done, result(msgs.NavigateToPoseUnknown))
	case action == waypointsName && a.waypoints != nil:
		r := result(msgs.FollowWaypointsUnknown)
		whole := msgs.FollowWaypointsResult{ErrorCode: r.ErrorCode, ErrorMsg: r.ErrorMsg}
		if stop := new(dispatch.StopError); errors.As(e.Why, &stop) {
			index, pose := uint32(stop.Index), msgs.PoseStamped{Header: msgs.Header{FrameID: frame}, Pose: convert.GoalPose(e.Stops[stop.Index].Goal)}
			whole.MissedWaypoints = []msgs.MissedWaypoint{{
				Index: index, WaypointIndex: index, Goal: pose, WaypointPose: pose,
				WaypointStatus: msgs.WaypointFailed, ErrorCode: r.ErrorCode, ErrorMsg: stop.Err.Error(),
			}}
		}
		a.waypoints.End(id, e.Outcome == dispatch.Done, whole)
	}
}

func (a actions) flush() {
	if a.toPose != nil {
		a.toPose.Flush()
	}
	if a.waypoints != nil {
		a.waypoints.Flush()
	}
}

// abandon ends a robot's goals as its servers are about to close, so that no client waits for ever.
func (n *plannerNode) abandon(r *robot, why error) {
	r.dropHeld(dispatch.Cancelled, why)
	for _, p := range n.progress {
		if p.Robot == r.name {
			r.actions.end(dispatch.Ending{Task: dispatch.Task{ID: p.ID}, Outcome: dispatch.Cancelled, Why: why}, n.frame)
		}
	}
	r.actions.flush()
}

func (n *plannerNode) publishActions(out dispatch.Commands) {
	for _, e := range out.Endings {
		if r := n.robots.ByName[e.Robot]; r != nil {
			r.actions.end(e, n.frame)
		}
	}
	for _, r := range n.robots.All {
		r.actions.flush()
	}
	if !n.offers.feedbackPace.Due(feedbackPeriod) && out.Progress == nil {
		return
	}
	for _, p := range n.progress {
		if r := n.robots.ByName[p.Robot]; r != nil && r.pose != nil {
			n.sendFeedback(r, p)
		}
	}
}

func (n *plannerNode) sendFeedback(r *robot, p dispatch.Progress) {
	switch action, id := goalOf(p.ID); {
	case action == toPoseName && r.actions.toPose != nil:
		r.actions.toPose.Report(id, func(age time.Duration) msgs.NavigateToPoseFeedback {
			distance, left := n.fleet.Forecast(r.name)
			return msgs.NavigateToPoseFeedback{
				CurrentPose:    msgs.PoseStamped{Header: n.header(), Pose: msgs.PoseOf(*r.pose)},
				NavigationTime: msgs.TimeOf(age), EstimatedTimeRemaining: msgs.TimeOf(left), DistanceRemaining: float32(distance),
			}
		})
	case action == waypointsName && r.actions.waypoints != nil:
		r.actions.waypoints.Report(id, func(time.Duration) msgs.FollowWaypointsFeedback {
			return msgs.FollowWaypointsFeedback{CurrentWaypoint: uint32(p.Stop)}
		})
	}
}
