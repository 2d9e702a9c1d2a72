package occupancy

import (
	"errors"
	"fmt"
	"slices"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/grid"
)

// CheckTrip returns why a robot alone on the floor could not get from start to
// goal, with the remedy, or nil if it could.
func (f *Floor) CheckTrip(start, goal geom.Point) error {
	if err := f.checkPlace("goal", goal, f.Settings.reach()); err != nil {
		return err
	}
	if err := f.checkPlace("robot's position", start, f.Settings.RobotRadius/2); err != nil {
		return err
	}
	if trip := (geom.Segment{From: start, To: goal}); trip.Length() <= f.ShortTrip() && f.Passable(trip) || f.joins(start, goal) {
		return nil
	}
	return fmt.Errorf("the goal %v is unreachable from %v: %w", goal, start, f.whyApart(start, goal))
}

func (f *Floor) joins(start, goal geom.Point) bool {
	to := f.Entrances(goal)
	return slices.ContainsFunc(f.Entrances(start), func(a grid.Cell) bool {
		return slices.ContainsFunc(to, func(b grid.Cell) bool { return f.component[a] == f.component[b] })
	})
}

// ShortTrip is the distance up to which a robot drives straight to its goal,
// where it can, rather than by the grid.
func (f *Floor) ShortTrip() float64 { return 0.75 * f.Settings.Cell() }

func (f *Floor) checkPlace(what string, p geom.Point, clearance float64) error {
	if !geom.Finite(p.X, p.Y) {
		return fmt.Errorf("the %s is (%g, %g): give finite numbers, without NaN", what, p.X, p.Y)
	}
	value, onMap := f.valueAt(p)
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
		return fmt.Errorf("the %s %v is %.3f m from an obstacle, unknown space or the map's edge: move it at least %.3g m away", what, p, gap, f.Settings.reach())
	}
	return nil
}

func (f *Floor) valueAt(p geom.Point) (value int8, onMap bool) {
	pixel := f.Map.Origin.ToLocal(p).Scale(1 / f.Map.Resolution)
	if !(pixel.X >= 0 && pixel.Y >= 0 && pixel.X < float64(f.Map.Width) && pixel.Y < float64(f.Map.Height)) {
		return 0, false
	}
	return f.Map.Data[int(pixel.Y)*f.Map.Width+int(pixel.X)], true
}

// ErrGridGap is in the error of a trip that a robot could drive, but not on the grid. Advise finds a remedy.
var ErrGridGap = errors.New("a robot fits through, but no row of cells runs down the middle of the passage")

func (f *Floor) whyApart(start, goal geom.Point) error {
	switch {
	case f.roomy().joins(start, goal):
		return fmt.Errorf("%w; `mapf grid` shows where", ErrGridGap)
	case f.lenient().joins(start, goal):
		return errors.New("every way leads through unknown space: map it, or set allow_unknown")
	case f.slim().joins(start, goal):
		return fmt.Errorf("every way is narrower than the %.3g m that a robot needs: check robot_radius and obstacle_margin, or clear the way", 2*f.Settings.reach())
	}
	return errors.New("obstacles close it off: move it, or clear a way")
}
