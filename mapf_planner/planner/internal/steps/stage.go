// Package steps is the planner's first stage. It brings robots onto the floor's
// grid, has a solver move them across it, and brings them off it to their goals.
//
// Robots with nowhere to go are obstacles, unless they are in someone's way:
// then they become agents that step aside and return. Robots that it cannot
// bring onto the grid or to their goals stay where they are.
package steps

import (
	"context"
	"slices"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/mapf"
	"mapf_planner/mapf_planner/motion"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/schedule"
	"mapf_planner/mapf_planner/solver"
)

// Problem is a fleet on a floor whose grid fits its largest robot.
type Problem struct {
	Floor  *occupancy.Floor
	Robots []motion.Robot
	// Running lists the moves that were to follow. The search starts from them.
	Running []schedule.Move
	Solver  solver.Options
}

// Result is the moves, in a safe order, and what the search says of them.
type Result struct {
	Moves []schedule.Move
	// Ends holds where each robot is after them.
	Ends             []geom.Point
	Cost, LowerBound int
	Optimal          bool
}

// role is a robot's part in the search.
type role uint8

const (
	// parked robots are obstacles that can be enlisted.
	parked role = iota
	// fixed robots are obstacles whatever happens.
	fixed
	// moving robots are agents on their way to their goals.
	moving
	// enlisted robots are agents that end where they began, or next to it if a goal needs the place.
	enlisted
)

type stage struct {
	Problem
	Result
	spacing   float64
	roles     []role
	entrances map[geom.Point][]entrance
	// ways marks the cells on the moving robots' preferred ways.
	ways []bool
}

// Solve plans as many of the robots as it can in one search. An error is a solver's.
func Solve(ctx context.Context, p Problem) (Result, error) {
	s := &stage{Problem: p, spacing: p.Floor.Settings.Spacing(), entrances: map[geom.Point][]entrance{}, ways: make([]bool, p.Floor.Grid.Len())}
	for _, r := range p.Robots {
		s.Ends = append(s.Ends, r.Start)
	}
	for i, r := range p.Robots {
		switch {
		case r.Fixed != nil || len(r.Holds) > 0 || r.Stopover != nil && r.Start == r.Goal:
			s.roles = append(s.roles, fixed)
		case r.Start.Distance(r.Goal) <= geom.Epsilon || s.driveShortTrip(i):
			s.roles = append(s.roles, parked)
		default:
			s.roles = append(s.roles, moving)
		}
	}
	s.dropCutOff()
	if s.Optimal = !slices.Contains(s.roles, moving); s.Optimal {
		return s.Result, nil
	}
	s.enlistBlockers()
	solved, err := s.search(ctx)
	if !solved && err == nil && slices.Contains(s.roles, parked) && ctx.Err() == nil {
		// A parked robot may be standing in the only passing place.
		for _, i := range s.with(parked) {
			s.roles[i] = enlisted
		}
		s.Solver.TimeLimit /= 4
		_, err = s.search(ctx)
	}
	return s.Result, err
}

// driveShortTrip sends a robot that is next to its goal straight there, if it can. Otherwise
// one replan after another could keep it waiting on its last cell for passing traffic.
func (s *stage) driveShortTrip(i int) bool {
	trip := geom.Segment{From: s.Ends[i], To: s.Robots[i].Goal}
	if trip.Length() > s.Floor.ShortTrip() || !s.Floor.Passable(trip) {
		return false
	}
	for j := range s.Robots {
		if j != i && s.inTheWay(j, trip) {
			return false
		}
	}
	s.Moves, s.Ends[i] = append(s.Moves, schedule.Move{Robot: i, Segment: trip}), trip.To
	return true
}

// footprint returns the floor that a robot takes up while it is no agent.
func (s *stage) footprint(i int) []geom.Segment {
	return append([]geom.Segment{geom.Stay(s.Ends[i])}, s.Robots[i].Holds...)
}

// inTheWay reports whether a robot that is no agent rules out a leg, or stopping at its end.
func (s *stage) inTheWay(i int, leg geom.Segment) bool {
	return slices.ContainsFunc(s.footprint(i), func(area geom.Segment) bool { return obstructs(area, leg, s.spacing) })
}

func obstructs(area, leg geom.Segment, spacing float64) bool {
	return leg.Within(area, spacing) && (leg.Encroaches(area, spacing) || geom.Stay(leg.To).Within(area, spacing))
}

func (s *stage) with(roles ...role) []int {
	var robots []int
	for i, r := range s.roles {
		if slices.Contains(roles, r) {
			robots = append(robots, i)
		}
	}
	return robots
}

// dropCutOff parks the robots that the grid does not lead past the fixed ones.
func (s *stage) dropCutOff() {
	floor := s.around(s.with(fixed))
	for _, i := range s.with(moving) {
		if from, _ := floor.connect(s.Ends[i], s.Robots[i].Goal); from == nil || floor.crowded(s.Robots[i].Goal) {
			s.roles[i] = parked
		}
	}
}

// search runs the solver on the agents and, if it finds a plan, appends the moves.
func (s *stage) search(ctx context.Context) (solved bool, err error) {
	agents, floor, entry, exit := s.attachAgents()
	if len(agents) == 0 {
		return false, nil
	}
	problem := mapf.Problem{Grid: floor.grid, NoRotations: true}
	for a := range agents {
		problem.Agents = append(problem.Agents, mapf.Agent{Start: entry.cells[a], Goal: exit.cells[a]})
	}
	options := s.Solver
	options.Previous = s.previousPlan(agents, problem)
	result, err := solver.Solve(ctx, problem, options)
	if err != nil || !result.Solved() {
		return false, err
	}
	onGrid, err := schedule.Sequence(s.Floor, result.Plan, agents)
	if err != nil {
		return false, err
	}
	moves := slices.Concat(entry.legs(s.Floor, agents), onGrid, reversed(exit.legs(s.Floor, agents)))
	for a, i := range agents {
		if s.roles[i] == enlisted && result.Plan[a].Cost() == 0 && exit.points[a] == s.Ends[i] {
			moves = s.withoutNeedlessLegs(moves, i)
		}
		s.Ends[i] = exit.points[a]
	}
	s.Moves = append(s.Moves, moves...)
	s.Cost, s.LowerBound, s.Optimal = result.Plan.SumOfCosts(), result.LowerBound, result.Status == mapf.Optimal
	return true, nil
}

// withoutNeedlessLegs leaves a robot where it stands if nobody comes near.
func (s *stage) withoutNeedlessLegs(moves []schedule.Move, robot int) []schedule.Move {
	place := geom.Stay(s.Ends[robot])
	if slices.ContainsFunc(moves, func(m schedule.Move) bool { return m.Robot != robot && m.Within(place, s.spacing) }) {
		return moves
	}
	return slices.DeleteFunc(moves, func(m schedule.Move) bool { return m.Robot == robot })
}

func reversed(moves []schedule.Move) []schedule.Move {
	slices.Reverse(moves)
	for i := range moves {
		moves[i].From, moves[i].To = moves[i].To, moves[i].From
	}
	return moves
}

func manhattan(g *grid.Grid, a, b grid.Cell) int {
	ax, ay := g.XY(a)
	bx, by := g.XY(b)
	return max(ax-bx, bx-ax) + max(ay-by, by-ay)
}
