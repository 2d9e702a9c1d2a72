package steps

import (
	"slices"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/schedule"
)

// attachment brings robots from points to cells of their own, one at a time in
// a safe order. Played backwards it takes them from cells to their goals.
type attachment struct {
	points []geom.Point
	cells  []grid.Cell
	order  []int
}

func (at *attachment) legs(floor *occupancy.Floor, robots []int) []schedule.Move {
	var moves []schedule.Move
	for _, a := range at.order {
		if leg := (geom.Segment{From: at.points[a], To: floor.Centre(at.cells[a])}); leg.Length() > geom.Epsilon/4 {
			moves = append(moves, schedule.Move{Robot: robots[a], Segment: leg})
		}
	}
	return moves
}

// attachAgents finds every agent's first and last cell. One that has none becomes fixed.
func (s *stage) attachAgents() (agents []int, floor *terrain, entry, exit *attachment) {
	for {
		agents, floor = s.with(moving, enlisted), s.around(s.with(parked, fixed))
		entry, exit = &attachment{}, &attachment{points: s.targets(agents, floor)}
		from, to := make([][]entrance, len(agents)), make([][]entrance, len(agents))
		for a, i := range agents {
			entry.points = append(entry.points, s.Ends[i])
			if from[a], to[a] = floor.connect(s.Ends[i], exit.points[a]); floor.crowded(exit.points[a]) {
				to[a] = nil
			}
		}
		stuck := entry.attach(from, func(leg, other geom.Segment) bool { return leg.Encroaches(other, s.spacing) })
		if stuck < 0 {
			// Driven backwards, a leg may not close in on a robot that is too near either.
			stuck = exit.attach(to, func(leg, other geom.Segment) bool { return leg.Within(other, s.spacing) })
		}
		if stuck < 0 {
			return agents, floor, entry, exit
		}
		s.roles[agents[stuck]] = fixed
	}
}

// attachRounds bounds the retries of attach. Each puts the robot that was
// stuck first, and lets it look further.
const attachRounds = 6

// attach gives each point one of its entrances such that no leg is blocked by a
// robot that stands on its point or has reached its cell. It returns a robot
// for which that failed, or -1.
func (at *attachment) attach(entrances [][]entrance, blocked func(leg, other geom.Segment) bool) int {
	if stuck := slices.IndexFunc(entrances, func(e []entrance) bool { return len(e) == 0 }); stuck >= 0 {
		return stuck
	}
	turns := make([]int, len(at.points))
	for a := range turns {
		turns[a] = a
	}
	slices.SortStableFunc(turns, func(a, b int) int {
		return int(1e6 * (entrances[a][0].leg.Length() - entrances[b][0].leg.Length()))
	})
	stuck := -1
	for round := range attachRounds {
		if stuck = at.attachInTurn(slices.Clone(turns), entrances, blocked, 1+8*round); stuck < 0 {
			break
		}
		turns = slices.Insert(slices.DeleteFunc(turns, func(a int) bool { return a == stuck }), 0, stuck)
	}
	return stuck
}

// attachInTurn is greedy. Each robot may use its first few entrances, and more
// once all that are waiting are blocked.
func (at *attachment) attachInTurn(waiting []int, entrances [][]entrance, blocked func(leg, other geom.Segment) bool, choices int) int {
	standing := slices.Clone(at.points)
	at.cells, at.order = make([]grid.Cell, len(at.points)), at.order[:0]
	taken := map[grid.Cell]bool{}
	usable := func(a int, e entrance) bool {
		for b, p := range standing {
			if b != a && blocked(e.leg, geom.Stay(p)) {
				return false
			}
		}
		return !taken[e.cell]
	}
	for len(waiting) > 0 {
		before := len(waiting)
		waiting = slices.DeleteFunc(waiting, func(a int) bool {
			for _, e := range entrances[a][:min(choices, len(entrances[a]))] {
				if usable(a, e) {
					at.cells[a], standing[a], taken[e.cell] = e.cell, e.leg.To, true
					at.order = append(at.order, a)
					return true
				}
			}
			return false
		})
		if len(waiting) == before {
			if !slices.ContainsFunc(waiting, func(a int) bool { return len(entrances[a]) > choices }) {
				return waiting[0]
			}
			choices++
		}
	}
	return -1
}
