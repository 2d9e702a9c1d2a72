package occupancy

import (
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
	if trip := (geom.Segment{From: start, To: goal}); trip.Length() <= f.ShortTrip() && f.Passable(trip) {
		return nil
	}
	from, to := f.Entrances(start), f.Entrances(goal)
	for _, a := range from {
		if slices.ContainsFunc(to, func(b grid.Cell) bool { return f.component[a] == f.component[b] }) {
			return nil
		}
	}
	return fmt.Errorf("the goal %v is unreachable from %v: %s", goal, start, f.whyApart(start, goal))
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

func (f *Floor) whyApart(_, _ geom.Point) string {
	return "no chain of free cells joins them; `mapf grid` shows where the floor is cut"
}
