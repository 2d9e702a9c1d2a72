package schedule

import (
	"errors"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/mapf"
	"mapf_planner/mapf_planner/occupancy"
)

// Sequence lists the steps of a valid plan in a safe order: by time, and within
// one time each agent after the one whose cell it enters. Agent i is robot
// robots[i]. A plan with a rotation has no such order.
func Sequence(floor *occupancy.Floor, plan mapf.Plan, robots []int) ([]Move, error) {
	var moves []Move
	occupied := make([]bool, floor.Grid.Len())
	// waiting holds, per cell, one more than the agent that is to enter it once it is empty.
	waiting := make([]int, floor.Grid.Len())
	for _, path := range plan {
		occupied[path[0]] = true
	}
	for t, last := 1, plan.Makespan(); t <= last; t++ {
		blocked := 0
		for agent, path := range plan {
			to := path.At(t)
			if to == path.At(t-1) {
				continue
			}
			waiting[to] = agent + 1
			blocked++
			for !occupied[to] && waiting[to] != 0 {
				mover := waiting[to] - 1
				from := plan[mover].At(t - 1)
				moves = append(moves, gridMove(floor, robots[mover], from, to))
				waiting[to], occupied[to], occupied[from] = 0, true, false
				to = from
				blocked--
			}
		}
		if blocked > 0 {
			return nil, errors.New("the plan has a rotation, which robots cannot drive: solve it with NoRotations")
		}
	}
	return moves, nil
}

func gridMove(floor *occupancy.Floor, robot int, from, to grid.Cell) Move {
	return Move{Robot: robot, Segment: geom.Segment{From: floor.Centre(from), To: floor.Centre(to)}, OnGrid: true}
}
