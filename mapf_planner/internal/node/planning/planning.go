//go:build ros

package planning

import (
	"context"
	"errors"
	"time"

	"mapf_planner/mapf_planner/dispatch"
	"mapf_planner/mapf_planner/fleet"
	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/node"
	"mapf_planner/mapf_planner/internal/ros"
	"mapf_planner/mapf_planner/internal/ros/msgs"
	"mapf_planner/mapf_planner/schedule"
)

type plannerNode struct {
	host     *node.Host
	settings parameters
	fleet    *dispatch.Dispatcher
	locator  *node.Locator
	robots   node.Roster[*robot]

	// job waits for a clock to stamp its plan by.
	job       *fleet.Job
	cancelJob context.CancelFunc
	// requests queues the calls of mapf/plan_paths.
	requests chan func()

	mapState
	ruleState
	outputs
	display
	sightings
	health
	memory
	offers offers
}

type robot struct {
	name           string
	tracker        *node.Tracker
	path, released *ros.Publisher[msgs.Path]
	limits         *ros.Publisher[msgs.SpeedLimits]
	limited        bool
	held           *heldTask
	actions        actions
	// poseProblem says why the robot's poses cannot be used.
	poseProblem string
	// overlap says whose place it shares.
	overlap string
	radius  float64

	// What is shown of it.
	pose      *geom.Pose
	waypoints []schedule.Waypoint
	stretch   []geom.Pose
}

// Start sets the node up.
func Start(h *node.Host) (node.Program, error) {
	n := &plannerNode{host: h, cancelJob: func() {}}
	n.robots.Join, n.robots.Leave = n.join, n.leave
	err := n.declare()
	if err != nil {
		return nil, err
	}
	if n.fleet, err = dispatch.New(n.settings.Config, n.settings.robots); err != nil {
		return nil, err
	}
	if n.locator, err = node.NewLocator(h, n.settings.poses); err != nil {
		return nil, err
	}
	w := h.Wire()
	n.plans = node.Advertise[msgs.Plan](w, "mapf/plan", ros.Latched)
	n.statuses = node.Advertise[msgs.Status](w, "mapf/status", ros.Latched)
	n.tasks = node.Advertise[msgs.Tasks](w, "mapf/tasks", ros.Latched)
	n.grids = node.Advertise[msgs.OccupancyGrid](w, "mapf/grid", ros.Latched)
	n.openDisplay(w)
	n.diagnostics = h.NewDiagnostics(w)
	node.Subscribe(w, "mapf/goals", ros.QoS{Depth: 1000}, n.takeGoals)
	n.serve(w)
	n.chooseActions()
	if err := n.robots.Set(h, n.settings.robots); err != nil {
		return nil, err
	}
	if err := n.recall(); err != nil {
		return nil, err
	}
	if err := n.openRules(w); err != nil {
		return nil, err
	}
	if err := n.openMap(w); err != nil {
		return nil, err
	}
	h.Info("coordinating %d robots with %s motion, on cells of %.3g m with the solver %s", len(n.settings.robots), n.settings.Motion, n.settings.Floor.Cell(), n.settings.Solver.Solver)
	return n, nil
}

func (n *plannerNode) join(name string, w *node.Wiring) *robot {
	r := &robot{name: name, tracker: n.locator.Track(name, w)}
	r.path = node.Advertise[msgs.Path](w, name+"/mapf/path", ros.Latched)
	r.released = node.Advertise[msgs.Path](w, name+"/mapf/released", ros.Latched)
	r.limits = node.Advertise[msgs.SpeedLimits](w, name+"/mapf/speed_limits", ros.Latched)
	n.openGoals(r, w)
	n.openActions(r, w)
	return r
}

// leave stops a robot while its topic is still open.
func (n *plannerNode) leave(r *robot) {
	n.abandon(r, errors.New("the robot was taken out of the fleet"))
	r.released.Publish(msgs.Path{Header: n.header()})
	r.released.Flush(time.Now().Add(100 * time.Millisecond))
}

func (n *plannerNode) Tick() {
	if n.frame != "" {
		for _, r := range n.robots.All {
			n.locate(r)
			n.placeGoal(r)
		}
		n.reviewPoses()
	}
	out := n.fleet.Tick(n.host.Now())
	if out.Job != nil {
		n.job = out.Job
	}
	if n.job != nil && n.host.HasClock() {
		n.runJob(n.job)
		n.job = nil
	}
	n.publish(out)
	n.publishMarkers()
	n.diagnostics.Publish(n.inputHealth, n.robotHealth, n.solverHealth, n.workHealth, n.memoryHealth)
}

// Stop leaves the robots their releases, which stay safe without the planner.
func (n *plannerNode) Stop() error {
	if n.cancelJob(); n.keeper != nil {
		n.keeper.Close()
		return nil
	}
	for _, r := range n.robots.All {
		n.abandon(r, errors.New("the planner was shut down: set state_file for goals to outlive it"))
	}
	return nil
}

func (n *plannerNode) runJob(job *fleet.Job) {
	n.cancelJob()
	ctx, cancel := context.WithCancel(n.host.Context)
	n.cancelJob = cancel
	go func() {
		began := time.Now()
		outcome := job.Run(ctx)
		outcome.Elapsed = time.Since(began)
		if ctx.Err() == nil {
			n.host.Post(func() { n.fleet.Finish(outcome) })
		}
	}()
}
