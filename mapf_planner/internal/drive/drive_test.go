package drive_test

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/drive"
	"mapf_planner/mapf_planner/internal/sim/kinematic"
)

func TestItKeepsWithinHalfTheSafetyMargin(t *testing.T) {
	const step = 50 * time.Millisecond
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 0))
		path := []geom.Pose{{}}
		for i, heading := 0, 6*rng.Float64(); i < 4; i, heading = i+1, heading+3*(rng.Float64()-0.5) {
			path = append(path, geom.Pose{Point: path[i].Add(geom.Point{X: 0.05 + 1.5*rng.Float64()}.Rotate(heading)), Yaw: 6 * rng.Float64()})
		}
		robot := kinematic.New(geom.At(0.01, 0, 6*rng.Float64()), kinematic.Faults{CommandDelay: 2 * step, PoseNoise: 0.002, SpeedSpread: 0.5}, rng)
		controller, last := drive.Controller{Limits: drive.DefaultLimits()}, drive.Command{}
		controller.SetPath(path)
		for range 2 * time.Minute / step {
			command, _ := controller.Step(robot.Measure(), step.Seconds())
			if math.Abs(command.Speed-last.Speed) > 0.0501 || math.Abs(command.TurnRate-last.TurnRate) > 0.1601 || command.Speed > 0.3 || math.Abs(command.TurnRate) > 1.5 {
				t.Fatalf("seed %d: %v follows %v", seed, command, last)
			}
			last = command
			robot.Command(command)
			robot.Advance(step)
			gap := 1.0
			for i := range path[1:] {
				gap = min(gap, geom.Segment{From: path[i].Point, To: path[i+1].Point}.DistanceTo(robot.Pose.Point))
			}
			if gap > 0.05 {
				t.Fatalf("seed %d: it is %g m off its path", seed, gap)
			}
		}
		if end := path[4]; robot.Pose.Distance(end.Point) > 0.04 || math.Abs(geom.Turn(robot.Pose.Yaw, end.Yaw)) > 0.05 {
			t.Errorf("seed %d: it ends at %+v, not %+v", seed, robot.Pose, end)
		}
	}
}

func TestItDoesNotChaseAFarPath(t *testing.T) {
	controller := drive.Controller{Limits: drive.DefaultLimits()}
	controller.SetPath([]geom.Pose{geom.At(5, 5, 0), geom.At(6, 5, 0)})
	if command, lost := controller.Step(geom.Pose{}, 0.05); !lost || command != (drive.Command{}) {
		t.Errorf("it commands %v", command)
	}
}
