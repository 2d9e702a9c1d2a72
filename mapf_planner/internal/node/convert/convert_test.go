package convert

import (
	"context"
	"math"
	"testing"
	"time"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/lab/testmap"
	"mapf_planner/mapf_planner/internal/ros/msgs"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/planner"
)

func TestAMapSurvivesItsMessage(t *testing.T) {
	m := testmap.Draw(0.05, ".#?")
	message := GridOf(msgs.Header{}, m)
	if !testmap.Must(Map(&message))(t).Equal(m) {
		t.Errorf("%+v differs", message)
	}
	message.Info.Origin.Orientation.X = 1
	_, err := Map(&message)
	testmap.WantError(t, err, "tilted")
}

func TestAGoalsHeading(t *testing.T) {
	if goal := Goal(msgs.Pose{}); goal.Yaw != nil {
		t.Error("a quaternion of zeros gives a heading")
	}
	if yaw := *Goal(msgs.Pose{Orientation: msgs.Quaternion{Z: 3, W: 3}}).Yaw; math.Abs(yaw-math.Pi/2) > 1e-9 {
		t.Errorf("a long quaternion gives %g", yaw)
	}
}

// FuzzRequest takes any map and request all the way to a response, which must be finite.
func FuzzRequest(f *testing.F) {
	f.Add(uint32(4), uint32(2), float32(1), 0.0, 0.0, 1.0, make([]byte, 8), 0.5, 0.5, 3.5, 1.5, 0.3)
	f.Fuzz(func(t *testing.T, width, height uint32, resolution float32, x, z, w float64, data []byte, startX, startY, goalX, goalY, goalZ float64) {
		message := msgs.OccupancyGrid{Info: msgs.MapInfo{Resolution: resolution, Width: width, Height: height, Origin: msgs.Pose{Position: msgs.Vector{X: x}, Orientation: msgs.Quaternion{Z: z, W: w}}}}
		for _, value := range data {
			message.Data = append(message.Data, int8(value))
		}
		m, err := Map(&message)
		if err != nil || float64(len(data))*m.Resolution*m.Resolution > 1000 {
			return
		}
		settings := planner.DefaultSettings()
		floor := testmap.Must(occupancy.NewFloor(m, settings.Floor))(t)
		request := msgs.PlanPathsRequest{
			Starts: []msgs.RobotPose{{Robot: "a", Pose: msgs.Pose{Position: msgs.Vector{X: startX, Y: startY}, Orientation: msgs.Quaternion{Z: w, W: z}}}},
			Goals:  []msgs.RobotPose{{Robot: "a", Pose: msgs.Pose{Position: msgs.Vector{X: goalX, Y: goalY}, Orientation: msgs.Quaternion{Z: goalZ}}}},
		}
		trips := testmap.Must(Trips(&request))(t)
		plan, err := planner.SolveTrips(context.Background(), floor, trips, settings)
		if err != nil {
			return
		}
		response := ResponseOf(msgs.Header{}, trips, plan, time.Second)
		poses := testmap.Must(Poses(&response.Plan.Paths[0].Path))(t)
		if response.Success && !(poses[len(poses)-1].Distance(geom.Point{X: goalX, Y: goalY}) < 1e-6) {
			t.Fatalf("success, but the path is %v", poses)
		}
	})
}
