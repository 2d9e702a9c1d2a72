// Package scatter picks random places for robots and goals.
package scatter

import (
	"math/rand/v2"
	"slices"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/occupancy"
)

// Places returns, in random order, the centres of the cells that are indoors.
func Places(floor *occupancy.Floor, rng *rand.Rand) []geom.Point {
	var places []geom.Point
	for _, c := range floor.Indoors() {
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
