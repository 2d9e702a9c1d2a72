package fleet_test

import (
	"context"
	"fmt"
	"time"

	"mapf_planner/mapf_planner/fleet"
	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/planner"
)

// The host reports events, ticks, and carries out the commands. This robot jumps to the end of each release.
func Example() {
	config := fleet.DefaultConfig()
	floor, _ := occupancy.NewFloor(&occupancy.Map{Width: 60, Height: 20, Resolution: 0.1, Data: make([]int8, 60*20)}, config.Floor)
	coordinator, _ := fleet.New(config, []string{"alpha"})
	coordinator.SetFloor(floor)
	_ = coordinator.SetGoal("alpha", planner.Goal{Point: geom.Point{X: 5, Y: 1}})

	pose := geom.At(1, 1, 0)
	for now := time.Duration(0); now < 10*time.Second; now += 100 * time.Millisecond {
		_ = coordinator.ReportPose("alpha", pose, now)
		commands := coordinator.Tick(now)
		if commands.Job != nil {
			coordinator.Finish(commands.Job.Run(context.Background()))
		}
		for _, release := range commands.Releases {
			if len(release.Poses) > 0 {
				pose = release.Poses[len(release.Poses)-1]
			}
		}
		for _, notice := range commands.Notices {
			fmt.Println(notice.Text, "at", pose.Point)
		}
	}
	// Output: alpha has reached its goal at (5.00, 1.00)
}
