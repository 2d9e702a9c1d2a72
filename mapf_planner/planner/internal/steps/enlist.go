package steps

import (
	"slices"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/grid"
)

// enlistBlockers makes agents of the parked robots that stand on a goal, or on
// a way that has no cheap alternative.
func (s *stage) enlistBlockers() {
	candidates := s.with(parked)
	if len(candidates) == 0 {
		return
	}
	floor, crowded := s.around(s.with(fixed)), s.around(s.with(fixed, parked))
	for _, i := range s.with(moving) {
		goal := s.Robots[i].Goal
		w := floor.cheapestWay(s.Ends[i], goal, crowded)
		for _, c := range w.cells {
			s.ways[c] = true
		}
		w.parts = append(w.parts, geom.Stay(goal))
		for _, blocker := range s.standingOn(w, candidates) {
			s.roles[blocker] = enlisted
		}
	}
}

// standingOn returns those of the robots that are in the way of w.
func (s *stage) standingOn(w way, robots []int) []int {
	return slices.DeleteFunc(slices.Clone(robots), func(i int) bool {
		return !slices.ContainsFunc(w.parts, func(part geom.Segment) bool { return s.inTheWay(i, part) })
	})
}

// targets returns where each agent is to end. Goals come first; a robot whose
// place is taken moves to the nearest cell that is on nobody's way.
func (s *stage) targets(agents []int, floor *terrain) []geom.Point {
	targets := make([]geom.Point, len(agents))
	var goals []geom.Point
	var yielding []int
	for a, i := range agents {
		if targets[a] = s.Ends[i]; s.roles[i] == moving {
			targets[a] = s.Robots[i].Goal
		}
		if s.Robots[i].Yields || targets[a] != s.Robots[i].Goal {
			yielding = append(yielding, a)
		} else {
			goals = append(goals, targets[a])
		}
	}
	for _, a := range yielding {
		// A robot on its way home also yields to one that stands there now.
		rivals := goals
		if s.roles[agents[a]] == moving {
			rivals = append(slices.Clone(goals), slices.Delete(slices.Clone(targets), a, a+1)...)
		}
		if s.crowds(targets[a], rivals) || floor.crowded(targets[a]) {
			targets[a] = s.spareCell(floor, targets[a], targets)
		}
	}
	return targets
}

func (s *stage) crowds(p geom.Point, others []geom.Point) bool {
	return slices.ContainsFunc(others, func(o geom.Point) bool { return p.Distance(o) < s.spacing-geom.Epsilon })
}

// spareCell returns the centre of a cell near p that keeps the spacing from all
// taken places, or p if there is none.
func (s *stage) spareCell(floor *terrain, p geom.Point, taken []geom.Point) geom.Point {
	entrances, _ := floor.connect(p, p)
	if entrances == nil {
		return p
	}
	best, bestCost := p, grid.Unreachable
	for c, cost := range floor.grid.Distances(entrances[0].cell) {
		if s.ways[c] {
			cost += int32(floor.grid.Len())
		}
		if centre := s.Floor.Centre(grid.Cell(c)); cost < bestCost && !s.crowds(centre, taken) {
			best, bestCost = centre, cost
		}
	}
	return best
}
