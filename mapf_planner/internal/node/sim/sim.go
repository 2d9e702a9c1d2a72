//go:build ros

package sim

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"time"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/drive"
	"mapf_planner/mapf_planner/internal/node"
	"mapf_planner/mapf_planner/internal/ros"
	"mapf_planner/mapf_planner/internal/ros/msgs"
	"mapf_planner/mapf_planner/internal/sim/kinematic"
)

const (
	step         = 25 * time.Millisecond
	stepsPerPose = 2
	// While a moving robot's command is older than overdue, the simulation runs
	// no faster than real time: a busy computer must not look like a slow follower.
	overdue = 75 * time.Millisecond
)

type simNode struct {
	host     *node.Host
	settings settings
	robots   node.Roster[*robot]
	clock    *ros.Publisher[msgs.Clock]
	gazebo   *gazebo
	steps    int
	stepped  time.Time
}

type robot struct {
	*kinematic.Robot
	name        string
	odometry    *ros.Publisher[msgs.Odometry]
	delayed     []msgs.Odometry
	measured    drive.Command
	commandedAt time.Duration
}

// Start sets the node up.
func Start(h *node.Host) (node.Program, error) {
	n, s := &simNode{host: h, stepped: time.Now()}, settings{speedUp: 1}
	var err error
	if file := h.Fleet(); file != nil {
		s.robots = file.Names()
		for _, trip := range file.Trips {
			s.starts = append(s.starts, trip.Start.X, trip.Start.Y, trip.Start.Yaw)
		}
	}
	if s, err = node.Declare(h, s, (*settings).table, n.change); err == nil && len(s.robots) == 0 {
		err = node.ErrNoRobots
	}
	if err = cmp.Or(err, n.change(s)); err != nil {
		return nil, err
	}
	if !s.noClock {
		if n.clock, err = ros.Advertise[msgs.Clock](h.Node, "/clock", ros.QoS{Depth: 1}); err != nil {
			return nil, err
		}
	}
	if s.socket != "" {
		if err := n.listenForGazebo(); err != nil {
			return nil, err
		}
	}
	h.Period, n.robots.Join = time.Millisecond, n.join
	h.Info("simulating %d robots", len(s.robots))
	return n, n.robots.Set(h, s.robots)
}

func (n *simNode) change(next settings) error {
	err := next.check()
	if err == nil {
		n.settings = next
	}
	return err
}

func (n *simNode) join(name string, w *node.Wiring) *robot {
	s := &n.settings
	i := slices.Index(s.robots, name)
	start := geom.At(s.starts[3*i], s.starts[3*i+1], s.starts[3*i+2])
	r := &robot{Robot: kinematic.New(start, s.faults, rand.New(rand.NewPCG(s.seed, uint64(i)))), name: name}
	r.odometry = node.Advertise[msgs.Odometry](w, name+"/odom", ros.Reliable)
	command := func(t *msgs.Twist) {
		r.Command(drive.Command{Speed: t.Linear.X, TurnRate: t.Angular.Z})
		r.commandedAt = n.elapsed()
	}
	if s.stamped {
		node.Subscribe(w, name+"/cmd_vel", ros.Sensor, func(m *msgs.TwistStamped) { command(&m.Twist) })
	} else {
		node.Subscribe(w, name+"/cmd_vel", ros.Sensor, command)
	}
	node.Subscribe(w, name+"/hold", ros.Reliable, func(m *msgs.Bool) { r.Held = m.Data })
	return r
}

func (n *simNode) elapsed() time.Duration { return time.Duration(n.steps) * step }

func (n *simNode) Tick() {
	speedUp := n.settings.speedUp
	if slices.ContainsFunc(n.robots.All, func(r *robot) bool { return r.Velocity != drive.Command{} && n.elapsed()-r.commandedAt > overdue }) {
		speedUp = min(speedUp, 1)
	}
	if time.Since(n.stepped).Seconds()*speedUp < step.Seconds() || n.gazebo != nil && n.gazebo.order == nil {
		return
	}
	// Time that was lost is not made up in a burst.
	wait := time.Duration(float64(step) / speedUp)
	if n.stepped = n.stepped.Add(wait); time.Since(n.stepped) > wait {
		n.stepped = time.Now()
	}
	n.steps++
	for _, r := range n.robots.All {
		r.Advance(step)
		r.measured = r.Velocity
	}
	if n.gazebo == nil {
		n.publish(n.elapsed())
	} else if err := n.gazebo.simulate(); err != nil {
		n.fail(err)
	}
}

func (n *simNode) publish(now time.Duration) {
	if n.settings.noClock {
		now = time.Duration(time.Now().UnixNano())
	}
	for _, r := range n.robots.All {
		if n.steps%stepsPerPose == 0 {
			r.measure(now)
		}
		for len(r.delayed) > 0 && r.delayed[0].Header.Stamp.Duration()+n.settings.poseDelay <= now {
			r.odometry.Publish(r.delayed[0])
			r.delayed = r.delayed[1:]
		}
	}
	if n.clock != nil {
		n.clock.Publish(msgs.Clock{Clock: msgs.TimeOf(now)})
	}
}

func (r *robot) measure(now time.Duration) {
	m := msgs.Odometry{Header: msgs.Header{Stamp: msgs.TimeOf(now), FrameID: "map"}, ChildFrameID: r.name + "/base_link"}
	m.Pose.Pose = msgs.PoseOf(r.Measure())
	m.Twist.Twist.Linear.X, m.Twist.Twist.Angular.Z = r.measured.Speed, r.measured.TurnRate
	r.delayed = append(r.delayed, m)
}

func (n *simNode) Stop() error {
	if n.gazebo == nil {
		return nil
	}
	return cmp.Or(n.gazebo.err, n.gazebo.listener.Close())
}
