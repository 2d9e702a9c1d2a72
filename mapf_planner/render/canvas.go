package render

import (
	"image"
	"image/color"
	"math"
	"slices"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/occupancy"
)

// canvas draws in metres, measured from the map's origin along its rows.
type canvas struct {
	*image.Paletted
	// perMetre is in pixels.
	perMetre float64
}

// newCanvas draws the map with its longer side this many pixels long.
func newCanvas(m *occupancy.Map, threshold, side int) canvas {
	scale := float64(side) / float64(max(m.Width, m.Height))
	return canvas{background(m, threshold, scale), scale / m.Resolution}
}

// ink adds a colour to the palette.
func (c canvas) ink(rgb color.RGBA) uint8 {
	c.Palette = append(c.Palette, rgb)
	return uint8(len(c.Palette) - 1)
}

// band fills what lies from inner to outer metres away from s, and is at least a pixel wide.
func (c canvas) band(s geom.Segment, inner, outer float64, ink uint8) {
	inPixels := func(p geom.Point) geom.Point {
		return geom.Point{X: p.X*c.perMetre - 0.5, Y: float64(c.Rect.Dy()) - p.Y*c.perMetre - 0.5}
	}
	s, outer = geom.Segment{From: inPixels(s.From), To: inPixels(s.To)}, max(outer*c.perMetre, 0.6)
	inner = min(inner*c.perMetre, outer-1)
	low, high := s.Bounds(outer + 1)
	for y := int(max(low.Y, 0)); y < int(min(high.Y, float64(c.Rect.Dy()))); y++ {
		for x := int(max(low.X, 0)); x < int(min(high.X, float64(c.Rect.Dx()))); x++ {
			if d := s.DistanceTo(geom.Point{X: float64(x), Y: float64(y)}); d >= inner && d <= outer {
				c.Pix[y*c.Stride+x] = ink
			}
		}
	}
}

func (c canvas) line(from, to geom.Point, width float64, ink uint8) {
	c.band(geom.Segment{From: from, To: to}, 0, width/2, ink)
}

func (c canvas) disc(at geom.Point, radius float64, ink uint8) { c.band(geom.Stay(at), 0, radius, ink) }

// eachPixelIn visits the pixels inside an outline. However thin that is, it has some.
func (c canvas) eachPixelIn(outline geom.Polygon, visit func(x, y int)) {
	// span returns the pixels whose centres are between two places, or else the one that holds both.
	span := func(from, to float64, size int) (first, end int) {
		low, high := math.Round(from*c.perMetre), math.Round(to*c.perMetre)
		if low == high {
			low = math.Floor((from + to) / 2 * c.perMetre)
			high = low + 1
		}
		return int(min(max(low, 0), float64(size))), int(min(max(high, 0), float64(size)))
	}
	low, high := outline.Bounds()
	var crossings []float64
	for row, end := span(low.Y, high.Y, c.Rect.Dy()); row < end; row++ {
		y := min(max((float64(row)+0.5)/c.perMetre, low.Y+geom.Epsilon), high.Y-geom.Epsilon)
		crossings = crossings[:0]
		for i := range outline {
			if s := outline.Side(i); (s.From.Y > y) != (s.To.Y > y) {
				crossings = append(crossings, s.From.X+(y-s.From.Y)/(s.To.Y-s.From.Y)*(s.To.X-s.From.X))
			}
		}
		slices.Sort(crossings)
		for i := 0; i < len(crossings); i += 2 {
			for x, end := span(crossings[i], crossings[i+1], c.Rect.Dx()); x < end; x++ {
				visit(x, c.Rect.Dy()-1-row)
			}
		}
	}
}
