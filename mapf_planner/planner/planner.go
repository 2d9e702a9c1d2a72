// Package planner plans robots in metres. It brings them onto the floor's grid,
// has a solver move them across it, and brings them off it to their goals.
//
// Robots with nowhere to go are obstacles, unless they are in someone's way:
// then they become agents that step aside and return. When not all goals can be
// planned at once, groups of robots are planned one after another, and a goal
// that fails even alone is reported without holding up the rest.
package planner

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/occupancy"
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
}

// Request is a planning problem in metres.
type Request struct {
	Floor  *occupancy.Floor
	Robots []Robot
	// Committed lists, in a safe order, moves that will be made whatever the plan is.
	Committed []schedule.Move
	// Running lists, in a safe order, the moves that were to follow. The new plan starts from them.
	Running []schedule.Move
	// Solver's time limit applies to the search for all goals at once. If that
	// fails, the groups get twice as long again between them.
	Solver solver.Options
}

// Plan is the answer to a Request.
type Plan struct {
	// Schedule has the committed moves and then the new ones.
	Schedule *schedule.Schedule
	// Ends holds where each robot is when all moves are made.
	Ends []geom.Point
	// Failures holds, per robot, why it does not reach its goal, or nil.
	Failures []error
	// Cost is the sum of the agents' costs, in grid steps, and LowerBound one
	// that no plan for those agents goes below.
	Cost, LowerBound int
	// Optimal is set if all moving robots were planned in one search that proved its plan the cheapest.
	Optimal bool
}

// planning is a Plan in the making. Each stage plans a group of robots from where the last left them.
type planning struct {
	Request
	ctx      context.Context
	spacing  float64
	at       []geom.Point
	moves    []schedule.Move
	failures []error
	// avoidHolds is set while planning the robots that must not wait for late ones.
	avoidHolds bool
	entrances  map[geom.Point][]entrance

	stages, cost, bound, distance int
	proven                        bool
}

// Solve plans the robots and validates the result. Goals that it cannot serve
// are Failures of the Plan; an error means bad options or a cancelled ctx.
func Solve(ctx context.Context, request Request) (*Plan, error) {
	if err := request.Solver.Check(); err != nil {
		return nil, err
	}
	p := &planning{
		Request: request, ctx: ctx, spacing: request.Floor.Settings.Spacing(), proven: true,
		failures: make([]error, len(request.Robots)), entrances: map[geom.Point][]entrance{},
	}
	if limit := request.Solver.TimeLimit; limit > 0 {
		var cancel context.CancelFunc
		p.ctx, cancel = context.WithTimeout(ctx, 3*limit)
		defer cancel()
	}
	p.Robots = slices.Clone(request.Robots)
	for _, r := range p.Robots {
		p.at = append(p.at, r.Start)
	}
	starts := slices.Clone(p.at)
	p.serveAll()
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if err := schedule.Validate(p.Floor, starts, p.moves); err != nil {
		return nil, fmt.Errorf("the plan is not safe and was dropped, please report this: %w", err)
	}
	return p.finish(), nil
}

func (p *planning) finish() *Plan {
	moves := append(slices.Clone(p.Committed), p.moves...)
	// Committed moves may lie on the grid of an earlier map.
	for i := range p.Committed {
		moves[i].OnGrid = false
	}
	plan := &Plan{
		Schedule: schedule.New(moves, len(p.Robots), p.spacing), Ends: p.at, Failures: p.failures,
		Cost: p.cost, LowerBound: p.bound, Optimal: p.proven && p.stages <= 1,
	}
	if p.stages > 1 {
		plan.LowerBound = p.distance
	}
	return plan
}

// serveAll plans first the robots that can keep clear of the late ones, then the rest.
func (p *planning) serveAll() {
	var prompt, late []int
	for i, r := range p.Robots {
		if p.arrived(i) || r.Lost {
			continue
		}
		if err := p.checkGoal(i); err != nil {
			p.giveUp(i, err)
		} else if len(r.Holds) > 0 {
			late = append(late, i)
		} else {
			prompt = append(prompt, i)
		}
	}
	if slices.ContainsFunc(p.Robots, func(r Robot) bool { return len(r.Holds) > 0 && !r.Lost }) {
		p.avoidHolds = true
		p.serve(prompt, p.Solver.TimeLimit)
		p.avoidHolds = false
		prompt = slices.DeleteFunc(prompt, p.arrived)
	}
	p.serve(append(prompt, late...), p.Solver.TimeLimit)
}

