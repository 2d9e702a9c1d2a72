//go:build ros

package planning

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"mapf_planner/mapf_planner/dispatch"
	"mapf_planner/mapf_planner/format"
	"mapf_planner/mapf_planner/internal/base/param"
	"mapf_planner/mapf_planner/internal/node"
	"mapf_planner/mapf_planner/internal/settings"
	"mapf_planner/mapf_planner/occupancy"
)

type parameters struct {
	dispatch.Config
	robots                        []string
	bodies                        settings.Bodies
	rules                         format.RuleFiles
	poses                         node.PoseSettings
	fleetFile, mapFile, stateFile string
	dwell                         time.Duration
	actions                       bool
}

func (s *parameters) table() param.Table {
	return slices.Concat(settings.Planning(&s.Settings), settings.Rules(&s.rules.KeepOut, &s.rules.Speed, &s.rules.Lanes, &s.rules.SpeedScale),
		s.poses.Table(), s.bodies.Table(s.robots), param.Table{
			{Name: "robots", Target: &s.robots, Help: "The robots' names, which prefix their topics", Live: true},
			{Name: "fleet_file", Target: &s.fleetFile, Help: "Fleet file that gives defaults for robots and the planning settings"},
			{Name: "map_file", Target: &s.mapFile, Help: "map_server file to load and publish on map"},
			{Name: "state_file", Target: &s.stateFile, Help: "File in which goals, queues and the pause outlive the node"},
			{Name: "queue_goals", Target: &s.QueueGoals, Help: "Let a goal that cannot be served yet wait, as sequences and actions do", Live: true},
			{Name: "keep_order", Target: &s.KeepOrder, Help: "Serve goals for one station in the order of sending, even if that leaves a gap", Live: true},
			{Name: "make_way_after", Target: &s.MakeWayAfter, Help: "Seconds for which a robot that is done keeps a station that another needs", Live: true},
			{Name: "dwell", Target: &s.dwell, Help: "Seconds at each stop of a sequence that comes on a topic or by an action", Live: true},
			{Name: "absent_after", Target: &s.AbsentAfter, Help: "Seconds after which a robot that was never seen counts as off the floor; 0 is never", Live: true},
			{Name: "actions", Target: &s.actions, Help: "Offer Nav2's two actions for each robot, where nav2_msgs is installed"},
			{Name: "release_horizon", Target: &s.ReleaseHorizon, Help: "How far ahead robots are released, in seconds at max_speed", Live: true},
			{Name: "stall_timeout", Target: &s.StallTimeout, Help: "Seconds without progress before others go round a robot", Live: true},
			{Name: "pose_timeout", Target: &s.PoseTimeout, Help: "Seconds without a pose before others go round a robot", Live: true},
			{Name: "settle_time", Target: &s.SettleTime, Help: "Seconds for which a stopped robot must be seen standing", Live: true},
			{Name: "path_tolerance", Target: &s.PathTolerance, Help: "Metres a robot may stray before it is stopped; 0 is safety_margin", Live: true},
		})
}

func (s *parameters) check() error {
	if s.dwell < 0 || s.dwell > dispatch.MaxDwell {
		return fmt.Errorf("dwell is %g: give seconds from 0 to %g", s.dwell.Seconds(), dispatch.MaxDwell.Seconds())
	}
	return s.Check()
}

// Clone lets a change be tried without touching the settings in force.
func (s *parameters) Clone() parameters {
	clone := *s
	clone.bodies = s.bodies.Clone()
	return clone
}

func (n *plannerNode) declare() error {
	defaults := parameters{Config: dispatch.DefaultConfig(), actions: true, poses: node.DefaultPoseSettings()}
	defaults.rules.SpeedScale = occupancy.DefaultSpeedScale()
	var err error
	if file := n.host.Fleet(); file != nil {
		defaults.Settings, defaults.robots, defaults.rules = file.Settings, file.Names(), file.Rules
	}
	defaults.bodies = settings.BodiesOf(defaults.Settings)
	if n.settings, err = node.Declare(n.host, defaults, (*parameters).table, n.change); err == nil && len(n.settings.robots) == 0 {
		return node.ErrNoRobots
	}
	return cmp.Or(err, n.settings.bodies.Apply(&n.settings.Settings), n.settings.check())
}

func (n *plannerNode) change(next parameters) error {
	if err := next.bodies.Apply(&next.Settings); err != nil {
		return err
	}
	rules, err := n.loadRules(n.settings.rules, next.rules)
	if err := cmp.Or(err, next.check()); err != nil {
		return err
	}
	if err := n.robots.Set(n.host, next.robots); err != nil {
		return err
	}
	if err := n.fleet.SetRobots(next.robots); err != nil {
		return err
	}
	sameRules := next.rules == n.settings.rules
	if n.settings = next; !sameRules {
		n.setRules(rules)
	}
	return n.fleet.SetConfig(next.Config)
}
