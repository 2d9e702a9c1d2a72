//go:build ros

package follower

import (
	"cmp"
	"errors"
	"time"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/drive"
	"mapf_planner/mapf_planner/internal/node"
	"mapf_planner/mapf_planner/internal/ros/msgs"
)

// velocityDriver steers a robot itself, through cmd_vel.
type velocityDriver struct {
	*followerNode
	name       string
	tracker    *node.Tracker
	controller drive.Controller
	guard      drive.Guard
	output     *commandTopic

	frame    string
	hasPath  bool
	lastStep time.Duration
	// zerosLeft is how many more stop commands to send. After them cmd_vel is left to others, such as a joystick.
	zerosLeft   int
	trouble     error
	troublePace node.Throttle
}

const (
	repeatedStops = 10
	troublePeriod = 5 * time.Second
	// restShare is how much of the safety margin a robot may rest beside its path. The planner allows half.
	restShare = 0.35
)

var (
	errNoPose = errors.New("it has no fresh pose; check pose_source and the robot's driver")
	errLost   = errors.New("it is far from its released path; check that the planner and the follower see the same pose")
	errHeld   = errors.New("its pose does not follow its commands, so it only gets a slight turn now and then; " +
		"check its safety stop, its motors and its odometry")
)

func (n *followerNode) newVelocityDriver(name string, w *node.Wiring) *velocityDriver {
	d := &velocityDriver{followerNode: n, name: name, tracker: n.locator.Track(name, w), output: n.newCommandTopic(name, w)}
	d.guard.Law = &d.controller
	return d
}

func (d *velocityDriver) follow(frame string, path []geom.Pose) {
	d.frame, d.hasPath = frame, len(path) > 0
	d.guard.SetPath(path)
}

func (d *velocityDriver) limit(speeds map[geom.Point]float64) { d.controller.SetSpeedLimits(speeds) }

func (d *velocityDriver) tick() {
	d.output.match()
	period, now := time.Duration(float64(time.Second)/d.settings.rate), d.host.Now()
	// Steps fall on whole periods, so that a fleet's commands go out in one batch.
	if d.frame == "" || now/period == d.lastStep/period {
		return
	}
	command, trouble := d.steer(min(max(now-d.lastStep, 0), 2*period))
	d.lastStep = now
	d.report(trouble)
	if command != (drive.Command{}) {
		d.zerosLeft = repeatedStops + 1
	}
	if d.zerosLeft > 0 {
		d.zerosLeft--
		d.output.send(msgs.Twist{Linear: msgs.Vector{X: command.Speed}, Angular: msgs.Vector{Z: command.TurnRate}})
	}
}

func (d *velocityDriver) steer(step time.Duration) (drive.Command, error) {
	seen, err := d.tracker.Locate(d.frame, d.settings.poseTimeout)
	if seen == nil {
		d.guard.Stop()
		return drive.Command{}, cmp.Or(err, errNoPose)
	}
	body := d.settings.fleet.Body(d.name)
	d.controller.Limits, d.guard.Limits, d.controller.Tolerance = body.Limits, body.Limits, restShare*d.settings.fleet.Floor.SafetyMargin
	d.controller.Oblong, d.guard.Oblong = body.Footprint != nil, body.Footprint != nil
	command, lost := d.guard.Step(seen.Pose, step.Seconds())
	switch {
	case lost:
		err = errLost
	case d.guard.Held():
		err = errHeld
	}
	return command, err
}

// report logs a trouble when it begins and then now and again, as its text may hold an age.
func (d *velocityDriver) report(trouble error) {
	if !d.hasPath {
		trouble = nil
	}
	if trouble == nil {
		d.troublePace = node.Throttle{}
	} else if d.troublePace.Due(troublePeriod) {
		d.host.Warn("%s stands still: %v", d.name, trouble)
	}
	d.trouble = trouble
}

func (d *velocityDriver) problem() string {
	if d.trouble == nil {
		return ""
	}
	return d.trouble.Error()
}

func (d *velocityDriver) halt() bool {
	if d.zerosLeft > 0 {
		d.zerosLeft = 0
		d.output.send(msgs.Twist{})
		d.output.Flush(time.Now().Add(20 * time.Millisecond))
	}
	return true
}
