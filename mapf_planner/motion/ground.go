package motion

import (
	"math"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/motion/internal/clearance"
	"mapf_planner/mapf_planner/motion/internal/roadmap"
	"mapf_planner/mapf_planner/occupancy"
)

// ground is where robots of nearly the same size fit, whatever the lanes and speed limits. The floor keeps it.
type ground struct {
	unruled *roadmap.Roadmap
	// around returns the ways from a place to the nodes near it.
	around func(p geom.Point, passable func(geom.Segment) bool) []roadmap.Link
	// field is nil on the grid, where ways are not shaped.
	field   *clearance.Field
	bridges []geom.Segment
	// near is how far a robot may drive without the roadmap.
	near float64
}

const (
	// sizeStep, in metres, is what sizes are rounded up to, so that they share a roadmap.
	sizeStep = 0.005
	// nodeSpacing is the share of the distance between two robots at which nodes lie.
	nodeSpacing = 0.6
)

func roundUp(size float64) float64 { return math.Ceil(size/sizeStep-1e-6) * sizeStep }

func fieldOf(floor *occupancy.Floor, reach float64) *clearance.Field {
	scale := clearance.ScaleFor(floor.Solid(), reach)
	return occupancy.Derived(floor, scale, func() *clearance.Field { return clearance.New(floor.Solid(), floor.Settings.Blocks, scale) })
}

func layoutOf(floor *occupancy.Floor, reach float64) *roadmap.Layout {
	type key float64
	return occupancy.Derived(floor, key(reach), func() *roadmap.Layout {
		return roadmap.Lay(floor.Map, fieldOf(floor, reach), reach, comfortOn(floor)+0.02, nodeSpacing*spacingAt(floor, reach))
	})
}

// comfortOn returns the gap to walls, beyond the obstacle margin, that a way keeps where it can. With
// that margin it comes to 4 cm at least, so that a robot that is a little off its way touches nothing.
func comfortOn(floor *occupancy.Floor) float64 { return max(0.04-floor.Settings.ObstacleMargin, 0.005) }

func spacingAt(floor *occupancy.Floor, reach float64) float64 {
	return 2*(reach-floor.Settings.ObstacleMargin) + floor.Settings.SafetyMargin
}

func freeGround(shape occupancy.Shape) *ground {
	type key struct{ reach, slim float64 }
	floor, size := shape.Floor, key{roundUp(shape.Reach()), roundUp(slimReach(shape))}
	return occupancy.Derived(floor, size, func() *ground {
		layout := layoutOf(floor, size.reach)
		if size.slim < size.reach {
			layout = layout.Bridged(size.slim, layoutOf(floor, size.slim).Places)
		}
		return &ground{layout.Roadmap, layout.Links, fieldOf(floor, size.reach), layout.Bridges, 2 * spacingAt(floor, size.reach)}
	})
}

// slimReach is what a robot needs on each side of a straight drive between two places where it can turn.
func slimReach(shape occupancy.Shape) float64 {
	if shape.Footprint == nil {
		return shape.Reach()
	}
	return shape.Footprint.HalfWidth + shape.Floor.Settings.ObstacleMargin + 1e-4
}

func gridGround(floor *occupancy.Floor) *ground {
	type key struct{}
	return occupancy.Derived(floor, key{}, func() *ground {
		places := make([]geom.Point, floor.Grid.Len())
		var pairs [][2]roadmap.Node
		for c := range grid.Cell(len(places)) {
			places[c] = floor.Centre(c)
			for _, n := range floor.Grid.Neighbours(c) {
				if n > c {
					pairs = append(pairs, [2]roadmap.Node{roadmap.Node(c), roadmap.Node(n)})
				}
			}
		}
		around := func(p geom.Point, passable func(geom.Segment) bool) (links []roadmap.Link) {
			for _, c := range floor.CellsNear(geom.Stay(p), occupancy.MaxLeg*floor.Settings.Cell()) {
				if passable(geom.Segment{From: p, To: places[c]}) {
					links = append(links, roadmap.Link{Node: roadmap.Node(c)})
				}
			}
			return links
		}
		return &ground{unruled: roadmap.New(places, pairs), around: around, near: floor.ShortTrip()}
	})
}
