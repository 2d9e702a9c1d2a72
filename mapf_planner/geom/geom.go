// Package geom is plane geometry in metres and radians.
package geom

import (
	"fmt"
	"math"
)

// Epsilon is the length below which a difference is rounding error.
const Epsilon = 1e-7

// Point is a position or a displacement.
type Point struct{ X, Y float64 }

// Add returns p + q.
func (p Point) Add(q Point) Point { return Point{p.X + q.X, p.Y + q.Y} }

// Sub returns p - q.
func (p Point) Sub(q Point) Point { return Point{p.X - q.X, p.Y - q.Y} }

// Scale returns p times k.
func (p Point) Scale(k float64) Point { return Point{p.X * k, p.Y * k} }

// Dot returns the scalar product.
func (p Point) Dot(q Point) float64 { return p.X*q.X + p.Y*q.Y }

// Cross is positive if q points to the left of p.
func (p Point) Cross(q Point) float64 { return p.X*q.Y - p.Y*q.X }

// Distance returns the length of q - p.
func (p Point) Distance(q Point) float64 {
	d := q.Sub(p)
	return math.Sqrt(d.Dot(d))
}

// Rotate turns p about the origin.
func (p Point) Rotate(angle float64) Point {
	sin, cos := math.Sincos(angle)
	return Point{p.X*cos - p.Y*sin, p.X*sin + p.Y*cos}
}

func (p Point) String() string { return fmt.Sprintf("(%.2f, %.2f)", p.X, p.Y) }

// Pose is a position with a heading, or a frame placed there.
type Pose struct {
	Point
	Yaw float64
}

// At returns the pose with these coordinates.
func At(x, y, yaw float64) Pose { return Pose{Point{x, y}, yaw} }

// ToParent converts a point from p's own frame to the frame that p is in.
func (p Pose) ToParent(local Point) Point { return local.Rotate(p.Yaw).Add(p.Point) }

// ToLocal undoes ToParent.
func (p Pose) ToLocal(parent Point) Point { return parent.Sub(p.Point).Rotate(-p.Yaw) }

// Finite reports whether no value is NaN or infinite.
func Finite(values ...float64) bool {
	for _, v := range values {
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return false
		}
	}
	return true
}

// Turn returns the shortest rotation from one heading to another, in [-pi, pi].
func Turn(from, to float64) float64 { return math.Remainder(to-from, 2*math.Pi) }
