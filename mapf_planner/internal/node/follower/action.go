//go:build ros

package follower

import (
	"cmp"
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

type (
	pathRequest   = msgs.SendGoalRequest[msgs.FollowPathGoal]
	pathAnswer    = msgs.SendGoalResponse[msgs.FollowPathGoal]
	resultRequest = msgs.GetResultRequest[msgs.FollowPathGoal]
	pathResult    = msgs.GetResultResponse[msgs.FollowPathGoal, msgs.Nav2Result]
)

// actionDriver hands a robot's released path to Nav2's FollowPath action, again
// and again until the robot's own pose is at its end. The controller server
// takes a new goal as a new path for the running one, and does not stop.
type actionDriver struct {
	*followerNode
	name    string
	tracker *node.Tracker
	review  *settingsReview
	sends   *ros.Client[pathRequest, pathAnswer]
	results *ros.Client[resultRequest, pathResult]
	cancels *ros.Client[msgs.CancelGoalRequest, msgs.CancelGoalResponse]

	frame string
	path  []geom.Pose
	attempt
	// running holds the goals that the server may be driving.
	running    []msgs.GoalID
	cancelPace node.Throttle
	// trouble is the robot's present one, and logged the last in the log.
	trouble, logged string
}

// attempt is what has been done to reach the end of the present path.
type attempt struct {
	// current is the last goal that was sent.
	current  msgs.GoalID
	sendPace node.Throttle
	// stoppedShort is where the robot stood when Nav2 first took it to have arrived, if it had not.
	stoppedShort *geom.Point
	arrived      bool
}

const (
	// sendPeriod is that of Nav2's own behaviour trees. It also mends a goal or a result that was lost.
	sendPeriod   = time.Second
	cancelPeriod = 200 * time.Millisecond
	// maxRunning forgets old goals whose results were lost.
	maxRunning = 8
)

func (n *followerNode) newActionDriver(name string, w *node.Wiring) *actionDriver {
	action := name + "/follow_path/_action/"
	return &actionDriver{
		followerNode: n, name: name, tracker: n.locator.Track(name, w), review: n.newSettingsReview(name, w),
		sends:   node.Connect[pathRequest, pathAnswer](w, action+"send_goal"),
		results: node.Connect[resultRequest, pathResult](w, action+"get_result"),
		cancels: node.Connect[msgs.CancelGoalRequest, msgs.CancelGoalResponse](w, action+"cancel_goal"),
	}
}

func (d *actionDriver) follow(frame string, path []geom.Pose) {
	// A release that has only lost the part already driven needs no new goal.
	same := len(path) > 0 && len(d.path) > 0 && frame == d.frame && path[len(path)-1] == d.path[len(d.path)-1]
	if d.frame, d.path = frame, path; !same {
		d.attempt, d.trouble = attempt{}, ""
	}
}

func (d *actionDriver) tick() {
	d.review.tick()
	switch {
	case len(d.path) == 0:
		d.cancelRunning()
	case d.arrived:
	case !d.sends.Ready() || !d.results.Ready():
		d.complain("its follow_path action has no server: start Nav2's controller_server")
	case d.sendPace.Due(sendPeriod):
		d.send()
	}
}

func (d *actionDriver) locate() (geom.Point, error) {
	seen, err := d.tracker.Locate(d.frame, d.settings.poseTimeout)
	if seen == nil {
		return geom.Point{}, cmp.Or(err, errNoPose)
	}
	return seen.Pose.Point, nil
}

func (d *actionDriver) stretch() []geom.Pose {
	path := d.path
	if d.stoppedShort != nil {
		path = drive.Overshoot(path, *d.stoppedShort, d.margin().Overshoot())
	}
	path = drive.Stretch(path)
	if at, err := d.locate(); err == nil {
		return drive.Ahead(path, at)
	}
	return path
}

func (d *actionDriver) send() {
	var id msgs.GoalID
	if _, err := rand.Read(id.UUID[:]); err != nil {
		d.complain(err.Error())
		return
	}
	goal := d.settings.goal
	// With no stamp Nav2 takes its latest transform. So the goal does not drift
	// with the odometry, and Nav2's clock need not agree with ours.
	goal.Path = msgs.PathOf(msgs.Header{FrameID: d.frame}, d.stretch())
	d.current = id
	d.running = append(d.running[max(len(d.running)-maxRunning, 0):], id)
	d.sends.Call(pathRequest{GoalID: id, Goal: goal}, func(answer *pathAnswer) {
		if !answer.Accepted {
			d.forget(id)
			d.complain("Nav2 rejected its path: check that the controller_server is active")
			return
		}
		d.results.Call(resultRequest{GoalID: id}, func(r *pathResult) { d.ended(id, r) })
	})
}

func (d *actionDriver) ended(id msgs.GoalID, r *pathResult) {
	d.forget(id)
	switch {
	case id != d.current:
		// A newer goal has replaced it, which Nav2 reports as aborted. So Nav2 was driving.
		d.trouble = ""
	case r.Status == msgs.GoalSucceeded:
		d.checkArrival()
	default:
		d.complain(fmt.Sprintf("Nav2 gave up its path (status %d, error %d %.200q)", r.Status, r.Result.ErrorCode, r.Result.ErrorMsg))
	}
}

// checkArrival does not take Nav2's word: its tolerance may be wider than the
// planner's, and the localiser may have corrected the pose since.
func (d *actionDriver) checkArrival() {
	at, err := d.locate()
	switch arrival := d.margin().Arrival(); {
	case err != nil:
		d.complain("the follower cannot tell whether it has arrived, as it has no fresh pose: give it the planner's pose_source")
	case at.Distance(d.path[len(d.path)-1].Point) <= arrival:
		d.arrived, d.trouble, d.logged = true, "", ""
	case d.stoppedShort == nil:
		d.stoppedShort, d.sendPace = &at, node.Throttle{}
	default:
		d.stoppedShort = &at
		d.complain(fmt.Sprintf("Nav2 stops more than %.3g m from the end of its path: lower its goal checker's xy_goal_tolerance, or raise safety_margin", arrival))
	}
}

func (d *actionDriver) complain(trouble string) {
	if d.trouble = trouble; trouble != d.logged {
		d.logged = trouble
		d.host.Warn("%s waits and will try again: %s", d.name, trouble)
	}
}

func (d *actionDriver) problem() string { return cmp.Or(d.trouble, d.review.advice) }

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
