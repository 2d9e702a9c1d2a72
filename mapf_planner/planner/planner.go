// Package planner plans robots in metres, in two stages. A solver first moves
// them across the floor's grid, which settles who takes which aisle and who goes
// first. Package motion then serves the goals that the grid could not, and with
// free motion makes all ways as quick as it can in the time that is left.
//
// A goal that fails is reported without holding up the rest.
package planner

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"
	"time"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/motion"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/planner/internal/steps"
	"mapf_planner/mapf_planner/schedule"
	"mapf_planner/mapf_planner/solver"
)

// Robot is one robot of a Request.
type Robot struct {
	Name string
	// Start is where the robot is once the committed moves are made.
	Start geom.Point
	// Goal is where it is to end; Start, for a robot that has nowhere to go.
	Goal geom.Point
	// Yields lets the robot end elsewhere if another robot's goal needs the place.
	Yields bool
	// Pinned keeps a robot that is at its goal from stepping aside.
	Pinned bool
	// New marks a goal that no plan has served yet. It is the first to be given up.
	New bool
	// Holds, if not empty, is floor that the robot may occupy for a long time.
	// Robots that can avoid it do so and never wait for this one.
	Holds []geom.Segment
	// Lost marks a robot that may be anywhere on what it Holds. It is not moved.
	Lost bool
	// Body's radius is the floor's if it is zero, and its limits the default ones.
	Body Body
	// Pose and Speed are the robot's now. FinalYaw, if not nil, is the heading to end with.
	Pose     geom.Pose
	Speed    float64
	FinalYaw *float64
}

// Request is a planning problem in metres.
type Request struct {
	Floor  *occupancy.Floor
	Robots []Robot
	// Committed lists, in a safe order, moves that will be made whatever the plan is.
	Committed []schedule.Move
	// Running lists, in a safe order, the moves that were to follow. The new plan starts from them.
	Running []schedule.Move
	// Solver's time limit, patience, threads, seed and expansions apply to both stages.
	// Goals that are hard to serve may take three times the time limit.
	Solver solver.Options
	// Motion is Free or Grid. Empty is Grid.
	Motion string
}

// Plan is the answer to a Request.
type Plan struct {
	// Schedule has the committed moves and then the new ones.
	Schedule *schedule.Schedule
	// Ends holds where each robot is when all moves are made.
	Ends []geom.Point
	// Failures holds, per robot, why it does not reach its goal, or nil.
	Failures []error
	// Cost is the sum of the agents' costs in the grid stage, in steps, and LowerBound one that no
	// plan for those agents goes below. Both are zero if a running plan was changed without that stage.
	Cost, LowerBound int
	// Optimal is set if the grid stage served all trips that are served, and proved its plan the cheapest.
	Optimal bool
}

// ErrSearch is in every failure that came of a search, and so took time to find.
var ErrSearch = motion.ErrSearch

// Solve plans the robots and validates the result. Goals that it cannot serve
// are Failures of the Plan; an error means bad options or a cancelled ctx.
func Solve(ctx context.Context, request Request) (*Plan, error) {
	if err := cmp.Or(request.Solver.Check(), checkMotion(request.Motion)); err != nil {
		return nil, err
	}
	request.Committed, request.Running = offGrid(request.Committed), offGrid(request.Running)
	s := stages{Request: request, fleet: describe(request), began: time.Now()}
	if err := s.leaveZones(ctx); err != nil {
		return nil, err
	}
	s.fleet.admit(s.Request)
	s.second, s.began = s.newSecond(s.fleet.robots), time.Now()
	run := s.runOnGrid
	if request.Motion == Free {
		run = s.runFree
	}
	if err := cmp.Or(run(ctx), ctx.Err()); err != nil {
		return nil, err
	}
	return s.finish()
}

// offGrid unmarks moves, which may lie on the grid of an earlier map.
func offGrid(moves []schedule.Move) []schedule.Move {
	moves = slices.Clone(moves)
	for i := range moves {
		moves[i].OnGrid = false
	}
	return moves
}

type stages struct {
	Request
	fleet  *admitted
	first  steps.Result
	second *motion.Planner
	began  time.Time
}

func (s *stages) newSecond(robots []motion.Robot) *motion.Planner {
	cores := runtime.GOMAXPROCS(0)
	return motion.New(motion.Problem{
		Floor: s.fleet.ground.floor(), OnGrid: s.Motion != Free, Robots: robots, Committed: s.Committed,
		Threads: min(cmp.Or(s.Solver.Threads, cores), cores), Seed: s.Solver.Seed,
	})
}

// within runs a step until some multiple of the time limit has passed since the beginning.
func (s *stages) within(ctx context.Context, limits float64, step func(context.Context)) {
	if s.Solver.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, s.began.Add(time.Duration(limits*float64(s.Solver.TimeLimit))))
		defer cancel()
	}
	step(ctx)
}

