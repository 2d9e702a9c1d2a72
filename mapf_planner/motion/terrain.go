package motion

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/motion/internal/clearance"
	"mapf_planner/mapf_planner/motion/internal/roadmap"
	"mapf_planner/mapf_planner/motion/internal/traffic"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/schedule"
)

// Terrain is where robots of one size may drive.
type Terrain struct {
	disc occupancy.Disc
	*terrain
}

// terrain is shared by robots of nearly the same size.
type terrain struct {
	roadmap *roadmap.Roadmap
	links   func(p geom.Point, passable func(geom.Segment) bool) []roadmap.Link
	// field is nil on the grid, where ways are not shaped.
	field *clearance.Field
	// near is how far a robot may drive without the roadmap.
	near float64
}

// OnFloor returns the terrain of a robot that drives at any heading. The first call for a
// floor and a size takes time in proportion to the map's pixels; the floor keeps the result.
func OnFloor(floor *occupancy.Floor, radius float64) Terrain {
	type terrainKey float64
	disc := floor.Disc(radius)
	reach := math.Ceil(disc.Reach()/sizeStep-1e-6) * sizeStep
	return Terrain{disc, occupancy.Derived(floor, terrainKey(reach), func() *terrain {
		scale := clearance.ScaleFor(floor.Map, reach)
		field := occupancy.Derived(floor, scale, func() *clearance.Field {
			return clearance.New(floor.Map, floor.Settings.Blocks, scale)
		})
		spacing := 2*(reach-floor.Settings.ObstacleMargin) + floor.Settings.SafetyMargin
		layout := roadmap.Lay(floor.Map, field, reach, nodeSpacing*spacing)
		return &terrain{layout.Roadmap, layout.Links, field, 2 * spacing}
	})}
}

const (
	// sizeStep, in metres, is what sizes are rounded up to, so that they share a roadmap.
	sizeStep = 0.005
	// nodeSpacing is the share of the distance between two robots at which nodes lie.
	nodeSpacing = 0.6
)

// OnGrid returns the terrain of a robot, no larger than the floor's Settings say, that keeps to the grid.
func OnGrid(floor *occupancy.Floor, radius float64) Terrain {
	type key struct{}
	return Terrain{floor.Disc(radius), occupancy.Derived(floor, key{}, func() *terrain {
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
		return &terrain{roadmap: roadmap.New(places, pairs), near: floor.ShortTrip(), links: func(p geom.Point, passable func(geom.Segment) bool) (links []roadmap.Link) {
			for _, c := range floor.CellsNear(geom.Stay(p), occupancy.MaxLeg*floor.Settings.Cell()) {
				if leg := (geom.Segment{From: p, To: places[c]}); passable(leg) {
					links = append(links, roadmap.Link{Node: roadmap.Node(c), Length: leg.Length()})
				}
			}
			return links
		}}
	})}
}

// CheckTrip returns why a robot alone on the floor could not get from start to
// goal, with the remedy, or nil if it could.
func (t Terrain) CheckTrip(start, goal geom.Point) error {
	if err := t.disc.CheckEnds(start, goal); err != nil {
		return err
	}
	if _, joins := t.forTrip(start, goal); joins {
		return nil
	}
	if t.field == nil {
		return t.disc.Unreachable(start, goal, fmt.Errorf("%w: set motion to free, or see where with `mapf grid`", occupancy.ErrGridGap))
	}
	return t.disc.Unreachable(start, goal, errors.New("every way leaves the robot under 4 cm on each side: widen it, or lower robot_radius or obstacle_margin"))
}

// forTrip returns the terrain for a trip, and whether it has a way. A passage that
// is too tight for the roadmap may happen to lie right on a line of the grid.
func (t Terrain) forTrip(start, goal geom.Point) (Terrain, bool) {
	if t.direct(start, goal) || t.roadmap.Joins(t.linksFrom(start), t.linksFrom(goal)) {
		return t, true
	}
	if t.field != nil {
		if onGrid, joins := OnGrid(t.disc.Floor.Fitting(t.disc.Radius), t.disc.Radius).forTrip(start, goal); joins {
			return onGrid, true
		}
	}
	return t, false
}

// Reachable returns a label for the connected floor that p is on, or 0 if the robot cannot leave p.
func (t Terrain) Reachable(p geom.Point) int {
	if links := t.linksFrom(p); len(links) > 0 {
		return int(t.roadmap.Part(links[0].Node))
	}
	return 0
}

func (t Terrain) direct(start, goal geom.Point) bool {
	trip := geom.Segment{From: start, To: goal}
	return trip.Length() <= t.near && t.passable(trip)
}

func (t Terrain) linksFrom(p geom.Point) []roadmap.Link { return t.links(p, t.passable) }

// passable is the validator's test of each move that s is cut into, but quicker.
func (t Terrain) passable(s geom.Segment) bool {
	reach := t.disc.Reach()
	if t.field != nil {
		if t.field.Along(s, reach, reach) >= reach {
			return true
		}
		// The field can only be wrong about a drive with an end that is all but too near.
		if sure := reach + doubt; min(t.field.At(s.From, sure), t.field.At(s.To, sure)) >= sure {
			return false
		}
	}
	return !slices.ContainsFunc(cut(nil, 0, s), func(m schedule.Move) bool { return !t.disc.Passable(m.Segment) })
}

// doubt, in metres, is well above a clearance.Field's error.
const doubt = 0.01

// cut appends a drive to a robot's moves, in even pieces.
func cut(moves []schedule.Move, robot int, s geom.Segment) []schedule.Move {
	count, from := math.Ceil(s.Length()/traffic.Piece-1e-9), s.From
	for k := 1.0; k <= count; k++ {
		to := s.To
		if k < count {
			to = s.From.Add(s.To.Sub(s.From).Scale(k / count))
		}
		moves, from = append(moves, schedule.Move{Robot: robot, Segment: geom.Segment{From: from, To: to}}), to
	}
	return moves
}
