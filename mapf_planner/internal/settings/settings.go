// Package settings names the planner's settings, as fleet files and ROS parameters both do.
package settings

import (
	"mapf_planner/mapf_planner/internal/base/param"
	"mapf_planner/mapf_planner/planner"
)

// Planning returns the settings that fleet files and the planner node share.
func Planning(s *planner.Settings) param.Table {
	return param.Table{
		{Name: "robot_radius", Target: &s.Floor.RobotRadius, Help: "Radius of the disc that holds a robot, in metres"},
		{Name: "safety_margin", Target: &s.Floor.SafetyMargin, Help: "Gap that plans leave between robots, in metres"},
		{Name: "obstacle_margin", Target: &s.Floor.ObstacleMargin, Help: "Gap that plans leave to obstacles, in metres"},
		{Name: "cell_size", Target: &s.Floor.CellSize, Help: "Width of a grid cell in metres; 0 is 2 * robot_radius + safety_margin"},
		{Name: "allow_unknown", Target: &s.Floor.AllowUnknown, Help: "Let robots drive over unknown space"},
		{Name: "occupied_threshold", Target: &s.Floor.OccupiedThreshold, Help: "Lowest map value that is an obstacle"},
		{Name: "max_speed", Target: &s.Limits.MaxSpeed, Help: "Driving speed, in m/s", Live: true},
		{Name: "max_turn_rate", Target: &s.Limits.MaxTurnRate, Help: "Speed of turning on the spot, in rad/s", Live: true},
		{Name: "solver", Target: &s.Solver.Solver, Help: "Name of the solver", Live: true},
		{Name: "time_limit", Target: &s.Solver.TimeLimit, Help: "Time for one search, in seconds", Live: true},
		{Name: "threads", Target: &s.Solver.Threads, Help: "Cores that a search may use; 0 is all", Live: true},
		{Name: "seed", Target: &s.Solver.Seed, Help: "Settles ties in the search", Live: true},
		{Name: "pin_parked", Target: &s.PinParked, Help: "Keep parked robots from stepping aside", Live: true},
	}
}
