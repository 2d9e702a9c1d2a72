package param

import "mapf_planner/mapf_planner/planner"

// Planning returns the settings that fleet files and the planner node share.
func Planning(s *planner.Settings) Table {
	return Table{
		{"robot_radius", &s.Floor.RobotRadius, "Radius of the disc that holds a robot, in metres", false},
		{"safety_margin", &s.Floor.SafetyMargin, "Gap that plans leave between robots, in metres", false},
		{"obstacle_margin", &s.Floor.ObstacleMargin, "Gap that plans leave to obstacles, in metres", false},
		{"cell_size", &s.Floor.CellSize, "Width of a grid cell in metres; 0 is 2 * robot_radius + safety_margin", false},
		{"allow_unknown", &s.Floor.AllowUnknown, "Let robots drive over unknown space", false},
		{"occupied_threshold", &s.Floor.OccupiedThreshold, "Lowest map value that is an obstacle", false},
		{"max_speed", &s.Limits.MaxSpeed, "Driving speed, in m/s", true},
		{"max_turn_rate", &s.Limits.MaxTurnRate, "Speed of turning on the spot, in rad/s", true},
		{"solver", &s.Solver.Solver, "Name of the solver", true},
		{"time_limit", &s.Solver.TimeLimit, "Time for one search, in seconds", true},
		{"threads", &s.Solver.Threads, "Cores that a search may use; 0 is all", true},
		{"seed", &s.Solver.Seed, "Settles ties in the search", true},
		{"pin_parked", &s.PinParked, "Keep parked robots from stepping aside", true},
	}
}
