package planner

import (
	"cmp"
	"fmt"
	"regexp"
	"time"

	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/schedule"
	"mapf_planner/mapf_planner/solver"
)

// MaxRobots is the largest fleet.
const MaxRobots = 5000

// MaxTimeLimit is the longest search that Settings may ask for.
const MaxTimeLimit = 24 * time.Hour

// Settings is all that planning needs to know about a fleet.
type Settings struct {
	Floor  occupancy.Settings
	Limits schedule.Limits
	Solver solver.Options
	// PinParked keeps robots that have nowhere to go from stepping aside.
	PinParked bool
}

// DefaultSettings returns the defaults of the node and of fleet files.
func DefaultSettings() Settings {
	return Settings{
		Floor: occupancy.DefaultSettings(), Limits: schedule.DefaultLimits(),
		Solver: solver.Options{Solver: solver.Default, TimeLimit: time.Second},
	}
}

// Check reports settings that are out of range.
func (s Settings) Check() error {
	if s.Solver.TimeLimit <= 0 || s.Solver.TimeLimit > MaxTimeLimit {
		return fmt.Errorf("time_limit is %g: give seconds, above 0 and up to %g", s.Solver.TimeLimit.Seconds(), MaxTimeLimit.Seconds())
	}
	return cmp.Or(s.Floor.Check(), s.Limits.Check(), s.Solver.Check())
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
