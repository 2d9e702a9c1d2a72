package planner

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/mapf"
	"mapf_planner/mapf_planner/schedule"
)

// role is a robot's part in one stage.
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

// stage is one grid problem, with the legs that lead onto and off the grid.
type stage struct {
	*planning
	roles []role
	// ways marks the cells on the moving robots' preferred ways.
	ways []bool
}

func (p *planning) newStage(group []int) *stage {
	s := &stage{planning: p, roles: make([]role, len(p.Robots)), ways: make([]bool, p.Floor.Grid.Len())}
	for i := range p.Robots {
		s.roles[i] = s.restingRole(i)
	}
	for _, i := range group {
		s.roles[i] = moving
	}
	return s
}

// stage plans a group of robots together and appends their moves. Robots that a
// fixed one cuts off fail on their own.
func (p *planning) stage(group []int, limit time.Duration) error {
	s := p.newStage(group)
	s.dropCutOff()
	if !slices.Contains(s.roles, moving) {
		return nil
	}
	s.enlistBlockers()
	err := s.solve(limit)
	if err != nil && slices.Contains(s.roles, parked) && p.ctx.Err() == nil {
		// A parked robot may be standing in the only passing place.
		s.enlistAll()
		if s.solve(p.Solver.TimeLimit/4) == nil {
			return nil
		}
	}
	return err
}

func (s *stage) restingRole(i int) role {
	r := s.Robots[i]
	if r.Lost || r.Pinned && s.arrived(i) || s.avoidHolds && len(r.Holds) > 0 {
		return fixed
	}
	return parked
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

// around returns the floor with the given robots on it as obstacles.
func (s *stage) around(robots []int) *terrain {
	t := &terrain{planning: s.planning}
	var closed []grid.Edge
	for _, i := range robots {
		for _, area := range s.footprint(i) {
			t.obstacles = append(t.obstacles, area)
			closed = append(closed, s.Floor.EdgesNear(area, s.spacing)...)
		}
	}
	t.grid = s.Floor.Grid.Restrict(closed)
	t.component, t.sizes = t.grid.Components()
	return t
}

// dropCutOff takes out the robots that cannot get past the fixed ones.
func (s *stage) dropCutOff() {
	for again := slices.Contains(s.roles, fixed); again; {
		again = false
		floor := s.around(s.with(fixed))
		for _, i := range s.with(moving) {
			if from, _ := floor.connect(s.at[i], s.Robots[i].Goal); from != nil && s.coveredBy(i) < 0 {
				continue
			}
			if s.Robots[i].Yields && !s.avoidHolds {
				s.giveUp(i, nil)
			} else {
				s.fail(i, s.blame(i))
			}
			s.roles[i] = s.restingRole(i)
			again = again || s.roles[i] == fixed
		}
	}
}

// coveredBy returns a fixed robot that stands on robot i's goal, or -1.
func (s *stage) coveredBy(i int) int {
	for j, r := range s.roles {
		if r == fixed && s.inTheWay(j, geom.Stay(s.Robots[i].Goal)) {
			return j
		}
	}
	return -1
}

// blame names a fixed robot that keeps robot i from its goal.
func (s *stage) blame(i int) error {
	if s.avoidHolds {
		return errors.New("a late robot is in the way")
	}
	culprit := s.coveredBy(i)
	if culprit < 0 {
		candidates := s.with(fixed)
		way := s.around(nil).cheapestWay(s.at[i], s.Robots[i].Goal, s.around(candidates))
		culprit = append(s.standingOn(way, candidates), candidates...)[0]
	}
	if s.Robots[culprit].Lost {
		return fmt.Errorf("%s is in the way, and cannot be moved until it stands still and reports its pose", s.Robots[culprit].Name)
	}
	return fmt.Errorf("%s is in the way and is pinned: send it elsewhere, or let parked robots step aside", s.Robots[culprit].Name)
}

// solve runs the solver on the agents and, if it finds a plan, appends the moves.
func (s *stage) solve(limit time.Duration) error {
	agents, floor, entry, exit, err := s.attachAgents()
	if err != nil {
		return err
	}
	problem := mapf.Problem{Grid: floor.grid, NoRotations: true}
	for a := range agents {
		problem.Agents = append(problem.Agents, mapf.Agent{Start: entry.cells[a], Goal: exit.cells[a]})
	}
	result, err := s.search(problem, s.previousPlan(agents, problem), limit)
	if err != nil {
		return err
	}
	onGrid, err := schedule.Sequence(s.Floor, result.Plan, agents)
	if err != nil {
		return err
	}
	moves := entry.legs(s.Floor, agents)
	moves = append(moves, onGrid...)
	moves = append(moves, reversed(exit.legs(s.Floor, agents))...)
	for a, i := range agents {
		if s.roles[i] == enlisted && result.Plan[a].Cost() == 0 && exit.points[a] == s.at[i] {
			moves = s.withoutNeedlessLegs(moves, i)
		}
		if s.Robots[i].Yields && (s.roles[i] == moving || s.arrived(i)) {
			s.Robots[i].Goal = exit.points[a]
		}
		s.at[i] = exit.points[a]
		s.distance += manhattan(floor.grid, entry.cells[a], exit.cells[a])
	}
	s.moves = append(s.moves, moves...)
	s.stages++
	s.cost += result.Plan.SumOfCosts()
	s.bound += result.LowerBound
	s.proven = s.proven && result.Status == mapf.Optimal
	return nil
}

// withoutNeedlessLegs leaves a robot where it stands if nobody comes near.
func (s *stage) withoutNeedlessLegs(moves []schedule.Move, robot int) []schedule.Move {
	place := geom.Stay(s.at[robot])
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
