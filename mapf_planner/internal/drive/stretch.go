package drive

import (
	"math"

	"mapf_planner/mapf_planner/geom"
)

// poseSpacing, in metres, is what Nav2's controllers expect of a path.
const poseSpacing = 0.05

// maxPoses bounds a Stretch: a kilometre, far more than is ever released.
const maxPoses = 20_000

// Stretch prepares a released path for a Nav2 controller, which needs dense
// poses and ends as soon as it is near the last one. A hook at the start, where
// the robot finishes a move before turning back, is left out.
func Stretch(path []geom.Pose) []geom.Pose {
	if len(path) > 2 && path[1].Sub(path[0].Point).Dot(path[2].Sub(path[1].Point)) < 0 && path[0].Distance(path[1].Point) < 4*poseSpacing {
		path = path[1:]
	}
	var dense []geom.Pose
	for i := 1; i < len(path); i++ {
		leg := geom.Segment{From: path[i-1].Point, To: path[i].Point}
		for k, count := 0.0, math.Ceil(leg.Length()/poseSpacing); k < count; k++ {
			if len(dense) == maxPoses {
				return dense
			}
			dense = append(dense, geom.Pose{Point: leg.From.Add(leg.To.Sub(leg.From).Scale(k / count)), Yaw: leg.Heading()})
		}
	}
	return append(dense, path[max(len(path)-1, 0):]...)
}

// Ahead leaves out the part of a Stretch that a robot has passed. Nav2's
// rotation shim takes the robot to be at the first pose.
func Ahead(stretch []geom.Pose, robot geom.Point) []geom.Pose {
	nearest := 0
	// Two poses are kept, as some controllers refuse a single one.
	for i := 1; i < len(stretch)-1; i++ {
		if stretch[i].Distance(robot) < stretch[nearest].Distance(robot) {
			nearest = i
		}
	}
	return stretch[nearest:]
}

// Overshoot lengthens a path by a distance, straight away from a robot that has
// stopped short of its end. The heading to end with stays.
func Overshoot(path []geom.Pose, robot geom.Point, distance float64) []geom.Pose {
	end := path[len(path)-1]
	if gap := end.Distance(robot); gap > geom.Epsilon {
		end.Point = end.Add(end.Sub(robot).Scale(distance / gap))
	}
	return append(path[:len(path):len(path)], end)
}
