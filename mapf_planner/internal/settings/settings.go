// Package settings names the planner's settings, as fleet files and ROS parameters both do.
package settings

import (
	"slices"

	"mapf_planner/mapf_planner/internal/base/param"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/planner"
	"mapf_planner/mapf_planner/schedule"
)

// Planning returns the settings that fleet files and the planner node share.
func Planning(s *planner.Settings) param.Table {
	return slices.Concat(param.Table{
		{Name: "robot_radius", Target: &s.Floor.RobotRadius, Help: "Radius of the disc that holds a robot, in metres"},
		{Name: "safety_margin", Target: &s.Floor.SafetyMargin, Help: "Gap that plans leave between robots, in metres"},
		{Name: "obstacle_margin", Target: &s.Floor.ObstacleMargin, Help: "Gap that plans leave to obstacles, in metres"},
		{Name: "cell_size", Target: &s.Floor.CellSize, Help: "Width of a grid cell in metres; 0 is 2 * robot_radius + safety_margin"},
		{Name: "allow_unknown", Target: &s.Floor.AllowUnknown, Help: "Let robots drive over unknown space"},
		{Name: "occupied_threshold", Target: &s.Floor.OccupiedThreshold, Help: "Lowest map value that is an obstacle"},
		{Name: "motion", Target: &s.Motion, Help: "free, at any heading, or grid, along the centres of cells"},
	}, Limits(&s.Limits), param.Table{
		{Name: "solver", Target: &s.Solver.Solver, Help: "Name of the solver", Live: true},
		{Name: "time_limit", Target: &s.Solver.TimeLimit, Help: "Time for one search, in seconds", Live: true},
		{Name: "threads", Target: &s.Solver.Threads, Help: "Cores that a search may use; 0 is all", Live: true},
		{Name: "seed", Target: &s.Solver.Seed, Help: "Settles ties in the search", Live: true},
		{Name: "pin_parked", Target: &s.PinParked, Help: "Keep parked robots from stepping aside", Live: true},
	})
}

// Limits returns the settings of a robot's drive.
func Limits(l *schedule.Limits) param.Table {
	return param.Table{
		{Name: "max_speed", Target: &l.MaxSpeed, Help: "Driving speed, in m/s", Live: true},
		{Name: "max_turn_rate", Target: &l.MaxTurnRate, Help: "Speed of turning, in rad/s", Live: true},
		{Name: "max_acceleration", Target: &l.MaxAcceleration, Help: "Speeding up and braking, in m/s²", Live: true},
		{Name: "max_turn_acceleration", Target: &l.MaxTurnAcceleration, Help: "Change of the turn rate, in rad/s²", Live: true},
	}
}

// Own returns the settings in which one robot may differ from its fleet.
func Own(b *planner.Body) param.Table {
	return append(Limits(&b.Limits), param.Param{Name: "robot_radius", Target: &b.Radius, Help: "Radius of the disc that holds the robot, in metres"})
}

// Priority returns a robot's priority, under a name that begins with prefix.
func Priority(prefix string, b *planner.Body) param.Param {
	return param.Param{Name: prefix + "priority", Target: &b.Priority, Help: "A higher one goes first at crossings and in queues", Live: true}
}

// Rules returns the settings of a site's rules.
func Rules(keepOut, speed, lanes *string, scale *occupancy.SpeedScale) param.Table {
	return param.Table{
		{Name: "keepout_file", Target: keepOut, Help: "map_server file of a mask whose occupied pixels robots keep out of", Live: true},
		{Name: "speed_file", Target: speed, Help: "map_server file of a mask of speed limits", Live: true},
		{Name: "lanes_file", Target: lanes, Help: "File of one-way lanes", Live: true},
		{Name: "speed_mask_type", Target: &scale.Type, Help: "1 if the speed mask's limits are in percent of the top speed, 2 if in m/s", Live: true},
		{Name: "speed_mask_base", Target: &scale.Base, Help: "A pixel's limit is this plus speed_mask_multiplier times its value", Live: true},
		{Name: "speed_mask_multiplier", Target: &scale.Multiplier, Help: "See speed_mask_base", Live: true},
	}
}
