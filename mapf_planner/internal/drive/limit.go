package drive

import (
	"math"

	"mapf_planner/mapf_planner/geom"
)

// limitLead, in seconds, covers the time until the path is renewed and a controller has acted on a limit.
const limitLead = 1.0

// LimitNow returns the one speed limit for a controller that knows nothing of those ahead on its
// path, which begins at the robot. It lets the robot slow down in time. Zero is none.
func LimitNow(path []geom.Pose, limits map[geom.Point]float64, robot Limits) float64 {
	now, ahead := robot.MaxSpeed, -robot.MaxSpeed*limitLead
	for i := 1; i < len(path); i++ {
		if limit := limits[path[i].Point]; limit > 0 {
			now = min(now, math.Sqrt(limit*limit+2*brakeShare*robot.MaxAcceleration*max(ahead, 0)))
		}
		ahead += path[i-1].Distance(path[i].Point)
	}
	if now == robot.MaxSpeed {
		return 0
	}
	return now
}
