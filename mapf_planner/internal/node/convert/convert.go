// Package convert turns ROS messages into the planner's types, and back. It needs no ROS to build.
package convert

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"time"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/internal/ros/msgs"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/planner"
	"mapf_planner/mapf_planner/schedule"
)

// Goal reads a pose as a goal. An orientation of all zeros leaves the heading free.
func Goal(p msgs.Pose) planner.Goal {
	planar := p.Planar()
	if p.Orientation == (msgs.Quaternion{}) {
		return planner.Goal{Point: planar.Point}
	}
	return planner.Goal{Point: planar.Point, Yaw: &planar.Yaw}
}

// GoalPose undoes Goal.
func GoalPose(g planner.Goal) msgs.Pose {
	if g.Yaw == nil {
		return msgs.Pose{Position: msgs.Vector{X: g.X, Y: g.Y}}
	}
	return msgs.PoseOf(geom.Pose{Point: g.Point, Yaw: *g.Yaw})
}

// Map returns the grid as a map that has passed its Check. It shares the grid's data.
func Map(g *msgs.OccupancyGrid) (*occupancy.Map, error) {
	// A float32 of 0.05 is meant to be 0.05, as in the map's file.
	resolution, _ := strconv.ParseFloat(strconv.FormatFloat(float64(g.Info.Resolution), 'g', -1, 32), 64)
	m := &occupancy.Map{Width: int(g.Info.Width), Height: int(g.Info.Height), Resolution: resolution, Origin: g.Info.Origin.Planar(), Data: g.Data}
	if err := m.Check(); err != nil {
		return nil, err
	}
	if q := g.Info.Origin.Orientation; math.Hypot(q.X, q.Y) > 0.01*math.Hypot(q.Z, q.W) {
		return nil, errors.New("the map's origin is tilted out of the floor's plane: give it a yaw only")
	}
	return m, nil
}

// GridOf converts a map.
func GridOf(header msgs.Header, m *occupancy.Map) msgs.OccupancyGrid {
	info := msgs.MapInfo{Resolution: float32(m.Resolution), Width: uint32(m.Width), Height: uint32(m.Height), Origin: msgs.PoseOf(m.Origin)}
	return msgs.OccupancyGrid{Header: header, Info: info, Data: m.Data}
}

// CellsOf shows a floor's planning grid as a map with one pixel per cell.
func CellsOf(header msgs.Header, floor *occupancy.Floor) msgs.OccupancyGrid {
	g := floor.Grid
	m := &occupancy.Map{Width: g.Width(), Height: g.Height(), Resolution: floor.Settings.Cell(), Origin: floor.Origin(), Data: make([]int8, g.Width()*g.Height())}
	for i := range m.Data {
		if g.At(i%m.Width, i/m.Width) == grid.NoCell {
			m.Data[i] = occupancy.Occupied
		}
	}
	return GridOf(header, m)
}

// TimedPath stamps waypoints whose times count from start.
func TimedPath(header msgs.Header, start time.Duration, waypoints []schedule.Waypoint) msgs.Path {
	path := msgs.Path{Header: header, Poses: make([]msgs.PoseStamped, len(waypoints))}
	for i, w := range waypoints {
		stamp := msgs.TimeOf(start + time.Duration(math.Round(w.Time*float64(time.Second))))
		path.Poses[i] = msgs.PoseStamped{Header: msgs.Header{Stamp: stamp, FrameID: header.FrameID}, Pose: msgs.PoseOf(w.Pose)}
	}
	return path
}

// Poses returns a path's poses on the floor.
func Poses(p *msgs.Path) ([]geom.Pose, error) {
	poses := make([]geom.Pose, len(p.Poses))
	for i, stamped := range p.Poses {
		if poses[i] = stamped.Pose.Planar(); !geom.Finite(poses[i].Yaw) || !(poses[i].Distance(geom.Point{}) <= occupancy.MaxCoordinate) {
			return nil, fmt.Errorf("pose %d of the path is not finite", i)
		}
	}
	return poses, nil
}

// SpeedLimitsOf lists the limits, where they are not zero, on the way to the poses.
func SpeedLimitsOf(header msgs.Header, poses []geom.Pose, limits []float64) msgs.SpeedLimits {
	m := msgs.SpeedLimits{Header: header}
	for i, limit := range limits {
		if limit > 0 {
			m.Ends, m.Speeds = append(m.Ends, msgs.Vector{X: poses[i].X, Y: poses[i].Y}), append(m.Speeds, limit)
		}
	}
	return m
}

// SpeedLimits returns the limits by the place that each leads to. It leaves out those that are no speeds.
func SpeedLimits(m *msgs.SpeedLimits) map[geom.Point]float64 {
	limits := map[geom.Point]float64{}
	for i, end := range m.Ends[:min(len(m.Ends), len(m.Speeds))] {
		if m.Speeds[i] > 0 {
			limits[geom.Point{X: end.X, Y: end.Y}] = m.Speeds[i]
		}
	}
	return limits
}

// Trips pairs a request's starts with its goals.
func Trips(r *msgs.PlanPathsRequest) ([]planner.Trip, error) {
	if len(r.Starts) == 0 || len(r.Starts) > planner.MaxRobots {
		return nil, fmt.Errorf("there are %d starts: give from 1 to %d", len(r.Starts), planner.MaxRobots)
	}
	trips := make([]planner.Trip, len(r.Starts))
	byName := make(map[string]*planner.Trip, len(trips))
	for i, start := range r.Starts {
		if byName[start.Robot] != nil {
			return nil, fmt.Errorf("%.100q has two starts: give each robot its own name", start.Robot)
		}
		trips[i] = planner.Trip{Name: start.Robot, Start: start.Pose.Planar()}
		byName[start.Robot] = &trips[i]
	}
	for _, g := range r.Goals {
		trip, goal := byName[g.Robot], Goal(g.Pose)
		if trip == nil || trip.Goal != nil {
			return nil, fmt.Errorf("%.100q has no start, or two goals: give each robot one start and at most one goal", g.Robot)
		}
		trip.Goal = &goal
	}
	return trips, nil
}

// ResponseOf converts the plan for a request's trips. Its times count from the header's stamp.
func ResponseOf(header msgs.Header, trips []planner.Trip, plan *planner.TimedPlan, elapsed time.Duration) msgs.PlanPathsResponse {
	response := msgs.PlanPathsResponse{Success: true, Plan: msgs.Plan{
		Header: header, Cost: uint32(plan.Cost), LowerBound: uint32(plan.LowerBound), Optimal: plan.Optimal, SolveTime: elapsed.Seconds(),
	}}
	for i, trip := range trips {
		path := msgs.RobotPath{Robot: trip.Name, Path: TimedPath(header, header.Stamp.Duration(), plan.Paths[i])}
		if why := plan.Failures[i]; why != nil {
			if path.Error = why.Error(); response.Success {
				response.Success, response.Message = false, fmt.Sprintf("no path for %.100s: %v", trip.Name, why)
			}
		}
		response.Plan.Paths = append(response.Plan.Paths, path)
	}
	return response
}
