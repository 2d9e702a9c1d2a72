package drive_test

import (
	"math"
	"testing"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/drive"
)

func TestAStretchBeginsAtTheRobot(t *testing.T) {
	stretch := drive.Stretch([]geom.Pose{geom.At(0, 0, 0), geom.At(1, 0, 0), geom.At(1, 1, 2)})
	for robot, first := range map[geom.Point]geom.Point{
		{X: -1}:            {},
		{X: 0.51, Y: 0.1}:  {X: 0.5},
		{X: 1.05, Y: 0.29}: {X: 1, Y: 0.3},
		{X: 1, Y: 3}:       {X: 1, Y: 0.95},
	} {
		ahead := drive.Ahead(stretch, robot)
		if ahead[0].Distance(first) > 1e-9 || ahead[len(ahead)-1] != geom.At(1, 1, 2) {
			t.Errorf("from %v the stretch runs from %v to %v", robot, ahead[0], ahead[len(ahead)-1])
		}
	}
	if turn := drive.Ahead(drive.Stretch([]geom.Pose{geom.At(1, 1, 2)}), geom.Point{}); len(turn) != 1 {
		t.Errorf("a turn on the spot became %v", turn)
	}
}

func TestAnOvershootLeadsThroughTheEndFromAnySide(t *testing.T) {
	end := geom.At(1, 0, 2)
	for angle := 0.0; angle < 2*math.Pi; angle += 0.5 {
		robot := end.Add(geom.Point{X: 0.25}.Rotate(angle))
		path := drive.Overshoot([]geom.Pose{geom.At(0, 0, 0), end}, robot, 0.1)
		last := path[len(path)-1]
		if math.Abs(last.Distance(end.Point)-0.1) > 1e-9 || math.Abs(last.Distance(robot)-0.35) > 1e-9 || last.Yaw != end.Yaw {
			t.Errorf("from %v the path ends at %v", robot, last)
		}
	}
	if path := drive.Overshoot([]geom.Pose{end}, end.Point, 0.1); path[len(path)-1] != end {
		t.Errorf("a robot at the end is sent to %v", path)
	}
}
