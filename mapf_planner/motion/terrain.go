package motion

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/motion/internal/roadmap"
	"mapf_planner/mapf_planner/motion/internal/traffic"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/schedule"
)

// Terrain is where and how fast one kind of robot may drive.
type Terrain struct {
	*ground
	shape occupancy.Shape
	top   float64
	slow  *slowness
	// roadmap is the ground's, under the lanes and speed limits.
	roadmap *roadmap.Roadmap
}

// NewTerrain returns the terrain of a robot that drives at any heading, or along the floor's
// grid, which must then fit the disc round it. The first call for a floor and a size takes
// time in proportion to the map's pixels; the floor keeps the result.
func NewTerrain(floor *occupancy.Floor, body Body, onGrid bool) Terrain {
	t := Terrain{shape: body.On(floor), top: body.Limits.MaxSpeed}
	if onGrid {
		t.ground = gridGround(floor)
	} else {
		t.ground = freeGround(t.shape)
	}
	type slowKey float64
	type key struct {
		*ground
		*slowness
	}
	if floor.Rules.Speed != nil {
		t.slow = occupancy.Derived(floor, slowKey(t.top), func() *slowness { return newSlowness(floor.Rules, t.top) })
	}
	if t.roadmap = t.unruled; t.slow != nil || len(floor.Rules.Lanes) > 0 {
		t.roadmap = occupancy.Derived(floor, key{t.ground, t.slow}, func() *roadmap.Roadmap { return t.unruled.Weighted(t.weigh) })
	}
	return t
}

// OnFloor returns the terrain of a round robot that drives at any heading.
func OnFloor(floor *occupancy.Floor, radius float64) Terrain {
	return NewTerrain(floor, Body{Radius: radius, Limits: schedule.DefaultLimits()}, false)
}

func (t Terrain) body() Body {
	return Body{Radius: t.shape.Radius, Footprint: t.shape.Footprint, Limits: schedule.Limits{MaxSpeed: t.top}}
}

// CheckTrip returns why a robot alone on the floor could not get from start to
// goal, with the remedy, or nil if it could. It takes any heading at either.
func (t Terrain) CheckTrip(start, goal geom.Point) error {
	if err := t.shape.CheckEnds(start, goal); err != nil {
		return err
	}
	if t.shape.Inner().Caught(geom.Pose{Point: start}) {
		return NewTerrain(t.shape.Floor.WithoutKeepOut(), t.body(), t.field == nil).CheckTrip(start, goal)
	}
	if _, joins := t.forTrip(start, goal); joins {
		return nil
	}
	why := errors.New("every way leaves the robot under 4 cm on each side: widen it, or lower robot_radius or obstacle_margin")
	switch anyWay := func(geom.Segment) bool { return true }; {
	case t.unruled.Joins(t.links(start, nil, false, anyWay), t.links(goal, nil, true, anyWay)):
		why = errors.New("one-way lanes cut it off: move it, or change the lanes")
	case t.field == nil:
		why = fmt.Errorf("%w: set motion to free, or see where with `mapf grid`", occupancy.ErrGridGap)
	case t.shape.Footprint != nil:
		why = errors.New("the footprint only passes a narrow place in a straight line, forwards, with room to turn at both ends: make room, or move the goal")
	}
	return t.shape.Inner().Unreachable(start, goal, why)
}

// forTrip returns the terrain for a trip, and whether it has a way. A passage that
// is too tight for the roadmap may happen to lie right on a line of the grid.
func (t Terrain) forTrip(start, goal geom.Point) (Terrain, bool) {
	if t.joins(start, goal) {
		return t, true
	}
	if t.field != nil {
		if onGrid := NewTerrain(t.shape.Floor.Fitting(t.shape.Radius), t.body(), true); onGrid.joins(start, goal) {
			return onGrid, true
		}
	}
	return t, false
}

func (t Terrain) joins(start, goal geom.Point) bool {
	from, to := t.linksFrom(start, nil), t.linksTo(goal, nil)
	if t.direct(start, goal) || t.roadmap.Joins(from, to) {
		return true
	}
	if len(t.shape.Floor.Rules.Lanes) == 0 {
		return false
	}
	distances := t.roadmap.Distances(to)
	return slices.ContainsFunc(from, func(link roadmap.Link) bool { return distances[link.Node] < math.MaxFloat32 })
}

// Reachable returns a label for the connected floor that p is on, whatever the lanes, or 0 if the robot cannot leave p.
func (t Terrain) Reachable(p geom.Point) int {
	if links := t.links(p, nil, false, func(geom.Segment) bool { return true }); len(links) > 0 {
		return int(t.unruled.Part(links[0].Node))
	}
	return 0
}

func (t Terrain) direct(start, goal geom.Point) bool {
	trip := geom.Segment{From: start, To: goal}
	return trip.Length() <= t.near && t.passable(trip) && t.allowed(trip)
}

// laneMargin, in metres, keeps rounding from making the validator see a lane where the planner saw none.
const laneMargin = 1e-3

func (t Terrain) allowed(s geom.Segment) bool { return !t.shape.Floor.Against(s, laneMargin) }

// weigh returns the lengths of a roadmap's edge.
func (t Terrain) weigh(s geom.Segment) (length, back float64) {
	length = s.Length() + t.slow.seconds(s)*t.top
	if back = length; !t.allowed(s) {
		length = math.Inf(1)
	}
	if !t.allowed(geom.Segment{From: s.To, To: s.From}) {
		back = math.Inf(1)
	}
	return length, back
}

// passable is the validator's test of obstacles for each move that s is cut into, but quicker.
func (t Terrain) passable(s geom.Segment) bool {
	reach := t.shape.Reach()
	if t.field != nil {
		if t.field.Along(s, reach, reach) >= reach {
			return true
		}
		// The field can only be wrong about a drive with an end that is all but too near.
		if sure := reach + doubt; t.shape.Footprint == nil && min(t.field.At(s.From, sure), t.field.At(s.To, sure)) >= sure {
			return false
		}
	}
	return !slices.ContainsFunc(t.cut(nil, 0, s), func(m schedule.Move) bool { return !t.shape.Passable(m.Segment) })
}

// doubt, in metres, is well above a clearance.Field's error.
const doubt = 0.01

// cut appends a drive to a robot's moves, in even pieces.
func (t Terrain) cut(moves []schedule.Move, robot int, s geom.Segment) []schedule.Move {
	count, piece := math.Ceil(s.Length()/traffic.Piece-1e-9), geom.Stay(s.From)
	for k := 1.0; k <= count; k++ {
		if piece.From, piece.To = piece.To, s.To; k < count {
			piece.To = s.From.Add(s.To.Sub(s.From).Scale(k / count))
		}
		moves = append(moves, schedule.Move{Robot: robot, Segment: piece, SpeedLimit: t.shape.Floor.SpeedLimit(piece, t.top)})
	}
	return moves
}
