// Package scatter picks random places for robots and goals.
package scatter

import (
	"math/rand/v2"
	"slices"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/planner"
)

// Places returns, in random order, the centres of the cells that are indoors on the grid.
func Places(floor *occupancy.Floor, rng *rand.Rand) []geom.Point {
	return PlacesFor(planner.Grid, floor, rng)
}

// PlacesFor is Places for a kind of motion. Between those for free motion, the grid may have no way.
func PlacesFor(kind string, floor *occupancy.Floor, rng *rand.Rand) []geom.Point {
	cells := floor.Indoors()
	if kind == planner.Free {
		label := Regions(floor)
		main := floor.MainRegion(floor.Disc(floor.Settings.RobotRadius).Reach(), label)
		// Free motion also takes passages that only a row of cells leads through.
		if free := floor.IndoorsOf(func(c grid.Cell) bool { return main >= 0 && label(floor.Centre(c)) == main }); len(free) >= len(cells) {
			cells = free
		}
	}
	var places []geom.Point
	for _, c := range cells {
		places = append(places, floor.Centre(c))
	}
	rng.Shuffle(len(places), func(i, j int) { places[i], places[j] = places[j], places[i] })
	return places
}

// Apart returns a random place that is at least gap from all that are taken, if there is one.
func Apart(places, taken []geom.Point, gap float64, rng *rand.Rand) (geom.Point, bool) {
	first := rng.IntN(max(len(places), 1))
	for i := range places {
		p := places[(first+i)%len(places)]
		if !slices.ContainsFunc(taken, func(other geom.Point) bool { return p.Distance(other) < gap }) {
			return p, true
		}
	}
	return geom.Point{}, false
}
