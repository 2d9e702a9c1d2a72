package schedule

import (
	"fmt"
	"slices"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/occupancy"
)

// Validate checks that the moves, made one at a time from the given positions,
// join up, stay clear of obstacles and keep the floor's spacing between robots.
// Robots that start closer than that may not get closer still.
func Validate(floor *occupancy.Floor, starts []geom.Point, moves []Move) error {
	return ValidateMixed(floor, starts, repeat(floor.Settings.RobotRadius, len(starts)), moves)
}

// ValidateMixed is Validate for robots of these radii.
func ValidateMixed(floor *occupancy.Floor, starts []geom.Point, radii []float64, moves []Move) error {
	if len(moves) == 0 {
		return nil
	}
	at, margin, largest := slices.Clone(starts), floor.Settings.SafetyMargin, slices.Max(radii)
	for _, m := range moves {
		if m.From.Distance(at[m.Robot]) > geom.Epsilon {
			return fmt.Errorf("robot %d jumps from %v to %v", m.Robot, at[m.Robot], m.From)
		}
		if !floor.Disc(radii[m.Robot]).Passable(m.Segment) {
			return fmt.Errorf("robot %d meets an obstacle between %v and %v", m.Robot, m.From, m.To)
		}
		low, high := m.Bounds(2*largest + margin)
		for other, p := range at {
			if p.X > low.X && p.X < high.X && p.Y > low.Y && p.Y < high.Y && other != m.Robot &&
				m.Encroaches(geom.Stay(p), radii[m.Robot]+radii[other]+margin) {
				return fmt.Errorf("robot %d comes too close to robot %d at %v", m.Robot, other, p)
			}
		}
		at[m.Robot] = m.To
	}
	return nil
}
