package msgs

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/planner"
	"mapf_planner/mapf_planner/schedule"
)

// TimeOf converts a time since the clock's zero.
func TimeOf(t time.Duration) Time {
	t = min(max(t, 0), math.MaxInt32*time.Second)
	return Time{int32(t / time.Second), uint32(t % time.Second)}
}

// Duration undoes TimeOf.
func (t Time) Duration() time.Duration {
	return time.Duration(t.Sec)*time.Second + time.Duration(t.Nanosec)
}

// Frame returns the frame's name without the leading slash that ROS 1 tools write.
func (h Header) Frame() string { return strings.TrimPrefix(h.FrameID, "/") }

// PoseOf lifts a pose into three dimensions.
func PoseOf(p geom.Pose) Pose {
	sin, cos := math.Sincos(p.Yaw / 2)
	return Pose{Vector{X: p.X, Y: p.Y}, Quaternion{Z: sin, W: cos}}
}

// Planar projects a pose onto the floor. The quaternion need not have unit length.
func (p Pose) Planar() geom.Pose {
	q := p.Orientation
	yaw := math.Atan2(2*(q.W*q.Z+q.X*q.Y), q.W*q.W+q.X*q.X-q.Y*q.Y-q.Z*q.Z)
	if !geom.Finite(q.X, q.Y, q.Z, q.W) {
		yaw = math.NaN()
	}
	return geom.At(p.Position.X, p.Position.Y, yaw)
}

// Goal reads a pose as a goal. An orientation of all zeros leaves the heading free.
func (p Pose) Goal() planner.Goal {
	planar := p.Planar()
	if p.Orientation == (Quaternion{}) {
		return planner.Goal{Point: planar.Point}
	}
	return planner.Goal{Point: planar.Point, Yaw: &planar.Yaw}
}

// GoalPose undoes Pose.Goal.
func GoalPose(g planner.Goal) Pose {
	if g.Yaw == nil {
		return Pose{Position: Vector{X: g.X, Y: g.Y}}
	}
	return PoseOf(geom.Pose{Point: g.Point, Yaw: *g.Yaw})
}

// Map returns the grid as a map that has passed its Check. It shares the grid's data.
func (g *OccupancyGrid) Map() (*occupancy.Map, error) {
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
func GridOf(header Header, m *occupancy.Map) OccupancyGrid {
	return OccupancyGrid{header, MapInfo{float32(m.Resolution), uint32(m.Width), uint32(m.Height), PoseOf(m.Origin)}, m.Data}
}

// CellsOf shows a floor's planning grid as a map with one pixel per cell.
func CellsOf(header Header, floor *occupancy.Floor) OccupancyGrid {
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
func TimedPath(header Header, start time.Duration, waypoints []schedule.Waypoint) Path {
	path := Path{header, make([]PoseStamped, len(waypoints))}
	for i, w := range waypoints {
		stamp := TimeOf(start + time.Duration(math.Round(w.Time*float64(time.Second))))
		path.Poses[i] = PoseStamped{Header{stamp, header.FrameID}, PoseOf(w.Pose)}
	}
	return path
}

// PathOf gives every pose the path's own header.
func PathOf(header Header, poses []geom.Pose) Path {
	path := Path{header, make([]PoseStamped, len(poses))}
	for i, p := range poses {
		path.Poses[i] = PoseStamped{header, PoseOf(p)}
	}
	return path
}

// Planar returns a path's poses on the floor.
func (p *Path) Planar() ([]geom.Pose, error) {
	poses := make([]geom.Pose, len(p.Poses))
	for i, stamped := range p.Poses {
		if poses[i] = stamped.Pose.Planar(); !geom.Finite(poses[i].Yaw) || !(poses[i].Distance(geom.Point{}) <= occupancy.MaxCoordinate) {
			return nil, fmt.Errorf("pose %d of the path is not finite", i)
		}
	}
	return poses, nil
}

// Trips pairs a request's starts with its goals.
func (r *PlanPathsRequest) Trips() ([]planner.Trip, error) {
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
		trip, goal := byName[g.Robot], g.Pose.Goal()
		if trip == nil || trip.Goal != nil {
			return nil, fmt.Errorf("%.100q has no start, or two goals: give each robot one start and at most one goal", g.Robot)
		}
		trip.Goal = &goal
	}
	return trips, nil
}

// ResponseOf converts the plan for a request's trips. Its times count from the header's stamp.
func ResponseOf(header Header, trips []planner.Trip, plan *planner.TimedPlan, elapsed time.Duration) PlanPathsResponse {
	response := PlanPathsResponse{Success: true, Plan: Plan{
		Header: header, Cost: uint32(plan.Cost), LowerBound: uint32(plan.LowerBound), Optimal: plan.Optimal, SolveTime: elapsed.Seconds(),
	}}
	for i, trip := range trips {
		path := RobotPath{Robot: trip.Name, Path: TimedPath(header, header.Stamp.Duration(), plan.Paths[i])}
		if why := plan.Failures[i]; why != nil {
			if path.Error = why.Error(); response.Success {
				response.Success, response.Message = false, fmt.Sprintf("no path for %.100s: %v", trip.Name, why)
			}
		}
		response.Plan.Paths = append(response.Plan.Paths, path)
	}
	return response
}
