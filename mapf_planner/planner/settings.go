package planner

import (
	"cmp"
	"fmt"
	"regexp"
	"time"

	"mapf_planner/mapf_planner/motion"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/schedule"
	"mapf_planner/mapf_planner/solver"
)

// MaxRobots is the largest fleet.
const MaxRobots = 5000

// MaxTimeLimit is the longest search that Settings may ask for.
const MaxTimeLimit = 24 * time.Hour

// The kinds of motion.
const (
	// Free ways run at any heading, with rounded corners.
	Free = "free"
	// Grid ways run along the centres of cells.
	Grid = "grid"
)

func checkMotion(motion string) error {
	if motion != Free && motion != Grid && motion != "" {
		return fmt.Errorf("motion is %.60q: give %s or %s", motion, Free, Grid)
	}
	return nil
}

// Body is a robot's size, what its drive can do, and how much its time counts.
type Body = motion.Body

// Settings is all that planning needs to know about a fleet.
type Settings struct {
	Floor  occupancy.Settings
	Limits schedule.Limits
	Solver solver.Options
	// PinParked keeps robots that have nowhere to go from stepping aside.
	PinParked bool
	// Motion is Free or Grid. Empty is Grid.
	Motion string
	// Footprint, if not nil, is that of the robots that have neither a footprint nor a radius of their own.
	Footprint *occupancy.Footprint
	// Robots holds, by name, how robots differ from the fleet. A value of zero is the fleet's.
	Robots map[string]Body
}

// Body returns the named robot's size and limits.
func (s Settings) Body(name string) Body { return s.complete(s.Robots[name]) }

func (s Settings) complete(own Body) Body {
	if own.Footprint == nil && own.Radius == 0 {
		own.Footprint = s.Footprint
	}
	if own.Footprint != nil {
		own.Radius = own.Footprint.Radius
	}
	return Body{Radius: cmp.Or(own.Radius, s.Floor.RobotRadius), Footprint: own.Footprint, Priority: own.Priority, Limits: schedule.Limits{
		MaxSpeed:            cmp.Or(own.Limits.MaxSpeed, s.Limits.MaxSpeed),
		MaxTurnRate:         cmp.Or(own.Limits.MaxTurnRate, s.Limits.MaxTurnRate),
		MaxAcceleration:     cmp.Or(own.Limits.MaxAcceleration, s.Limits.MaxAcceleration),
		MaxTurnAcceleration: cmp.Or(own.Limits.MaxTurnAcceleration, s.Limits.MaxTurnAcceleration),
	}}
}

// Spacing is the distance that plans keep between the centres of two robots.
func (s Settings) Spacing(name, otherName string) float64 {
	return s.Body(name).Radius + s.Body(otherName).Radius + s.Floor.SafetyMargin
}

// DefaultSettings returns the defaults of the node and of fleet files.
func DefaultSettings() Settings {
	return Settings{
		Floor: occupancy.DefaultSettings(), Limits: schedule.DefaultLimits(), Motion: Free,
		Solver: solver.Options{Solver: solver.Default, TimeLimit: time.Second},
	}
}

// Check reports settings that are out of range.
func (s Settings) Check() error {
	if s.Solver.TimeLimit <= 0 || s.Solver.TimeLimit > MaxTimeLimit {
		return fmt.Errorf("time_limit is %g: give seconds, above 0 and up to %g", s.Solver.TimeLimit.Seconds(), MaxTimeLimit.Seconds())
	}
	if err := cmp.Or(s.Floor.Check(), s.Limits.Check(), s.Solver.Check(), checkMotion(s.Motion)); err != nil {
		return err
	}
	for name := range s.Robots {
		body, floor := s.Body(name), s.Floor
		floor.RobotRadius, floor.CellSize = body.Radius, 0
		if err := cmp.Or(floor.Check(), body.Limits.Check()); err != nil {
			return fmt.Errorf("%s's %w", name, err)
		}
	}
	return nil
}

var rosName = regexp.MustCompile(`^[A-Za-z_][A-Za-z0-9_]*(/[A-Za-z_][A-Za-z0-9_]*)*$`)

// maxNameLength leaves room for a namespace and a topic within DDS's 255 bytes.
const maxNameLength = 100

// CheckNames reports robot names that repeat or cannot be part of a ROS topic's name.
func CheckNames(names []string) error {
	if len(names) > MaxRobots {
		return fmt.Errorf("%d robots are more than the limit of %d", len(names), MaxRobots)
	}
	seen := make(map[string]bool, len(names))
	for _, name := range names {
		if len(name) > maxNameLength || !rosName.MatchString(name) {
			return fmt.Errorf("the robot name %.120q cannot be part of a topic's name: use up to %d letters, digits and underscores, and no digit first", name, maxNameLength)
		}
		if seen[name] {
			return fmt.Errorf("the robot name %q is used twice: give each robot its own", name)
		}
		seen[name] = true
	}
	return nil
}
