//go:build ros

package demo

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"time"

	"mapf_planner/mapf_planner/fleet"
	"mapf_planner/mapf_planner/format"
	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/base/param"
	"mapf_planner/mapf_planner/internal/node"
	"mapf_planner/mapf_planner/internal/node/convert"
	"mapf_planner/mapf_planner/internal/ros"
	"mapf_planner/mapf_planner/internal/ros/msgs"
	"mapf_planner/mapf_planner/internal/sim/scatter"
	"mapf_planner/mapf_planner/internal/sim/world"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/render"
)

const frame = "map"

type settings struct {
	fleetFile, mapFile, replay, animation, report string
	motion                                        string
	hold, stream, patience                        time.Duration
	seed                                          uint64
}

func (s *settings) table() param.Table {
	return param.Table{
		{Name: "fleet_file", Target: &s.fleetFile, Help: "Fleet file with the first goals"},
		{Name: "map_file", Target: &s.mapFile, Help: "map_server file to publish"},
		{Name: "motion", Target: &s.motion, Help: "The planner's motion, which must reach the new goals"},
		{Name: "hold_time", Target: &s.hold, Help: "Seconds for which one driving robot is held still"},
		{Name: "stream_time", Target: &s.stream, Help: "Seconds for which each robot that arrives gets a new goal, or a shift lasts"},
		{Name: "patience", Target: &s.patience, Help: "Seconds without an arrival after which the run has failed"},
		{Name: "seed", Target: &s.seed, Help: "Chooses the new goals"},
		{Name: "replay_file", Target: &s.replay, Help: "HTML replay to write"},
		{Name: "animation_file", Target: &s.animation, Help: "GIF animation to write"},
		{Name: "report_file", Target: &s.report, Help: "JSON summary to write"},
	}
}

type demoNode struct {
	host     *node.Host
	settings settings
	fleet    *format.Fleet
	floor    *occupancy.Floor
	places   []geom.Point
	rng      *rand.Rand
	robots   node.Roster[*robot]
	goals    *ros.Publisher[msgs.Goals]

	// alive is the wall time at which the run last had a clock that moved.
	alive      time.Time
	lastTick   time.Duration
	waitingFor string
	script
	measures
}

type robot struct {
	render.Track
	hold   *ros.Publisher[msgs.Bool]
	status msgs.RobotStatus
	// goal is nil once it is reached. sentAt is cleared when a plan leads to it.
	goal   *geom.Point
	sentAt time.Time
	// setOut is the ROS time at which the robot last went from having no goal to having one.
	setOut time.Duration
	rounds
}

// Start sets the node up.
func Start(h *node.Host) (node.Program, error) {
	n := &demoNode{host: h, alive: time.Now(), waitingFor: "the planner"}
	var err error
	if n.settings, err = node.Declare(h, settings{patience: 5 * time.Minute}, (*settings).table, nil); err != nil {
		return nil, err
	}
	if err := n.load(); err != nil {
		return nil, err
	}
	w := h.Wire()
	maps := node.Advertise[msgs.OccupancyGrid](w, "map", ros.Latched)
	n.goals = node.Advertise[msgs.Goals](w, "mapf/goals", ros.QoS{Depth: 100})
	node.Subscribe(w, "mapf/status", ros.QoS{Depth: 10, Latched: true}, n.takeStatus)
	node.Subscribe(w, "mapf/plan", ros.QoS{Depth: 10, Latched: true}, n.takePlan)
	node.Subscribe(w, "contacts", ros.QoS{Depth: 10, Latched: true}, func(m *msgs.String) { n.fail(errors.New("contact: " + m.Data)) })
	if w.Err != nil {
		return nil, w.Err
	}
	maps.Publish(convert.GridOf(h.Header(frame), n.floor.Map))
	n.robots.Join = n.join
	return n, n.robots.Set(h, n.fleet.Names())
}

func (n *demoNode) load() (err error) {
	if n.fleet = n.host.Fleet(); n.fleet == nil || n.settings.mapFile == "" {
		return errors.New("the parameters map_file and fleet_file are required")
	}
	m, warnings, err := format.LoadMap(n.settings.mapFile)
	if err != nil {
		return err
	}
	for _, warning := range warnings {
		n.host.Warn("%s", warning)
	}
	// The planner gives the warnings about these.
	rules, _, err := n.fleet.Rules.Load()
	if err != nil {
		return err
	}
	if n.floor, err = occupancy.NewFloorWithRules(m, n.fleet.Settings.Floor, rules); err != nil {
		return err
	}
	// New goals then suit every robot.
	n.floor = n.floor.Fitting(world.LargestRadius(n.fleet))
	n.rng = rand.New(rand.NewPCG(n.settings.seed, 1))
	n.places = scatter.PlacesFor(cmp.Or(n.settings.motion, n.fleet.Settings.Motion), n.floor, n.rng)
	return nil
}

func (n *demoNode) join(name string, w *node.Wiring) *robot {
	body := n.fleet.Settings.Body(name)
	r := &robot{Track: render.Track{Name: name, Radius: body.Radius, Footprint: body.Footprint}, hold: node.Advertise[msgs.Bool](w, name+"/hold", ros.Reliable)}
	r.Task = n.fleet.Tasks[name]
	node.Subscribe(w, name+"/odom", ros.QoS{Depth: 100, BestEffort: true}, func(m *msgs.Odometry) { n.record(r, m) })
	return r
}

func (n *demoNode) takeStatus(m *msgs.Status) {
	n.waitingFor = m.WaitingFor
	for _, status := range m.Robots {
		if r := n.robots.ByName[status.Robot]; r != nil {
			if status.State == string(fleet.Stopped) && r.status.State != status.State {
				n.halts++
				n.host.Warn("%s is halted: %s", r.Name, status.Reason)
			}
			r.status = status
		}
		if status.Refusal != "" {
			n.fail(fmt.Errorf("the goal of %s was refused: %s", status.Robot, status.Refusal))
		}
	}
}

// startWait is how long the other nodes, and Gazebo, may take to come up or to answer.
const startWait = 2 * time.Minute

func (n *demoNode) Tick() {
	if n.started && n.host.Now() != n.lastTick {
		n.alive, n.lastTick = time.Now(), n.host.Now()
	}
	switch {
	case time.Since(n.alive) > startWait:
		n.fail(fmt.Errorf("nothing has happened for %v; the planner waits for %q", startWait, n.waitingFor))
	case n.started:
		n.direct()
	case n.ready():
		n.begin()
	}
}

func (n *demoNode) ready() bool {
	for _, r := range n.robots.All {
		if r.status.State == "" || r.status.State != string(fleet.Idle) && !n.isShift() || len(r.Waypoints) == 0 {
			return false
		}
	}
	return n.waitingFor == "" && n.goals.Listeners() > 0 && n.host.HasClock()
}

func (n *demoNode) fail(err error) {
	if n.failure == nil {
		n.failure = err
	}
	n.host.Exit()
}