func (s *stages) solveGrid(ctx context.Context, options solver.Options) (err error) {
	s.first, err = steps.Solve(ctx, steps.Problem{Floor: s.fleet.ground.gridFloor(), Robots: s.fleet.robots, Running: s.Running, Solver: options})
	// The grid knows nothing of lanes, so a robot may have to leave its plan.
	s.first.Optimal = s.second.Offer(s.first.Moves) && s.first.Optimal
	return err
}

func (s *stages) runOnGrid(ctx context.Context) error {
	if err := s.solveGrid(ctx, s.Solver); err != nil {
		return err
	}
	if !s.second.Served() {
		s.second.Offer(s.Running)
	}
	s.within(ctx, 2.5, s.second.Serve)
	// Nor does it know of speed limits, and the ways that were mended for lanes can be bettered.
	if rules := s.Floor.Rules; rules.Speed != nil || len(rules.Lanes) > 0 {
		s.within(ctx, s.spent()+0.5, func(ctx context.Context) { s.second.Improve(ctx, s.Solver.MaxExpansions) })
	}
	return nil
}

// With free motion, the grid stage gets these shares of the time limit to find its best plan, and any plan.
const (
	gridPatience = 0.05
	gridLimit    = 0.5
)

// smoothShare is kept back for the grid's plan, in case the fleet is too large to be planned anew in time.
const smoothShare = 0.15

// rebuildRounds bounds the orders in which a crowded fleet is planned anew.
const rebuildRounds = 30

// runFree makes haste if the solver's patience is set: a running plan is then
// only mended, and goals that are hard to serve get no more than the time limit.
func (s *stages) runFree(ctx context.Context) error {
	limit, patience, serveUntil := float64(s.Solver.TimeLimit), s.Solver.Patience, 2.25
	if patience > 0 {
		serveUntil = 1
	}
	if len(s.Running) > 0 {
		s.second.Offer(s.Running)
		s.within(ctx, 0.5, s.second.Serve)
	}
	mended := patience > 0 && len(s.Running) > 0 && s.second.Served()
	// A limit on the work replaces patience, so that a run can be repeated exactly.
	if s.Solver.MaxExpansions > 0 {
		patience = 0
	}
	if !mended {
		options := s.Solver
		options.TimeLimit, options.Patience = time.Duration(gridLimit*limit), cmp.Or(patience, time.Duration(gridPatience*limit))
		if err := s.solveGrid(ctx, options); err != nil {
			return err
		}
		s.within(ctx, serveUntil, s.second.Serve)
	}
	// Time that went into a goal that is hard to serve is not taken from the others.
	until, rounds := max(1, s.spent()+0.5), rebuildRounds
	if patience > 0 || s.Solver.MaxExpansions > 0 {
		rounds = 0
	}
	if !mended {
		s.within(ctx, until-smoothShare, func(ctx context.Context) { s.second.Rebuild(ctx, rounds) })
		s.within(ctx, until, s.second.Smooth)
	}
	if patience > 0 {
		until = min(until, s.spent()+float64(patience)/limit)
	}
	s.within(ctx, until, func(ctx context.Context) { s.second.Improve(ctx, s.Solver.MaxExpansions) })
	return nil
}

// spent returns the share of the time limit that has passed.
func (s *stages) spent() float64 { return float64(time.Since(s.began)) / float64(s.Solver.TimeLimit) }

func (s *stages) finish() (*Plan, error) {
	moves, err := validated(s.second)
	if err != nil {
		return nil, err
	}
	plan := &Plan{Failures: s.fleet.failures, Cost: s.first.Cost, LowerBound: s.first.LowerBound, Optimal: s.first.Optimal}
	radii := make([]float64, len(s.Robots))
	for i, r := range s.fleet.robots {
		plan.Ends, radii[i] = append(plan.Ends, r.Start), r.Radius
		if !r.Yields && r.Fixed == nil {
			plan.Failures[i] = s.second.Failure(i)
			plan.Optimal = plan.Optimal && (plan.Failures[i] != nil || s.first.Ends[i].Distance(r.Goal) <= geom.Epsilon)
		}
	}
	for _, m := range moves {
		plan.Ends[m.Robot] = m.To
	}
	moves = slices.Concat(s.Committed, moves)
	plan.Schedule = schedule.NewMixed(moves, radii, s.Floor.Settings.SafetyMargin)
	return plan, nil
}

func validated(p *motion.Planner) ([]schedule.Move, error) {
	moves := p.Moves()
	if err := p.Rehearsal().TakeAll(moves); err != nil {
		return nil, fmt.Errorf("the plan is not safe and was dropped, please report this: %w", err)
	}
	return moves, nil
}
