package occupancy

import (
	"cmp"
	"errors"
	"fmt"

	"mapf_planner/mapf_planner/geom"
)

// Shape is a floor as one robot sees it, regardless of the grid.
type Shape struct {
	Floor  *Floor
	Radius float64
	// Footprint, if not nil, is the robot's outline, and Radius that of the disc round it.
	Footprint *Footprint
}

// Disc returns the floor for a round robot that may have another size than its Settings say.
func (f *Floor) Disc(radius float64) Shape { return Shape{Floor: f, Radius: radius} }

// Reach is the distance from obstacles at which the robot's centre is clear whatever its heading.
func (s Shape) Reach() float64 { return s.Radius + s.Floor.Settings.ObstacleMargin }

// Inner returns the largest disc within the robot.
func (s Shape) Inner() Shape {
	if s.Footprint == nil {
		return s
	}
	return s.Floor.Disc(s.Footprint.Inner)
}

// WithoutKeepOut returns the robot on the floor without its keep-out zones.
func (s Shape) WithoutKeepOut() Shape {
	s.Floor = s.Floor.WithoutKeepOut()
	return s
}

// Passable reports whether the robot may drive a segment, facing along it. One that starts too
// close to an obstacle, as localisation noise can have it, may leave if it gets no closer.
func (s Shape) Passable(drive geom.Segment) bool {
	if s.Footprint != nil {
		return s.Sweeps(drive, drive.Heading(), drive.Heading())
	}
	reach := s.Reach()
	along := s.Floor.Clearance(drive, reach)
	return along >= reach-geom.Epsilon ||
		along >= s.Radius/2 && along >= s.Floor.Clearance(geom.Stay(drive.From), reach)-geom.Epsilon
}

// touching, in metres, is the least gap that counts as one.
const touching = 1e-6

// Sweeps reports whether a robot with a footprint may drive a segment at any heading from one to another.
// The segment may have no length. A round robot always may, as far as its heading matters.
func (s Shape) Sweeps(drive geom.Segment, fromYaw, toYaw float64) bool {
	if s.Footprint == nil || s.Floor.Clearance(drive, s.Reach()) >= s.Reach()-geom.Epsilon {
		return true
	}
	margin := s.Floor.Settings.ObstacleMargin + touching
	gap := s.Floor.sweep(s.Footprint, drive, fromYaw, toYaw, margin)
	return gap >= margin-geom.Epsilon || gap > 0 && gap >= s.Floor.sweep(s.Footprint, geom.Stay(drive.From), fromYaw, fromYaw, margin)-geom.Epsilon
}

// Caught reports whether a part of the robot is in a keep-out zone.
func (s Shape) Caught(pose geom.Pose) bool {
	if s.Floor.Rules.KeepOut == nil {
		return false
	}
	gap := func(f *Floor) float64 {
		if s.Footprint != nil {
			return f.sweep(s.Footprint, geom.Stay(pose.Point), pose.Yaw, pose.Yaw, touching)
		}
		return f.Clearance(geom.Stay(pose.Point), s.Radius)
	}
	closed := gap(s.Floor)
	return (closed < s.Radius && s.Footprint == nil || closed == 0) && closed < gap(s.Floor.WithoutKeepOut())-geom.Epsilon
}

// CheckEnds returns why the robot cannot stand at a goal or leave a start, with the remedy, or nil.
// One that is caught in a keep-out zone can leave. Of a footprint, it only looks at the disc within.
func (s Shape) CheckEnds(start, goal geom.Point) error {
	disc := s.Inner()
	if err := disc.checkPlace("goal", goal, disc.Reach()); err != nil {
		return cmp.Or(disc.WithoutKeepOut().checkPlace("goal", goal, disc.Reach()),
			fmt.Errorf("the goal %v is in or at a keep-out zone: move it at least %.3g m outside, or open the zone", goal, disc.Reach()))
	}
	if disc.checkPlace("", start, disc.Radius/2) == nil {
		return nil
	}
	return disc.WithoutKeepOut().checkPlace("robot's position", start, disc.Radius/2)
}

func (s Shape) checkPlace(what string, p geom.Point, clearance float64) error {
	if !geom.Finite(p.X, p.Y) {
		return fmt.Errorf("the %s is (%g, %g): give finite numbers, without NaN", what, p.X, p.Y)
	}
	f := s.Floor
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
		return fmt.Errorf("the %s %v is %.3f m from an obstacle, unknown space or the map's edge: move it at least %.3g m away", what, p, gap, s.Reach())
	}
	return nil
}

// Unreachable explains a trip for which no way was found. ifItFits is the
// reason to give if the disc does fit through, however narrowly.
func (s Shape) Unreachable(start, goal geom.Point, ifItFits error) error {
	f, why := s.Floor, errors.New("obstacles close it off: move it, or clear a way")
	switch {
	case f.space(f.Settings.AllowUnknown, s.Reach()).joins(start, goal):
		why = ifItFits
	case f.Rules.KeepOut != nil && f.WithoutKeepOut().space(f.Settings.AllowUnknown, s.Reach()).joins(start, goal):
		why = errors.New("keep-out zones close every way to it: move it, or open a zone")
	case f.space(true, s.Reach()).joins(start, goal):
		why = errors.New("every way leads through unknown space: map it, or set allow_unknown")
	case f.space(f.Settings.AllowUnknown, s.Reach()/4).joins(start, goal):
		why = fmt.Errorf("every way is narrower than the %.3g m that a robot needs: check robot_radius and obstacle_margin, or clear the way", 2*s.Reach())
	}
	return fmt.Errorf("the goal %v is unreachable from %v: %w", goal, start, why)
}
