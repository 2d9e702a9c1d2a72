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
	if err := f.disc().CheckEnds(start, goal); err != nil {
		return err
	}
	if trip := (geom.Segment{From: start, To: goal}); trip.Length() <= f.ShortTrip() && f.Passable(trip) || f.joins(start, goal) {
		return nil
	}
	return f.disc().Unreachable(start, goal, fmt.Errorf("%w; `mapf grid` shows where", ErrGridGap))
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

// ErrGridGap is in the error of a trip that a robot could drive, but not on the grid. Advise finds a remedy.
var ErrGridGap = errors.New("a robot fits through, but no row of cells runs down the middle of the passage")
