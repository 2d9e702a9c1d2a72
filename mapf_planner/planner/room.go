package planner

import (
	"errors"
	"slices"

	"mapf_planner/mapf_planner/geom"
)

var errNoRoom = errors.New("other robots leave no room")

// makeRoom serves a robot whose start or goal lies in a nook behind others, where
// there are not enough cells for all. Those others drive off first, then the robot
// goes, and then they return. If that fails, nothing has changed.
func (p *planning) makeRoom(robot int) bool {
	before := *p
	before.Robots, before.at, before.failures = slices.Clone(p.Robots), slices.Clone(p.at), slices.Clone(p.failures)
	others := p.sendAside(robot)
	ok := len(others) > 0 && p.stageWhole(others) && p.stageWhole([]int{robot})
	for _, i := range others {
		if !before.Robots[i].Yields {
			p.Robots[i] = before.Robots[i]
		}
	}
	for _, i := range others {
		ok = ok && (p.arrived(i) || p.stageWhole([]int{i}))
	}
	if !ok {
		*p = before
	}
	return ok
}

// stageWhole reports whether a stage brought every robot of the group to its goal.
func (p *planning) stageWhole(group []int) bool {
	return p.stage(group, p.Solver.TimeLimit/4) == nil && !slices.ContainsFunc(group, func(i int) bool { return !p.arrived(i) || p.failures[i] != nil })
}

// sendAside gives the parked robots on a robot's legs a goal that is clear of them, and returns those robots.
func (p *planning) sendAside(robot int) (others []int) {
	s := p.newStage([]int{robot})
	floor := s.around(s.with(fixed))
	w := floor.cheapestWay(p.at[robot], p.Robots[robot].Goal, floor)
	for _, c := range w.cells {
		s.ways[c] = true
	}
	taken := append(slices.Clone(p.at), p.Robots[robot].Goal)
	for _, leg := range w.parts {
		taken = append(taken, leg.To, leg.From.Add(leg.To).Scale(0.5))
	}
	w.parts = append(w.parts, geom.Stay(p.Robots[robot].Goal))
	for _, i := range s.standingOn(w, s.with(parked)) {
		if p.arrived(i) {
			p.Robots[i].Goal = s.spareCell(floor, p.at[i], taken)
			others, taken = append(others, i), append(taken, p.Robots[i].Goal)
		}
	}
	return others
}