// checkGoal refuses what no search could serve.
func (p *planning) checkGoal(i int) error {
	r := p.Robots[i]
	if err := p.Floor.CheckTrip(r.Start, r.Goal); err != nil || r.Yields {
		return err
	}
	for j, other := range p.Robots {
		if (j < i || p.arrived(j)) && !other.Yields && j != i {
			if err := CheckApart(r.Goal, other.Goal, other.Name, p.Floor.Settings); err != nil {
				return err
			}
		}
	}
	return nil
}

// CheckApart returns an error if a goal is too close to the named robot's goal.
func CheckApart(goal, other geom.Point, otherName string, s occupancy.Settings) error {
	if gap := goal.Distance(other); gap < s.Spacing()-geom.Epsilon {
		return fmt.Errorf("the goal %v is on the goal of %s, %.2f m from it: keep goals %.3g m apart", goal, otherName, gap, s.Spacing())
	}
	return nil
}

// giveUp parks a robot where it is.
func (p *planning) giveUp(i int, why error) {
	p.failures[i] = why
	p.Robots[i].Goal, p.Robots[i].Yields = p.at[i], true
}

func (p *planning) arrived(i int) bool { return p.at[i].Distance(p.Robots[i].Goal) <= geom.Epsilon }

// serve plans a group in one stage if it can, and otherwise in halves.
func (p *planning) serve(group []int, limit time.Duration) {
	group = p.driveShortTrips(slices.Clone(group))
	if len(group) == 0 {
		return
	}
	err := p.stage(group, limit)
	switch {
	case err == nil:
	case len(group) > 1:
		p.proven = false
		first, second := p.halve(group)
		p.serve(first, p.Solver.TimeLimit/4)
		p.serve(second, p.Solver.TimeLimit/4)
	case !errors.Is(err, errNoRoom) || !p.makeRoom(group[0]):
		p.fail(group[0], err)
	}
}

// fail records that a robot cannot be served, unless it gets another try after the late robots.
func (p *planning) fail(i int, why error) {
	if !p.avoidHolds {
		p.giveUp(i, why)
	}
}

// halve puts the goals already being served before the new ones.
func (p *planning) halve(group []int) (first, second []int) {
	for _, i := range group {
		if p.Robots[i].New {
			second = append(second, i)
		} else {
			first = append(first, i)
		}
	}
	if len(first) == 0 || len(second) == 0 {
		return group[:len(group)/2], group[len(group)/2:]
	}
	return first, second
}

// driveShortTrips sends robots that are next to their goals straight there, and
// returns the others. Otherwise one replan after another could keep a robot
// waiting on its last cell for passing traffic.
func (p *planning) driveShortTrips(group []int) []int {
	return slices.DeleteFunc(group, func(i int) bool {
		trip := geom.Segment{From: p.at[i], To: p.Robots[i].Goal}
		if p.arrived(i) {
			return true
		}
		if trip.Length() > p.Floor.ShortTrip() || !p.Floor.Passable(trip) {
			return false
		}
		for j := range p.Robots {
			if j != i && p.inTheWay(j, trip) {
				return false
			}
		}
		p.moves, p.at[i] = append(p.moves, schedule.Move{Robot: i, Segment: trip}), trip.To
		return true
	})
}

// footprint returns the floor that a robot takes up while it is not planned for.
func (p *planning) footprint(i int) []geom.Segment {
	area := []geom.Segment{geom.Stay(p.at[i])}
	if p.Robots[i].Lost || p.avoidHolds {
		area = append(area, p.Robots[i].Holds...)
	}
	return area
}

// inTheWay reports whether a robot that is not planned for rules out a leg, or stopping at its end.
func (p *planning) inTheWay(i int, leg geom.Segment) bool {
	return slices.ContainsFunc(p.footprint(i), func(s geom.Segment) bool { return obstructs(s, leg, p.spacing) })
}

func obstructs(s, leg geom.Segment, spacing float64) bool {
	return leg.Within(s, spacing) && (leg.Encroaches(s, spacing) || geom.Stay(leg.To).Within(s, spacing))
}
