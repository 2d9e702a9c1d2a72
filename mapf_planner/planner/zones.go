package planner

import (
	"context"
	"slices"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/motion"
)

// leaveZones drives the robots that are caught in keep-out zones out by the shortest way, and
// commits to that. A way out from which the goal cannot be reached is only taken for want of another.
func (s *stages) leaveZones(ctx context.Context) error {
	if s.Floor.Rules.KeepOut == nil {
		return nil
	}
	for _, choosy := range []bool{true, false} {
		robots, anyCaught := slices.Clone(s.fleet.robots), false
		for i, given := range s.Robots {
			r := &robots[i]
			if !given.Lost && r.On(s.Floor).Caught(startPose(s.Request, i)) {
				r.Escape, anyCaught = s.wayOut(s.fleet.robots[i], choosy), true
			} else {
				r.Fixed = whyFixed(given, arrived(r))
			}
			r.Goal, r.Yields, r.FinalYaw = r.Start, true, nil
		}
		if !anyCaught {
			return nil
		}
		escape := s.newSecond(robots)
		s.within(ctx, s.spent()+0.2, escape.Serve)
		moves, err := validated(escape)
		if err != nil {
			return err
		}
		s.Committed, s.Robots = slices.Concat(s.Committed, moves), slices.Clone(s.Robots)
		for _, m := range moves {
			r := &s.fleet.robots[m.Robot]
			if r.Start, s.Robots[m.Robot].Start = m.To, m.To; r.Yields && m.Leaving {
				r.Goal = m.To
			}
		}
	}
	return nil
}

func (s *stages) wayOut(r motion.Robot, choosy bool) func(geom.Point) bool {
	reach, terrain := r.On(s.Floor).Reach(), s.fleet.ground.terrain(r.Body)
	choosy = choosy && !r.Yields && terrain.CheckTrip(r.Goal, r.Goal) == nil
	return func(p geom.Point) bool {
		return s.Floor.Clearance(geom.Stay(p), reach) >= reach && (!choosy || terrain.CheckTrip(p, r.Goal) == nil)
	}
}
