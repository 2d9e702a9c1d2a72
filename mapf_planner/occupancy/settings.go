package occupancy

import (
	"fmt"

	"mapf_planner/mapf_planner/geom"
)

// Settings says how large the robots are and what they may drive over. Lengths
// are in metres. Errors name the fields as parameters and fleet files do.
type Settings struct {
	RobotRadius float64
	// SafetyMargin is the gap that plans leave between two robots.
	SafetyMargin float64
	// ObstacleMargin is the gap that plans leave between a robot and an obstacle.
	ObstacleMargin float64
	// CellSize is Spacing if zero, and cannot be less.
	CellSize     float64
	AllowUnknown bool
	// OccupiedThreshold is the lowest map value that is an obstacle.
	OccupiedThreshold int
}

// DefaultSettings suit a TurtleBot3 Waffle.
func DefaultSettings() Settings {
	return Settings{RobotRadius: 0.22, SafetyMargin: 0.1, OccupiedThreshold: 65}
}

// Spacing is the distance that plans keep between the centres of two robots.
func (s Settings) Spacing() float64 { return 2*s.RobotRadius + s.SafetyMargin }

// Cell is the width of a cell.
func (s Settings) Cell() float64 { return max(s.CellSize, s.Spacing()) }

// Check reports settings that are out of range.
func (s Settings) Check() error {
	within := func(v, low, high float64) bool { return v >= low && v <= high }
	switch {
	case !within(s.RobotRadius, 0.005, 50):
		return fmt.Errorf("robot_radius is %g: give metres, from 0.005 to 50", s.RobotRadius)
	case !within(s.SafetyMargin, 0, 50):
		return fmt.Errorf("safety_margin is %g: give metres, from 0 to 50", s.SafetyMargin)
	case !within(s.ObstacleMargin, 0, 50):
		return fmt.Errorf("obstacle_margin is %g: give metres, from 0 to 50", s.ObstacleMargin)
	case !within(s.CellSize, 0, 200):
		return fmt.Errorf("cell_size is %g: give metres up to 200, or 0 to derive it from the robot's size", s.CellSize)
	case s.CellSize != 0 && s.CellSize < s.Spacing()-geom.Epsilon:
		return fmt.Errorf("cell_size is %g m, so robots in neighbouring cells would be closer than 2 * robot_radius + safety_margin = %.4g m: raise it to that, or leave it out",
			s.CellSize, s.Spacing())
	case s.OccupiedThreshold < 1 || s.OccupiedThreshold > 100:
		return fmt.Errorf("occupied_threshold is %d: give a map value from 1 to 100", s.OccupiedThreshold)
	}
	return nil
}

// Blocks reports whether robots must keep off a pixel with this value.
func (s Settings) Blocks(value int8) bool {
	return int(value) >= s.OccupiedThreshold || value < 0 && !s.AllowUnknown
}

// reach is the distance that plans keep between a robot's centre and any obstacle.
func (s Settings) reach() float64 { return s.RobotRadius + s.ObstacleMargin }
