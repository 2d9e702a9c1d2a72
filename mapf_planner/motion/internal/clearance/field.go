// Package clearance tells quickly how far a place or a line is from the nearest
// obstacle. Its answers are never too high, and too low by a few millimetres.
//
// The square of the distance to a set, less the square of the distance to the
// origin, is concave. Interpolating it between known places therefore gives a
// lower bound, within a pixel as along a line.
package clearance

import (
	"math"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/occupancy"
)

// horizon is the distance, in pixels, up to which a Field is accurate.
const horizon = math.MaxUint8

// Field holds distances from the corners of a map's pixels. Beyond the map all is blocked.
type Field struct {
	origin                geom.Point
	sin, cos              float64
	pixel                 float64
	width, height, stride int
	// upright is the distance to a blocked corner in the same column, and square the squared distance to any.
	upright []uint8
	square  []uint16
}

// Scale says how a Field's pixels come of a map's: Merge of those each way are split into Split of its own.
type Scale struct{ Merge, Split int }

// mostSplit bounds the pixels that splitting may make.
const mostSplit = 1 << 25

// ScaleFor returns the scale at which distances of about reach, in metres, are within the horizon and accurate.
func ScaleFor(m *occupancy.Map, reach float64) Scale {
	// Beside a straight wall the error is an eighth of a pixel's square over the distance.
	split := math.Ceil(m.Resolution / min(reach/3, math.Sqrt(8*Tolerance*reach)))
	return Scale{int((reach+0.1)/m.Resolution/(horizon-5)) + 1, max(int(min(split, math.Sqrt(mostSplit/float64(len(m.Data))))), 1)}
}

// New measures a map in time and memory proportional to its pixels.
func New(m *occupancy.Map, blocks func(value int8) bool, s Scale) *Field {
	f := &Field{origin: m.Origin.Point, pixel: m.Resolution * float64(s.Merge) / float64(s.Split), width: m.Width / s.Merge * s.Split, height: m.Height / s.Merge * s.Split}
	f.sin, f.cos = math.Sincos(m.Origin.Yaw)
	f.stride = f.width + 1
	f.upright, f.square = make([]uint8, f.stride*(f.height+1)), make([]uint16, f.stride*(f.height+1))
	f.markCorners(m, blocks, s)
	for i := f.stride; i < len(f.upright); i++ {
		f.upright[i] = uint8(min(int(f.upright[i]), int(f.upright[i-f.stride])+1))
	}
	for i := len(f.upright) - f.stride - 1; i >= 0; i-- {
		f.upright[i] = uint8(min(int(f.upright[i]), int(f.upright[i+f.stride])+1))
	}
	sites, from := make([]int, f.stride), make([]int, f.stride)
	for row := 0; row < len(f.upright); row += f.stride {
		spread(f.upright[row:row+f.stride], f.square[row:row+f.stride], sites, from)
	}
	return f
}

func (f *Field) markCorners(m *occupancy.Map, blocks func(value int8) bool, s Scale) {
	var blocked [256]bool
	for v := range blocked {
		blocked[v] = blocks(int8(v))
	}
	for y := 1; y < f.height; y++ {
		for x := 1; x < f.width; x++ {
			f.upright[y*f.stride+x] = horizon
		}
	}
	for y := range m.Height / s.Merge * s.Merge {
		for x, value := range m.Data[y*m.Width:][:m.Width/s.Merge*s.Merge] {
			if !blocked[uint8(value)] {
				continue
			}
			first := (y/s.Merge*f.stride + x/s.Merge) * s.Split
			for row := first; row <= first+s.Split*f.stride; row += f.stride {
				for i := row; i <= row+s.Split; i++ {
					f.upright[i] = 0
				}
			}
		}
	}
}

