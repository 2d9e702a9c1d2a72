package occupancy

import (
	"fmt"
	"math"

	"mapf_planner/mapf_planner/geom"
)

// Rules says where and how robots may drive on a site. Masks are in the map's
// frame, with their own size, resolution and origin. The zero value has no rule.
type Rules struct {
	// KeepOut's Occupied pixels are closed to the whole robot.
	KeepOut *Map
	// Speed's pixels limit the speed of a robot whose centre is on them, as SpeedScale says.
	Speed      *Map
	SpeedScale SpeedScale
	Lanes      []Lane
}

// Lane is floor on which a robot's centre never moves against a heading. It may cross.
type Lane struct {
	Polygon geom.Polygon
	Heading float64
}

// Limits on lanes.
const (
	MaxLanes   = 500
	MaxCorners = 100
)

// SpeedScale is a nav2_msgs/CostmapFilterInfo: a pixel's limit is Base plus Multiplier times its value.
type SpeedScale struct {
	// Type is Percent or Absolute.
	Type             int
	Base, Multiplier float64
}

// The units of a speed limit.
const (
	// Percent is of a robot's top speed.
	Percent = 1
	// Absolute is in m/s.
	Absolute = 2
)

// DefaultSpeedScale is that of Nav2's depot example: the darker, the slower.
func DefaultSpeedScale() SpeedScale { return SpeedScale{Percent, 100, -1} }

// Check reports a scale that is out of range.
func (s SpeedScale) Check() error {
	if s.Type != Percent && s.Type != Absolute {
		return fmt.Errorf("speed_mask_type is %d: give %d for percent of the top speed, or %d for m/s", s.Type, Percent, Absolute)
	}
	if !geom.Finite(s.Base, s.Multiplier) {
		return fmt.Errorf("speed_mask_base is %g and speed_mask_multiplier %g: give finite numbers", s.Base, s.Multiplier)
	}
	return nil
}

// slowest, in m/s, keeps a limit that is all but zero from making a trip endless.
const slowest = 0.001

// Limit returns the speed allowed on a pixel to a robot with this top speed. As
// in Nav2, there is no limit on free or unknown pixels, or if it comes to zero or less.
func (s SpeedScale) Limit(value int8, top float64) float64 {
	limit := s.Base + s.Multiplier*float64(value)
	if value <= Free || limit < 1e-9 {
		return top
	}
	if s.Type == Percent {
		limit *= top / 100
	}
	return min(max(limit, slowest), top)
}

// Check reports a lane that is malformed.
func (l Lane) Check() error {
	if len(l.Polygon) > MaxCorners {
		return fmt.Errorf("the polygon has %d corners, past the limit of %d: simplify it, or split the lane", len(l.Polygon), MaxCorners)
	}
	if err := l.Polygon.Check(); err != nil {
		return fmt.Errorf("the polygon is no outline, as %w", err)
	}
	if l.Polygon.Radius() > MaxCoordinate {
		return fmt.Errorf("the polygon reaches further than %g m: give metres in the map's frame", MaxCoordinate)
	}
	if !(math.Abs(l.Heading) <= 2*math.Pi+0.01) {
		return fmt.Errorf("heading is %g: give radians, from -6.28 to 6.28, with 0 along x and 1.5708 along y", l.Heading)
	}
	return nil
}

// Check reports rules that are malformed.
func (r Rules) Check() error {
	if r.KeepOut != nil {
		if err := r.KeepOut.Check(); err != nil {
			return fmt.Errorf("the keep-out mask: %w", err)
		}
	}
	if r.Speed != nil {
		if err := r.Speed.Check(); err != nil {
			return fmt.Errorf("the speed mask: %w", err)
		}
		if err := r.SpeedScale.Check(); err != nil {
			return err
		}
	}
	if len(r.Lanes) > MaxLanes {
		return fmt.Errorf("%d lanes are more than the limit of %d: join some", len(r.Lanes), MaxLanes)
	}
	for i, lane := range r.Lanes {
		if err := lane.Check(); err != nil {
			return fmt.Errorf("lane %d: %w", i+1, err)
		}
	}
	return nil
}

// lane is a Lane made quick to test.
type lane struct {
	polygon            geom.Polygon
	forward, low, high geom.Point
}

func prepareLanes(lanes []Lane) (prepared []lane) {
	for _, l := range lanes {
		low, high := l.Polygon.Bounds()
		prepared = append(prepared, lane{l.Polygon, geom.Point{X: 1}.Rotate(l.Heading), low, high})
	}
	return prepared
}

// Against reports whether a drive goes against a lane that it is in, or within margin of.
func (f *Floor) Against(s geom.Segment, margin float64) bool {
	if len(f.lanes) == 0 {
		return false
	}
	low, high := s.Bounds(margin + geom.Epsilon)
	// A heading written with four decimals must not rule out crossing at right angles.
	along, square := s.To.Sub(s.From), -1e-4*s.Length()-1e-12
	for i := range f.lanes {
		l := &f.lanes[i]
		if high.X >= l.low.X && low.X <= l.high.X && high.Y >= l.low.Y && low.Y <= l.high.Y && along.Dot(l.forward) < square && l.polygon.Meets(s, margin) {
			return true
		}
	}
	return false
}

// SpeedLimit returns the lowest limit on any pixel that a drive touches, in m/s, or zero if none is below top.
func (f *Floor) SpeedLimit(s geom.Segment, top float64) float64 {
	m := f.Rules.Speed
	if m == nil {
		return 0
	}
	line, limit, last := geom.Polygon{m.inPixels(s.From), m.inPixels(s.To)}, top, Free
	eachRow(line, 1e-6, m.Width, m.Height, func(y, first, end int) {
		for _, value := range m.Data[y*m.Width+first : y*m.Width+end] {
			if value != last {
				limit, last = min(limit, f.Rules.SpeedScale.Limit(value, top)), value
			}
		}
	})
	if limit == top {
		return 0
	}
	return limit
}
