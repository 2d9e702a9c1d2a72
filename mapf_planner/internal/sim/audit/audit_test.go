package audit

import (
	"math"
	"testing"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/lab/testmap"
	"mapf_planner/mapf_planner/occupancy"
)

func TestClosestLooksBetweenAndBeyondPoses(t *testing.T) {
	east := Track{{Pose: geom.At(-1, 0, 0), Time: 0}, {Pose: geom.At(1, 0, 0), Time: 2}}
	for want, other := range map[float64]Track{
		0:          {{Pose: geom.At(0, -1, 0), Time: 0}, {Pose: geom.At(0, 3, 0), Time: 4}},
		1:          {{Pose: geom.At(0, -1, 0), Time: 5}, {Pose: geom.At(0, 1, 0), Time: 7}},
		math.Sqrt2: {{Pose: geom.At(2, 1, 0), Time: 1}},
	} {
		if got := Closest(east, other); math.Abs(got-want) > 1e-9 {
			t.Errorf("got %g, want %g", got, want)
		}
	}
}

func TestGapMeasuresFromEachRobotsOwnEdge(t *testing.T) {
	floor := testmap.Must(occupancy.NewFloor(testmap.Empty(100, 100, 0.1), occupancy.DefaultSettings()))(t)
	oblong := testmap.Must(occupancy.NewFootprint(geom.Polygon{{X: 0.6, Y: 0.2}, {X: -0.6, Y: 0.2}, {X: -0.6, Y: -0.2}, {X: 0.6, Y: -0.2}}))(t)
	for _, c := range []struct {
		robot     occupancy.Shape
		yaw, want float64
	}{
		{floor.Disc(0.1), 0, 0.4},
		{floor.Disc(0.6), 0, -0.1},
		{occupancy.Shape{Floor: floor, Radius: oblong.Radius, Footprint: oblong}, 0, 0.3},
		{occupancy.Shape{Floor: floor, Radius: oblong.Radius, Footprint: oblong}, math.Pi / 2, 0},
	} {
		if got := Gap(c.robot, Track{{Pose: geom.At(5, 5, 0)}, {Pose: geom.At(5, 0.5, c.yaw)}}, 1); math.Abs(got-c.want) > 1e-9 {
			t.Errorf("got %g, want %g", got, c.want)
		}
	}
}