// spread finds the lower envelope of one row's parabolas: the second phase of Meijster, Roerdink
// and Hesselink, "A General Algorithm for Computing Distance Transforms in Linear Time", 2000.
func spread(upright []uint8, square []uint16, sites, from []int) {
	value := func(x, site int) int { return (x-site)*(x-site) + int(upright[site])*int(upright[site]) }
	top := 0
	sites[0], from[0] = 0, 0
	for x := 1; x < len(upright); x++ {
		for top >= 0 && value(from[top], sites[top]) > value(from[top], x) {
			top--
		}
		if top < 0 {
			top, sites[0] = 0, x
		} else if begins := 1 + (value(0, x)-value(0, sites[top]))/(2*(x-sites[top])); begins < len(upright) {
			top++
			sites[top], from[top] = x, begins
		}
	}
	for x := len(upright) - 1; x >= 0; x-- {
		if square[x] = uint16(value(x, sites[top])); x == from[top] {
			top--
		}
	}
}

func (f *Field) inPixels(p geom.Point) geom.Point {
	p = p.Sub(f.origin).Scale(1 / f.pixel)
	return geom.Point{X: p.X*f.cos + p.Y*f.sin, Y: p.Y*f.cos - p.X*f.sin}
}

// At returns the clearance at p. From limit on, it may be too low by up to a pixel.
func (f *Field) At(p geom.Point, limit float64) float64 {
	return math.Sqrt(f.squareAt(f.inPixels(p), limit/f.pixel)) * f.pixel
}

func (f *Field) squareAt(p geom.Point, limit float64) float64 {
	if !(p.X > 0 && p.Y > 0 && p.X < float64(f.width) && p.Y < float64(f.height)) {
		return 0
	}
	x, y := int(p.X), int(p.Y)
	u, v, i := p.X-float64(x), p.Y-float64(y), y*f.stride+x
	below := (1-u)*float64(f.square[i]) + u*float64(f.square[i+1])
	above := (1-u)*float64(f.square[i+f.stride]) + u*float64(f.square[i+f.stride+1])
	if bound := (1-v)*below + v*above - u*(1-u) - v*(1-v); bound >= limit*limit {
		return bound
	}
	// Midway between two walls the bound is half a pixel short, which would shut a door.
	column := func(i int) float64 {
		low, high := f.upright[i], f.upright[i+f.stride]
		if low|high == 0 {
			return 0
		}
		d := min(float64(low)+v, float64(high)+1-v)
		return d * d
	}
	// The map's edges are blocked, so these loops end within the row.
	least := max(column(i), column(i+1))
	for k, dx := i, u; dx*dx < least; k, dx = k-1, dx+1 {
		least = min(least, dx*dx+column(k))
	}
	for k, dx := i+1, 1-u; dx*dx < least; k, dx = k+1, dx+1 {
		least = min(least, dx*dx+column(k))
	}
	return least
}

// Tolerance is what Along may be short of the least that At gives on the line, in metres.
const Tolerance = 0.002

// Along returns the least clearance on s, or limit if that is less. It gives
// up at the first place where the clearance is below enough.
func (f *Field) Along(s geom.Segment, enough, limit float64) float64 {
	w := walk{f, (limit + Tolerance) / f.pixel, (enough + Tolerance) / f.pixel, Tolerance / f.pixel}
	from, to := f.inPixels(s.From), f.inPixels(s.To)
	start := w.least
	if w.halve(from, to, w.visit(from), w.visit(to)); w.least == start {
		return limit
	}
	return (w.least - w.tolerance) * f.pixel
}

type walk struct {
	*Field
	least, enough, tolerance float64
}

func (w *walk) visit(p geom.Point) float64 {
	square := w.squareAt(p, w.least)
	if square < w.least*w.least {
		w.least = math.Sqrt(square)
	}
	return square
}

func (w *walk) halve(a, b geom.Point, squareA, squareB float64) {
	d, needed := b.Sub(a), w.least-w.tolerance
	length := d.Dot(d)
	if w.least < w.enough || needed <= 0 || length == 0 {
		return
	}
	t := min(max((1+(squareA-squareB)/length)/2, 0), 1)
	if (1-t)*squareA+t*squareB-t*(1-t)*length >= needed*needed {
		return
	}
	middle := a.Add(d.Scale(0.5))
	square := w.visit(middle)
	w.halve(a, middle, squareA, square)
	w.halve(middle, b, square, squareB)
}
