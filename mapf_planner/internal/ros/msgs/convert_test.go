package msgs

import (
	"context"
	"math"
	"testing"
	"time"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/lab/testmap"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/planner"
)

func TestAMapSurvivesItsMessage(t *testing.T) {
	m := testmap.Draw(0.05, ".#?")
	message := GridOf(Header{}, m)
	if !testmap.Must(message.Map())(t).Equal(m) {
		t.Errorf("%+v differs", message)
	}
	message.Info.Origin.Orientation.X = 1
	_, err := message.Map()
	testmap.WantError(t, err, "tilted")
}

func TestAGoalsHeading(t *testing.T) {
	if goal := (Pose{}).Goal(); goal.Yaw != nil {
		t.Error("a quaternion of zeros gives a heading")
	}
	if yaw := *(Pose{Orientation: Quaternion{Z: 3, W: 3}}).Goal().Yaw; math.Abs(yaw-math.Pi/2) > 1e-9 {
		t.Errorf("a long quaternion gives %g", yaw)
	}
}

// FuzzRequest takes any map and request all the way to a response, which must be finite.
func FuzzRequest(f *testing.F) {
	f.Add(uint32(4), uint32(2), float32(1), 0.0, 0.0, 1.0, make([]byte, 8), 0.5, 0.5, 3.5, 1.5, 0.3)
	f.Fuzz(func(t *testing.T, width, height uint32, resolution float32, x, z, w float64, data []byte, startX, startY, goalX, goalY, goalZ float64) {
		message := OccupancyGrid{Info: MapInfo{resolution, width, height, Pose{Vector{X: x}, Quaternion{Z: z, W: w}}}}
		for _, value := range data {
			message.Data = append(message.Data, int8(value))
		}
		m, err := message.Map()
		if err != nil || float64(len(data))*m.Resolution*m.Resolution > 1000 {
			return
		}
		settings := planner.DefaultSettings()
		floor := testmap.Must(occupancy.NewFloor(m, settings.Floor))(t)
		request := PlanPathsRequest{
			Starts: []RobotPose{{"a", Pose{Vector{X: startX, Y: startY}, Quaternion{Z: w, W: z}}}},
			Goals:  []RobotPose{{"a", Pose{Vector{X: goalX, Y: goalY}, Quaternion{Z: goalZ}}}},
		}
		trips := testmap.Must(request.Trips())(t)
		plan, err := planner.SolveTrips(context.Background(), floor, trips, settings)
		if err != nil {
			return
		}
		response := ResponseOf(Header{}, trips, plan, time.Second)
		poses := testmap.Must(response.Plan.Paths[0].Path.Planar())(t)
		if response.Success && !(poses[len(poses)-1].Distance(geom.Point{X: goalX, Y: goalY}) < 1e-6) {
			t.Fatalf("success, but the path is %v", poses)
		}
	})
}
