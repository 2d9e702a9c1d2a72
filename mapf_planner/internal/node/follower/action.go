//go:build ros

package follower

import (
	"crypto/rand"
	"fmt"
	"slices"
	"time"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/drive"
	"mapf_planner/mapf_planner/internal/node"
	"mapf_planner/mapf_planner/internal/ros"
	"mapf_planner/mapf_planner/internal/ros/msgs"
)

// actionDriver hands a robot's released path to Nav2's FollowPath action. A
// longer release is sent as a new goal: the controller server takes that as a
// new path for the running one, and does not stop.
type actionDriver struct {
	*followerNode
	name    string
	sends   *ros.Client[msgs.SendGoalRequest, msgs.SendGoalResponse]
	results *ros.Client[msgs.GetResultRequest, msgs.GetResultResponse]
	cancels *ros.Client[msgs.CancelGoalRequest, msgs.CancelGoalResponse]

	frame string
	path  []geom.Pose
	// current is the goal that carries path. If due, one is to be sent from sendAt on.
	current msgs.GoalID
	due     bool
	sendAt  time.Time
	// running holds the goals that the server may be driving.
	running    []msgs.GoalID
	cancelPace node.Throttle
	// trouble was the last to be logged. It is over if a goal was accepted since.
	trouble  string
	accepted bool
}

const (
	retryDelay   = time.Second
	answerWait   = 2 * time.Second
	cancelPeriod = 200 * time.Millisecond
	// maxRunning forgets old goals whose results were lost.
	maxRunning = 8
)

func (n *followerNode) newActionDriver(name string, w *node.Wiring) *actionDriver {
	action := name + "/follow_path/_action/"
	return &actionDriver{
		followerNode: n, name: name,
		sends:   node.Connect[msgs.SendGoalRequest, msgs.SendGoalResponse](w, action+"send_goal"),
		results: node.Connect[msgs.GetResultRequest, msgs.GetResultResponse](w, action+"get_result"),
		cancels: node.Connect[msgs.CancelGoalRequest, msgs.CancelGoalResponse](w, action+"cancel_goal"),
	}
}

func (d *actionDriver) follow(frame string, path []geom.Pose) {
	// A release that has only lost the part already driven needs no new goal.
	same := len(path) > 0 && len(d.path) > 0 && frame == d.frame && path[len(path)-1] == d.path[len(d.path)-1]
	if d.frame, d.path = frame, path; !same {
		d.current, d.due, d.sendAt = msgs.GoalID{}, len(path) > 0, time.Time{}
	}
}

func (d *actionDriver) tick() {
	switch {
	case len(d.path) == 0:
		d.cancelRunning()
	case !d.sends.Ready() || !d.results.Ready():
		// A server that comes back has forgotten its goal.
		d.due = true
		d.complain("its follow_path action has no server: start Nav2's controller_server")
	case d.due && time.Now().After(d.sendAt):
		d.send()
	}
}

func (d *actionDriver) send() {
	var id msgs.GoalID
	if _, err := rand.Read(id.UUID[:]); err != nil {
		d.retry(id, err.Error())
		return
	}
	goal := d.settings.goal
	// With no stamp Nav2 takes its latest transform, so its clock need not agree with ours.
	goal.Path = msgs.PathOf(msgs.Header{FrameID: d.frame}, drive.Stretch(d.path))
	d.current, d.sendAt = id, time.Now().Add(answerWait)
	d.running = append(d.running[max(len(d.running)-maxRunning, 0):], id)
	d.sends.Call(msgs.SendGoalRequest{GoalID: id, Goal: goal}, func(answer *msgs.SendGoalResponse) {
		if !answer.Accepted {
			d.forget(id)
			d.retry(id, "Nav2 rejected its path: check that the controller_server is active")
			return
		}
		d.due, d.accepted = d.due && id != d.current, true
		d.results.Call(msgs.GetResultRequest{GoalID: id}, func(r *msgs.GetResultResponse) { d.ended(id, r) })
	})
}

func (d *actionDriver) ended(id msgs.GoalID, r *msgs.GetResultResponse) {
	if d.forget(id); r.Status == msgs.GoalSucceeded {
		d.trouble = ""
	} else {
		d.retry(id, fmt.Sprintf("Nav2 gave up its path (status %d, error %d %.200q)", r.Status, r.Result.ErrorCode, r.Result.ErrorMsg))
	}
}

// retry ignores a goal that a newer one has replaced, which Nav2 reports as aborted.
func (d *actionDriver) retry(id msgs.GoalID, why string) {
	if id == d.current {
		d.due, d.sendAt = true, time.Now().Add(retryDelay)
		d.complain(why)
	}
}

func (d *actionDriver) complain(trouble string) {
	if d.accepted = false; trouble != d.trouble {
		d.trouble = trouble
		d.host.Warn("%s waits and will try again: %s", d.name, trouble)
	}
}

func (d *actionDriver) problem() string {
	if d.accepted || len(d.path) == 0 {
		return ""
	}
	return d.trouble
}

func (d *actionDriver) forget(id msgs.GoalID) {
	d.running = slices.DeleteFunc(d.running, func(other msgs.GoalID) bool { return other == id })
}

// cancelRunning repeats until the goals have ended: a cancel can overtake its goal.
func (d *actionDriver) cancelRunning() {
	if len(d.running) == 0 || !d.cancelPace.Due(cancelPeriod) || !d.cancels.Ready() {
		return
	}
	for _, id := range d.running {
		var request msgs.CancelGoalRequest
		request.GoalInfo.GoalID = id
		d.cancels.Call(request, func(*msgs.CancelGoalResponse) {})
	}
}

func (d *actionDriver) halt() bool {
	d.follow(d.frame, nil)
	d.cancelRunning()
	return len(d.running) == 0
}

// limit does nothing: easing off is a matter of comfort.
func (d *actionDriver) limit(map[geom.Point]float64) {}
