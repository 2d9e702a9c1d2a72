package geom

import "math"

// Segment is a straight line between two points, which may be the same.
type Segment struct{ From, To Point }

// Stay returns the segment of a robot that stands at p.
func Stay(p Point) Segment { return Segment{p, p} }

// Length is the distance between the ends.
func (s Segment) Length() float64 { return s.From.Distance(s.To) }

// Heading is the direction of travel.
func (s Segment) Heading() float64 { return math.Atan2(s.To.Y-s.From.Y, s.To.X-s.From.X) }

// Nearest returns the point of s that is closest to p.
func (s Segment) Nearest(p Point) Point {
	d := s.To.Sub(s.From)
	switch along, square := p.Sub(s.From).Dot(d), d.Dot(d); {
	case along <= 0:
		return s.From
	case along >= square:
		return s.To
	default:
		return s.From.Add(d.Scale(along / square))
	}
}

// DistanceTo returns how close s comes to p.
func (s Segment) DistanceTo(p Point) float64 { return s.Nearest(p).Distance(p) }

// Gap returns how close two segments come.
func (s Segment) Gap(o Segment) float64 {
	if s.separates(o) && o.separates(s) {
		return 0
	}
	return min(s.DistanceTo(o.From), s.DistanceTo(o.To), o.DistanceTo(s.From), o.DistanceTo(s.To))
}

// separates reports whether o's ends lie clearly on opposite sides of the line
// through s. Rounding must not make collinear segments cross.
func (s Segment) separates(o Segment) bool {
	const noise = 1e-9
	d := s.To.Sub(s.From)
	a, b := d.Cross(o.From.Sub(s.From)), d.Cross(o.To.Sub(s.From))
	return a > noise && b < -noise || a < -noise && b > noise
}

// Within reports whether two segments come closer than distance.
func (s Segment) Within(o Segment, distance float64) bool {
	apart := func(a, b, c, d float64) bool {
		return a-c > distance && a-d > distance && b-c > distance && b-d > distance ||
			c-a > distance && d-a > distance && c-b > distance && d-b > distance
	}
	if apart(s.From.X, s.To.X, o.From.X, o.To.X) || apart(s.From.Y, s.To.Y, o.From.Y, o.To.Y) {
		return false
	}
	return s.Gap(o) < distance-Epsilon
}

// Encroaches reports whether driving s takes a robot closer to o than distance,
// and closer than it began. A robot that starts too close may still back away.
func (s Segment) Encroaches(o Segment, distance float64) bool {
	return s.Within(o, distance) && s.Gap(o) < o.DistanceTo(s.From)-Epsilon
}

// Bounds returns the corners of the box round s, grown by margin.
func (s Segment) Bounds(margin float64) (low, high Point) {
	return Point{min(s.From.X, s.To.X) - margin, min(s.From.Y, s.To.Y) - margin},
		Point{max(s.From.X, s.To.X) + margin, max(s.From.Y, s.To.Y) + margin}
}
