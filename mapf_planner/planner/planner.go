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
	"slices"
	"time"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/motion"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/schedule"
	"mapf_planner/mapf_planner/solver"
)

// Robot is one robot of a Request.
type Robot struct {
	Name string
	// Start is where the robot is once the committed moves are made.
	Start geom.Point
	// Stopover, if not nil, comes no later than the end of its committed moves.
	Stopover *schedule.Stopover
	// Goal is where it is to end; Start, for a robot that has nowhere to go.
	Goal geom.Point
	// Yields lets the robot end elsewhere if another robot's goal needs the place.
	Yields bool
	// Eager makes the time of such a robot count, and not only what it drives.
	Eager bool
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
	// A fleet that is hard to plan may take three times the time limit.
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
