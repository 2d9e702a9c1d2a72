package curve

import (
	"math"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/pace"
)

const (
	// widest is the largest angle that is rounded, in radians.
	widest = 2.7
	// shortest is the least length of a rounded corner, in metres.
	shortest = 0.06
	// bendPerPiece keeps the pieces of a corner well below pace.Sharp.
	bendPerPiece = 0.14
	tableSteps   = 64
)

// Corners knows one robot's rounded corners. A corner is the robot's quickest
// turn by the angle, made at an even speed: its size is in proportion to that
// speed, and at zero it is a turn on the spot.
type Corners struct {
	limits pace.Limits
	piece  float64
	// These are per m/s, at even steps of the angle's square root: the distance
	// from the vertex to where the corner begins, and to its middle.
	tangent, inset [tableSteps + 2]float64
}

// NewCorners returns the corners of a robot whose moves are at most piece metres long.
func NewCorners(limits pace.Limits, piece float64) *Corners {
	c := &Corners{limits: limits, piece: piece}
	for i := 1; i < len(c.tangent); i++ {
		angle := widest * math.Pow(float64(i)/tableSteps, 2)
		points := c.unitCorner(nil, angle, 32)
		c.tangent[i] = tangentOf(points, angle)
		c.inset[i] = points[15].Distance(geom.Point{X: c.tangent[i]})
	}
	return c
}

func lookUp(table *[tableSteps + 2]float64, angle float64) float64 {
	whole, part := math.Modf(math.Sqrt(min(math.Abs(angle), widest)/widest) * tableSteps)
	return table[int(whole)]*(1-part) + table[int(whole)+1]*part
}

// unitCorner appends the ends of the pieces of a left turn at 1 m/s that begins at the origin, along x.
func (c *Corners) unitCorner(points []geom.Point, angle float64, pieces int) []geom.Point {
	turn, at := c.limits.Turn(angle), geom.Point{}
	step := turn.Duration / float64(pieces)
	for k := range pieces {
		sin, cos := math.Sincos(turn.At((float64(k) + 0.5) * step))
		at = at.Add(geom.Point{X: cos * step, Y: sin * step})
		points = append(points, at)
	}
	return points
}

func tangentOf(unit []geom.Point, angle float64) float64 {
	return unit[len(unit)-1].Y / math.Sin(angle)
}

// trace appends the points of a vertex's corner, from its entry to its exit.
func (c *Corners) trace(points []geom.Point, v *vertex) []geom.Point {
	if points = append(points, v.entry); v.tangent == 0 {
		return points
	}
	angle, first := math.Abs(v.angle), len(points)
	turn := c.limits.Turn(angle)
	pieces := max(math.Ceil(turn.Duration*max(turn.Peak/bendPerPiece, 1.1*v.speed/c.piece)), 2)
	points = c.unitCorner(points, angle, int(pieces))
	forward := v.Sub(v.entry).Scale(1 / tangentOf(points[first:], angle))
	inward := geom.Point{X: -forward.Y, Y: forward.X}.Scale(math.Copysign(1, v.angle))
	for k, p := range points[first:] {
		points[first+k] = v.entry.Add(forward.Scale(p.X)).Add(inward.Scale(p.Y))
	}
	points[len(points)-1] = v.exit
	return points
}
