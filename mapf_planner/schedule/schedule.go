// Package schedule turns a plan into a dependency graph and timed waypoints.
//
// The graph is that of Hönig, Kiesel, Tinka, Durham and Ayanian, "Persistent
// and Robust Execution of MAPF Schedules in Warehouses", RA-L 2019, with one
// change: dependencies come from geometry, so that legs off the grid have them too.
//
// Moves are listed in an order in which making them one at a time is safe (see
// Validate). A move depends on every earlier move of another robot that comes
// within the spacing of it. Any two robots then only ever meet as they would in
// that order, however late each is, and the graph cannot have a cycle.
package schedule

import (
	"slices"

	"mapf_planner/mapf_planner/geom"
)

// Move is one robot's straight drive.
type Move struct {
	Robot int
	geom.Segment
	// OnGrid marks a step between neighbouring cell centres. All such moves of
	// a Schedule must be on one grid, with cells at least the spacing wide.
	OnGrid bool
	// SpeedLimit, if not zero, is the site's limit on this move, in m/s.
	SpeedLimit float64
	// Leaving marks the moves by which a robot that was caught in a keep-out zone drives out.
	Leaving bool
}

// Step names a move by its robot and its place in that robot's route.
type Step struct{ Robot, Index int }

// Task is a move with the moves of other robots that must be finished before it begins.
type Task struct {
	Move
	After []Step
}

// Schedule is a dependency graph of moves. It never changes once built.
type Schedule struct {
	// Routes holds each robot's tasks in the order it drives them.
	Routes [][]Task
	// Order lists all tasks, each after those it depends on.
	Order []Step
}

// New builds the graph of moves that are listed in a safe order. Spacing is the
// distance to keep between robots' centres.
func New(moves []Move, robots int, spacing float64) *Schedule {
	return NewMixed(moves, repeat(spacing/2, robots), 0)
}

func repeat(value float64, count int) []float64 {
	values := make([]float64, count)
	for i := range values {
		values[i] = value
	}
	return values
}

// NewMixed is New for robots of these radii, between which margin is to stay free.
func NewMixed(moves []Move, radii []float64, margin float64) *Schedule {
	s := &Schedule{Routes: make([][]Task, len(radii)), Order: make([]Step, len(moves))}
	// Grid moves only come close where they share a cell, and each visitor
	// waited for the one before, so the last visitor is enough.
	lastVisit := map[geom.Point]Step{}
	for i, m := range moves {
		step := Step{m.Robot, len(s.Routes[m.Robot])}
		s.Order[i], s.Routes[m.Robot] = step, append(s.Routes[m.Robot], Task{Move: m})
		if !m.OnGrid {
			continue
		}
		for _, cell := range [2]geom.Point{m.From, m.To} {
			if visit, found := lastVisit[cell]; found {
				s.depend(step, visit)
			}
			lastVisit[cell] = step
		}
	}
	s.linkOffGrid(radii, margin)
	return s
}

// Task returns the task that a step names.
func (s *Schedule) Task(step Step) *Task { return &s.Routes[step.Robot][step.Index] }

// depend makes step wait for other. Only the latest move of each robot is kept.
func (s *Schedule) depend(step, other Step) {
	if step.Robot == other.Robot {
		return
	}
	task := s.Task(step)
	if i := slices.IndexFunc(task.After, func(a Step) bool { return a.Robot == other.Robot }); i >= 0 {
		task.After[i].Index = max(task.After[i].Index, other.Index)
	} else {
		task.After = append(task.After, other)
	}
}
