//go:build ros

package follower

import (
	"time"

	"mapf_planner/mapf_planner/internal/node"
	"mapf_planner/mapf_planner/internal/ros"
	"mapf_planner/mapf_planner/internal/ros/msgs"
)

// commandTopic is a robot's cmd_vel, as Twist or TwistStamped. A node cannot publish one topic with both types.
type commandTopic struct {
	*ros.Outlet
	send func(msgs.Twist)
	// other is the type that is not sent.
	other ros.Message

	host    *node.Host
	wiring  *node.Wiring
	name    string
	stamped bool
	fixed   bool
	pace    node.Throttle
}

const matchPeriod = 250 * time.Millisecond

func (n *followerNode) newCommandTopic(robot string, w *node.Wiring) *commandTopic {
	t := &commandTopic{host: n.host, wiring: w, name: robot + "/cmd_vel", stamped: n.settings.stamped, fixed: n.host.Given("stamped_cmd_vel")}
	t.open()
	return t
}

// open leaves the topic as it was, closed, if it fails.
func (t *commandTopic) open() {
	if !t.stamped {
		if p := node.Advertise[msgs.Twist](t.wiring, t.name, ros.Reliable); p != nil {
			t.Outlet, t.send, t.other = p.Outlet, p.Publish, msgs.TwistStamped{}
		}
	} else if p := node.Advertise[msgs.TwistStamped](t.wiring, t.name, ros.Reliable); p != nil {
		t.Outlet, t.other = p.Outlet, msgs.Twist{}
		t.send = func(twist msgs.Twist) { p.Publish(msgs.TwistStamped{Header: t.host.Header(""), Twist: twist}) }
	}
}

// match changes the type if only the other one is listened for.
func (t *commandTopic) match() {
	if t.fixed || !t.pace.Due(matchPeriod) || t.Listeners() > 0 || !t.OnlyWantedAs(t.other) {
		return
	}
	t.host.Info("%s is sent as %s, which its subscriber takes", t.name, t.other.ROSType())
	t.Close()
	t.stamped = !t.stamped
	if t.open(); t.wiring.Err != nil {
		t.fixed = true
		t.host.Error("%v: set stamped_cmd_vel", t.wiring.Err)
	}
}
