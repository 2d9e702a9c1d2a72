//go:build ros

package follower

import (
	"time"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/drive"
	"mapf_planner/mapf_planner/internal/node"
	"mapf_planner/mapf_planner/internal/ros"
	"mapf_planner/mapf_planner/internal/ros/msgs"
)

// velocityDriver steers a robot itself, through cmd_vel.
type velocityDriver struct {
	*followerNode
	name       string
	tracker    *node.Tracker
	controller drive.Controller
	send       func(msgs.Twist)
	flush      func(time.Time)

	frame   string
	hasPath bool
	pose    *geom.Pose
	// poseAge is in ROS time, counted in control steps so that a jump of the clock does no harm.
	poseAge, lastStep time.Duration
	// zerosLeft is how many more stop commands to send. After them cmd_vel is left to others, such as a joystick.
	zerosLeft int
	trouble   string
}

const repeatedStops = 10

func (n *followerNode) newVelocityDriver(name string, w *node.Wiring) *velocityDriver {
	d := &velocityDriver{followerNode: n, name: name, tracker: n.locator.Track(name, w)}
	if n.settings.stamped {
		p := node.Advertise[msgs.TwistStamped](w, name+"/cmd_vel", ros.Reliable)
		d.send, d.flush = func(t msgs.Twist) { p.Publish(msgs.TwistStamped{Header: n.host.Header(""), Twist: t}) }, p.Flush
	} else {
		p := node.Advertise[msgs.Twist](w, name+"/cmd_vel", ros.Reliable)
		d.send, d.flush = p.Publish, p.Flush
	}
	return d
}

func (d *velocityDriver) follow(frame string, path []geom.Pose) {
	if frame != d.frame {
		d.frame, d.pose = frame, nil
	}
	d.hasPath = len(path) > 0
	d.controller.SetPath(path)
}

func (d *velocityDriver) tick() {
	period, now := time.Duration(float64(time.Second)/d.settings.rate), d.host.Now()
	// Steps fall on whole periods, so that a fleet's commands go out in one batch.
	if d.frame == "" || now/period == d.lastStep/period {
		return
	}
	step := min(max(now-d.lastStep, 0), 2*period)
	d.lastStep, d.poseAge = now, d.poseAge+step
	seen, err := d.tracker.Next(d.frame)
	if seen != nil && geom.Finite(seen.Pose.X, seen.Pose.Y, seen.Pose.Yaw) {
		d.pose, d.poseAge = &seen.Pose, 0
	}
	command, trouble := d.steer(step)
	if trouble != d.trouble && trouble != "" && d.hasPath {
		if err != nil {
			d.host.Warn("%s cannot be located: %v", d.name, err)
		}
		d.host.Warn("%s stands still: %s", d.name, trouble)
	}
	if d.trouble = trouble; command != (drive.Command{}) {
		d.zerosLeft = repeatedStops + 1
	}
	if d.zerosLeft > 0 {
		d.zerosLeft--
		d.send(msgs.Twist{Linear: msgs.Vector{X: command.Speed}, Angular: msgs.Vector{Z: command.TurnRate}})
	}
}

func (d *velocityDriver) steer(step time.Duration) (command drive.Command, trouble string) {
	if d.pose == nil || d.poseAge > d.settings.poseTimeout {
		d.controller.Stop()
		return command, "it has no fresh pose; check pose_source and the robot's driver"
	}
	d.controller.Limits = d.settings.limits
	command, lost := d.controller.Step(*d.pose, step.Seconds())
	if lost {
		trouble = "it is far from its released path; check that the planner and the follower see the same pose"
	}
	return command, trouble
}

func (d *velocityDriver) halt() bool {
	if d.zerosLeft > 0 {
		d.zerosLeft = 0
		d.send(msgs.Twist{})
		d.flush(time.Now().Add(20 * time.Millisecond))
	}
	return true
}
