package geom

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

// Polygon is the corners of a closed outline, in order.
type Polygon []Point

// Side returns the side that begins at corner i.
func (p Polygon) Side(i int) Segment { return Segment{p[i], p[(i+1)%len(p)]} }

// Check reports a polygon that encloses nothing or crosses itself. It takes time in the square of the corners.
func (p Polygon) Check() error {
	if len(p) < 3 {
		return fmt.Errorf("it has %d corners: give at least 3", len(p))
	}
	area := 0.0
	for i, corner := range p {
		if !Finite(corner.X, corner.Y) {
			return fmt.Errorf("corner %d is (%g, %g): give finite numbers, in metres", i+1, corner.X, corner.Y)
		}
		for j := range i {
			if a, b := p.Side(j), p.Side(i); a.separates(b) && b.separates(a) {
				return fmt.Errorf("the sides after corners %d and %d cross: list the corners in their order round the outline", j+1, i+1)
			}
		}
		area += corner.Sub(p[0]).Cross(p.Side(i).To.Sub(p[0])) / 2
	}
	if !(math.Abs(area) > 1e-6) {
		return errors.New("it encloses no area: give corners that are not on one line")
	}
	return nil
}

// Contains reports whether a point is inside. On the outline it may go either way.
func (p Polygon) Contains(q Point) (inside bool) {
	for i := range p {
		if s := p.Side(i); (s.From.Y > q.Y) != (s.To.Y > q.Y) && q.X < s.From.X+(q.Y-s.From.Y)/(s.To.Y-s.From.Y)*(s.To.X-s.From.X) {
			inside = !inside
		}
	}
	return inside
}

// Meets reports whether a segment has a point inside, or within margin of the outline.
func (p Polygon) Meets(s Segment, margin float64) bool {
	for i := range p {
		if s.Within(p.Side(i), margin+2*Epsilon) {
			return true
		}
	}
	return p.Contains(s.From)
}

// Bounds returns the corners of the box round the polygon.
func (p Polygon) Bounds() (low, high Point) {
	low, high = p[0], p[0]
	for _, q := range p {
		low, high = Point{min(low.X, q.X), min(low.Y, q.Y)}, Point{max(high.X, q.X), max(high.Y, q.Y)}
	}
	return low, high
}

// Radius returns how far the furthest corner is from the origin.
func (p Polygon) Radius() (radius float64) {
	for _, q := range p {
		radius = max(radius, q.Distance(Point{}))
	}
	return radius
}

// Hull returns the smallest convex polygon that holds the points, anticlockwise (Andrew's monotone chain).
func Hull(points []Point) Polygon {
	sorted := slices.Clone(points)
	slices.SortFunc(sorted, func(a, b Point) int { return cmp.Or(cmp.Compare(a.X, b.X), cmp.Compare(a.Y, b.Y)) })
	hull := make(Polygon, 0, len(points)+1)
	for range 2 {
		first := len(hull)
		for _, q := range sorted {
			for n := len(hull); n >= first+2 && hull[n-1].Sub(hull[n-2]).Cross(q.Sub(hull[n-2])) <= 0; n-- {
				hull = hull[:n-1]
			}
			hull = append(hull, q)
		}
		hull = hull[:len(hull)-1]
		slices.Reverse(sorted)
	}
	return hull
}
