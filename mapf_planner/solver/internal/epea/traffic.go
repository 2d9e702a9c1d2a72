package epea

import (
	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/mapf"
)

type step struct {
	from, to grid.Cell
	arrival  int32
}

// traffic is the paths of some other agents.
type traffic struct {
	// steps has each move, and each visit as a step from NoCell.
	steps map[step]bool
	// settled has the time from which a goal is taken, and lastVisit the last at which a cell is crossed.
	settled, lastVisit map[grid.Cell]int32
	makespan           int32
}

func newTraffic() *traffic {
	return &traffic{steps: map[step]bool{}, settled: map[grid.Cell]int32{}, lastVisit: map[grid.Cell]int32{}}
}

func (tr *traffic) add(path mapf.Path) {
	for i := 1; i < len(path); i++ {
		t := int32(i)
		tr.steps[step{grid.NoCell, path[i], t}], tr.steps[step{path[i-1], path[i], t}] = true, true
		tr.lastVisit[path[i]] = max(tr.lastVisit[path[i]], t)
	}
	last := int32(len(path) - 1)
	tr.settled[path[last]], tr.makespan = last, max(tr.makespan, last)
}

func (tr *traffic) collides(s step) bool {
	since, isGoal := tr.settled[s.to]
	return isGoal && s.arrival >= since || tr.steps[step{grid.NoCell, s.to, s.arrival}] || tr.steps[step{s.to, s.from, s.arrival}]
}
