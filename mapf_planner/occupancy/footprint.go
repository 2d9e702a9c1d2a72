package occupancy

import (
	"fmt"
	"math"
	"sort"

	"mapf_planner/mapf_planner/geom"
)

// Footprint is a robot's outline in its own frame, with x ahead. It never changes.
type Footprint struct {
	// Corners is as given. Plans keep clear the convex outline round them.
	Corners geom.Polygon
	// Radius is that of the disc round the outline, Inner that of the largest disc
	// within it, and HalfWidth how far it reaches to either side; all from the frame's origin.
	Radius, Inner, HalfWidth float64
	hull                     geom.Polygon
}

// NewFootprint checks an outline.
func NewFootprint(corners geom.Polygon) (*Footprint, error) {
	if len(corners) > MaxCorners {
		return nil, fmt.Errorf("footprint has %d corners, past the limit of %d: simplify it", len(corners), MaxCorners)
	}
	if err := corners.Check(); err != nil {
		return nil, fmt.Errorf("footprint is no outline, as %w", err)
	}
	f := &Footprint{Corners: corners, Radius: corners.Radius(), Inner: math.Inf(1), hull: geom.Hull(corners)}
	for i, corner := range f.hull {
		f.Inner, f.HalfWidth = min(f.Inner, f.hull.Side(i).DistanceTo(geom.Point{})), max(f.HalfWidth, math.Abs(corner.Y))
	}
	if f.Radius > 50 {
		return nil, fmt.Errorf("footprint reaches %.4g m from the robot's centre: give metres, up to 50", f.Radius)
	}
	if !f.hull.Contains(geom.Point{}) || f.Inner < 0.005 {
		return nil, fmt.Errorf("footprint does not lie round (0, 0): give its corners from the point that the robot turns about")
	}
	return f, nil
}

// turnStep, in radians, is the turn over which an outline's sweep is taken to be convex.
const turnStep = 0.04

// sweep returns the least clearance of an outline that drives a segment at any heading between two, or limit if that is less.
func (f *Floor) sweep(outline *Footprint, s geom.Segment, fromYaw, toYaw, limit float64) float64 {
	angle := geom.Turn(fromYaw, toYaw)
	steps := max(math.Ceil(math.Abs(angle)/turnStep), 1)
	// The corners' arcs bulge beyond their chords.
	bulge := outline.Radius * (1 - math.Cos(angle/steps/2))
	least, origin := limit+bulge, f.Map.Origin
	ends := [...]geom.Point{origin.ToLocal(s.From), origin.ToLocal(s.To)}
	corners := make([]geom.Point, 0, 4*len(outline.hull))
	for k := 0.0; k < steps && least > 0; k++ {
		corners = corners[:0]
		for _, share := range [...]float64{k / steps, (k + 1) / steps} {
			sin, cos := math.Sincos(fromYaw + share*angle - origin.Yaw)
			for _, c := range outline.hull {
				turned := geom.Point{X: c.X*cos - c.Y*sin, Y: c.X*sin + c.Y*cos}
				corners = append(corners, ends[0].Add(turned), ends[1].Add(turned))
			}
		}
		least = f.obstacles.clearanceOf(geom.Hull(corners), least)
	}
	if least == limit+bulge {
		return limit
	}
	return max(least-bulge, 0)
}

// clearanceOf is clearance for a convex polygon.
func (o *obstacles) clearanceOf(p geom.Polygon, limit float64) float64 {
	low, high := p.Bounds()
	first, end := o.rowsBetween(low.Y, high.Y)
	for y := first; y < end; y++ {
		left, right := spanBetween(p, float64(y)*o.resolution, float64(y+1)*o.resolution)
		runs := o.rows[y]
		if i := sort.Search(len(runs), func(i int) bool { return float64(runs[i].end)*o.resolution > left }); i < len(runs) && float64(runs[i].first)*o.resolution < right {
			return 0
		}
	}
	for i := range p {
		limit = o.clearance(p.Side(i), limit)
	}
	return limit
}
