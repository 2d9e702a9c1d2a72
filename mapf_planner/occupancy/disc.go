package occupancy

import (
	"errors"
	"fmt"

	"mapf_planner/mapf_planner/geom"
)

// Disc is a floor as a robot of some radius sees it, regardless of the grid.
type Disc struct {
	Floor  *Floor
	Radius float64
}

// Disc returns the floor for a robot that may have another size than its Settings say.
func (f *Floor) Disc(radius float64) Disc { return Disc{f, radius} }

// Reach is the distance that plans keep between the robot's centre and any obstacle.
func (d Disc) Reach() float64 { return d.Radius + d.Floor.Settings.ObstacleMargin }

// Passable reports whether the robot may drive s. One that starts too close to an
// obstacle, as localisation noise can have it, may leave if it gets no closer.
func (d Disc) Passable(s geom.Segment) bool {
	reach := d.Reach()
	along := d.Floor.Clearance(s, reach)
	return along >= reach-geom.Epsilon ||
		along >= d.Radius/2 && along >= d.Floor.Clearance(geom.Stay(s.From), reach)-geom.Epsilon
}

// CheckEnds returns why the robot cannot stand at a goal or leave a start, with the remedy, or nil.
func (d Disc) CheckEnds(start, goal geom.Point) error {
	if err := d.checkPlace("goal", goal, d.Reach()); err != nil {
		return err
	}
	return d.checkPlace("robot's position", start, d.Radius/2)
}

func (d Disc) checkPlace(what string, p geom.Point, clearance float64) error {
	if !geom.Finite(p.X, p.Y) {
		return fmt.Errorf("the %s is (%g, %g): give finite numbers, without NaN", what, p.X, p.Y)
	}
	f := d.Floor
	value, onMap := f.Map.valueAt(p)
	gap := f.Clearance(geom.Stay(p), clearance)
	switch {
	case !onMap:
		corner := f.Map.Origin.ToParent(geom.Point{X: f.obstacles.width, Y: f.obstacles.height})
		return fmt.Errorf("the %s (%.6g, %.6g) is off the map, which spans %v to %v: check its frame and units", what, p.X, p.Y, f.Map.Origin.Point, corner)
	case value < 0 && f.Settings.Blocks(value):
		return fmt.Errorf("the %s %v is in unknown space: move it to mapped floor, or set allow_unknown", what, p)
	case f.Settings.Blocks(value):
		return fmt.Errorf("the %s %v is inside a wall or other obstacle: move it to free floor", what, p)
	case gap < clearance-geom.Epsilon:
		return fmt.Errorf("the %s %v is %.3f m from an obstacle, unknown space or the map's edge: move it at least %.3g m away", what, p, gap, d.Reach())
	}
	return nil
}

// Unreachable explains a trip for which no way was found. ifItFits is the
// reason to give if the disc does fit through, however narrowly.
func (d Disc) Unreachable(start, goal geom.Point, ifItFits error) error {
	f, why := d.Floor, errors.New("obstacles close it off: move it, or clear a way")
	switch {
	case f.space(f.Settings.AllowUnknown, d.Reach()).joins(start, goal):
		why = ifItFits
	case f.space(true, d.Reach()).joins(start, goal):
		why = errors.New("every way leads through unknown space: map it, or set allow_unknown")
	case f.space(f.Settings.AllowUnknown, d.Reach()/4).joins(start, goal):
		why = fmt.Errorf("every way is narrower than the %.3g m that a robot needs: check robot_radius and obstacle_margin, or clear the way", 2*d.Reach())
	}
	return fmt.Errorf("the goal %v is unreachable from %v: %w", goal, start, why)
}
