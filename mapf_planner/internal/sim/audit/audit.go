// Package audit measures how close robots come to each other and to obstacles, from their poses alone.
package audit

import (
	"math"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/sketch"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/schedule"
)

// Track is a robot's poses in order of time. Between two it moves evenly.
type Track []schedule.Waypoint

// Closest returns the least distance between two robots, in continuous time. A
// robot stands at its first pose before its track, and at its last one after it.
func Closest(a, b Track) float64 {
	least := math.Inf(1)
	from := a[0].Sub(b[0].Point)
	for i, j := 0, 0; i < len(a) || j < len(b); {
		var now float64
		if j == len(b) || i < len(a) && a[i].Time <= b[j].Time {
			now, i = a[i].Time, i+1
		} else {
			now, j = b[j].Time, j+1
		}
		to := a.at(i, now).Sub(b.at(j, now))
		least, from = min(least, geom.Segment{From: from, To: to}.DistanceTo(geom.Point{})), to
	}
	return least
}

// at returns the position at a time that lies between poses next-1 and next.
func (t Track) at(next int, time float64) geom.Point {
	from, to := t[max(next-1, 0)], t[min(next, len(t)-1)]
	if to.Time <= from.Time {
		return from.Point
	}
	return from.Add(to.Sub(from.Point).Scale((time - from.Time) / (to.Time - from.Time)))
}

// Gap returns how near a robot's edge comes to an obstacle, or limit if that is less. It is not above zero if they touch.
// A disc is followed between the poses, and a footprint only looked at on them.
func Gap(robot occupancy.Shape, track Track, limit float64) float64 {
	floor, disc := robot.Floor, robot.Inner().Radius
	for k, w := range track {
		limit = min(limit, floor.Clearance(geom.Segment{From: track[max(k-1, 0)].Point, To: w.Point}, disc+max(limit, 0))-disc)
		if robot.Footprint != nil && limit > 0 {
			outline := sketch.Placed(robot.Footprint.Corners, w.Pose)
			for i := range outline {
				limit = floor.Clearance(outline.Side(i), limit)
			}
		}
	}
	return limit
}
