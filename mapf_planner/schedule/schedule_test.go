package schedule_test

import (
	"fmt"
	"testing"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/lab/testmap"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/schedule"
)

func drive(robot int, fromX, toX float64) schedule.Move {
	return schedule.Move{Robot: robot, Segment: geom.Segment{From: geom.Point{X: fromX, Y: 1}, To: geom.Point{X: toX, Y: 1}}}
}

// A robot does not set off for a place before another has left it.
func Example() {
	s := schedule.New([]schedule.Move{drive(0, 2, 3), drive(1, 1, 2)}, 2, 0.54)
	times := s.Time([]schedule.Progress{{Pose: geom.At(2, 1, 0)}, {Pose: geom.At(1, 1, 0)}}, schedule.Limits{MaxSpeed: 0.5, MaxTurnRate: 1})
	for _, w := range times.Paths[1] {
		fmt.Printf("%v at %g s\n", w.Point, w.Time)
	}
	// Output:
	// (1.00, 1.00) at 0 s
	// (1.00, 1.00) at 2 s
	// (2.00, 1.00) at 4 s
}

func TestValidateCatchesUnsafeMoves(t *testing.T) {
	floor := testmap.Must(occupancy.NewFloor(testmap.Empty(50, 20, 0.1), occupancy.DefaultSettings()))(t)
	starts := []geom.Point{{X: 2, Y: 1}, {X: 1, Y: 1}}
	for want, move := range map[string]schedule.Move{"jumps": drive(0, 3, 4), "obstacle": drive(0, 2, 4.9), "too close": drive(1, 1, 1.5)} {
		testmap.WantError(t, schedule.Validate(floor, starts, []schedule.Move{move}), want)
	}
}
