//go:build ros

package follower

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/base/param"
	"mapf_planner/mapf_planner/internal/drive"
	"mapf_planner/mapf_planner/internal/node"
	"mapf_planner/mapf_planner/internal/node/convert"
	"mapf_planner/mapf_planner/internal/ros"
	"mapf_planner/mapf_planner/internal/ros/msgs"
	shared "mapf_planner/mapf_planner/internal/settings"
	"mapf_planner/mapf_planner/planner"
)

type settings struct {
	robots             []string
	fleetFile, backend string
	// Of fleet, the safety margin, the limits and the footprints are used.
	fleet       planner.Settings
	bodies      shared.Bodies
	poses       node.PoseSettings
	stamped     bool
	rate        float64
	poseTimeout time.Duration
	// goal holds the ids that go into each FollowPath goal.
	goal msgs.FollowPathGoal
}

func (s *settings) table() param.Table {
	return slices.Concat(s.poses.Table(), shared.Limits(&s.fleet.Limits), s.bodies.Table(s.robots), param.Table{
		{Name: "robots", Target: &s.robots, Help: "The robots to drive", Live: true},
		{Name: "fleet_file", Target: &s.fleetFile, Help: "Fleet file that gives defaults for robots and the speed limits"},
		{Name: "backend", Target: &s.backend, Help: "How robots are driven: cmd_vel or nav2"},
		{Name: "safety_margin", Target: &s.fleet.Floor.SafetyMargin, Help: "The planner's gap between robots, in metres", Live: true},
		{Name: "stamped_cmd_vel", Target: &s.stamped, Help: "Send TwistStamped rather than Twist. If it is not given, each robot gets the type that it takes"},
		{Name: "control_rate", Target: &s.rate, Help: "Commands per second"},
		{Name: "stale_pose_timeout", Target: &s.poseTimeout, Help: "Seconds without new odometry before a robot is stopped", Live: true},
		{Name: "controller_id", Target: &s.goal.ControllerID, Help: "Nav2's controller; empty if it has only one", Live: true},
		{Name: "goal_checker_id", Target: &s.goal.GoalCheckerID, Help: "Nav2's goal checker; empty if it has only one", Live: true},
		{Name: "progress_checker_id", Target: &s.goal.ProgressCheckerID, Help: "Nav2's progress checker; empty if it has only one", Live: true},
	})
}

func (s *settings) check() error {
	switch {
	case s.backend != "cmd_vel" && s.backend != "nav2":
		return fmt.Errorf("backend is %.60q: give cmd_vel or nav2", s.backend)
	case !(s.rate >= 5 && s.rate <= 200):
		return fmt.Errorf("control_rate is %g: give from 5 to 200 per second", s.rate)
	case s.poseTimeout <= 0:
		return fmt.Errorf("stale_pose_timeout is %g: give seconds above 0", s.poseTimeout.Seconds())
	}
	return cmp.Or(drive.CheckLimits(s.fleet.Limits), s.fleet.Check())
}

// Clone lets a change be tried without touching the settings in force.
func (s *settings) Clone() settings {
	clone := *s
	clone.bodies = s.bodies.Clone()
	return clone
}

// driver moves one robot.
type driver interface {
	pathDriver
	// limit replaces the speed limits, which are by the point that each leads to.
	limit(speeds map[geom.Point]float64)
}

// pathDriver is a driver that knows nothing of speed limits.
type pathDriver interface {
	// follow replaces the path. With none, the robot is to stop.
	follow(frame string, path []geom.Pose)
	tick()
	// halt stops the robot at once, and reports whether that is known to have reached it.
	halt() bool
	// problem says why the robot does not drive its path, or is empty.
	problem() string
}

type followerNode struct {
	host        *node.Host
	settings    settings
	locator     *node.Locator
	drivers     node.Roster[driver]
	diagnostics *node.Diagnostics
	// plannerMargin is nil unless the backend is nav2.
	plannerMargin *plannerMargin
}

// Start sets the node up.
func Start(h *node.Host) (node.Program, error) {
	n := &followerNode{host: h}
	n.drivers.Join, n.drivers.Leave = n.join, func(d driver) { d.halt() }
	s := settings{backend: "cmd_vel", fleet: planner.DefaultSettings(), poses: node.DefaultPoseSettings(), rate: 20, poseTimeout: 500 * time.Millisecond}
	var err error
	if file := h.Fleet(); file != nil {
		s.robots, s.fleet = file.Names(), file.Settings
	}
	s.bodies, s.fleet.Floor.CellSize = shared.BodiesOf(s.fleet), 0
	if n.settings, err = node.Declare(h, s, (*settings).table, n.change); err != nil {
		return nil, err
	}
	if len(n.settings.robots) == 0 {
		return nil, node.ErrNoRobots
	}
	if n.locator, err = node.NewLocator(h, n.settings.poses); err != nil {
		return nil, err
	}
	w := h.Wire()
	h.Period, n.diagnostics = 5*time.Millisecond, h.NewDiagnostics(w)
	if n.settings.backend == "nav2" {
		n.plannerMargin = newPlannerMargin(w)
	}
	return n, cmp.Or(w.Err, n.change(n.settings))
}

func (n *followerNode) change(next settings) error {
	if err := next.bodies.Apply(&next.fleet); err != nil {
		return err
	}
	if err := next.check(); err != nil {
		return err
	}
	if err := n.drivers.Set(n.host, next.robots); err != nil {
		return err
	}
	n.settings = next
	n.host.Info("driving %d robots through %s", len(next.robots), next.backend)
	return nil
}

func (n *followerNode) join(name string, w *node.Wiring) driver {
	var d driver
	if n.settings.backend == "nav2" {
		d = n.withSpeedLimit(n.newActionDriver(name, w), name, w)
	} else {
		d = n.newVelocityDriver(name, w)
	}
	node.Subscribe(w, name+"/mapf/speed_limits", ros.Latched, func(m *msgs.SpeedLimits) { d.limit(convert.SpeedLimits(m)) })
	node.Subscribe(w, name+"/mapf/released", ros.Latched, func(m *msgs.Path) {
		path, err := convert.Poses(m)
		if err != nil {
			n.host.Warn("%s stops, as its path is malformed: %v", name, err)
		}
		d.follow(cmp.Or(m.Header.Frame(), "map"), path)
	})
	return d
}

func (n *followerNode) Tick() {
	for _, d := range n.drivers.All {
		d.tick()
	}
	n.diagnostics.Publish(n.robotHealth)
}

func (n *followerNode) robotHealth() msgs.DiagnosticStatus {
	var troubles []msgs.KeyValue
	for i, d := range n.drivers.All {
		if problem := d.problem(); problem != "" {
			troubles = append(troubles, msgs.KeyValue{Key: n.settings.robots[i], Value: problem})
		}
	}
	return node.RobotHealth(troubles, len(n.drivers.All))
}

// haltWait is how long the node's exit waits for the robots to confirm their stop.
const haltWait = time.Second

// Stop halts every robot. Some drives keep to their last command for ever.
func (n *followerNode) Stop() error {
	ctx, done := context.WithTimeout(context.Background(), haltWait)
	defer done()
	halt := func() {
		confirmed := true
		for _, d := range n.drivers.All {
			confirmed = d.halt() && confirmed
		}
		if confirmed {
			done()
		}
	}
	halt()
	return n.host.Spin(ctx, n.host.Period, halt)
}
