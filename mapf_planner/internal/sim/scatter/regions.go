package scatter

import (
	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/motion"
	"mapf_planner/mapf_planner/occupancy"
)

// ample, in metres, is more than a way needs to spare for free motion to find it.
const ample = 0.05

// Regions labels the floor of robots with free motion. The result is for one
// goroutine, and is quickest when each place is near the last.
func Regions(floor *occupancy.Floor) occupancy.Labelling {
	radius := floor.Settings.RobotRadius
	terrain, reach := motion.OnFloor(floor, radius), floor.Disc(radius).Reach()
	var last geom.Point
	label := -1
	return func(p geom.Point) int {
		step := geom.Segment{From: last, To: p}
		switch last = p; {
		case label >= 0 && step.Length() < 4*floor.Settings.Cell() && floor.Clearance(step, reach+ample) >= reach+ample:
		case floor.Clearance(geom.Stay(p), reach) < reach-geom.Epsilon:
			label = -1
		default:
			label = terrain.Reachable(p) - 1
		}
		return label
	}
}
