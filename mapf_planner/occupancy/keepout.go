package occupancy

import (
	"math"
	"slices"

	"mapf_planner/mapf_planner/geom"
)

const (
	// finePixel, in metres, is what a map's pixels are split down to for a mask whose
	// own do not coincide with them, as far as that makes no more than mostFine.
	finePixel = 0.0125
	mostFine  = 1 << 23
)

// withKeepOut returns a map on which each pixel that overlaps a closed one of the mask is an obstacle.
func withKeepOut(m, mask *Map) *Map {
	if mask == nil {
		return m
	}
	solid := m.split(splitFor(m, mask))
	corner := func(x, y int) geom.Point {
		return solid.inPixels(mask.Origin.ToParent(geom.Point{X: float64(x), Y: float64(y)}.Scale(mask.Resolution)))
	}
	for y := range mask.Height {
		row := mask.Data[y*mask.Width:][:mask.Width]
		for x := 0; x < len(row); x++ {
			first := x
			for x < len(row) && row[x] == Occupied {
				x++
			}
			if x == first {
				continue
			}
			eachRow(geom.Polygon{corner(first, y), corner(x, y), corner(x, y+1), corner(first, y+1)}, -coincide, solid.Width, solid.Height, func(y, first, end int) {
				for i := y*solid.Width + first; i < y*solid.Width+end; i++ {
					solid.Data[i] = Occupied
				}
			})
		}
	}
	return solid
}

// coincide is the share of a pixel within which two edges are the same.
const coincide = 1e-3

func splitFor(m, mask *Map) int {
	whole := func(p geom.Point) bool {
		return math.Abs(p.X-math.Round(p.X)) < coincide && math.Abs(p.Y-math.Round(p.Y)) < coincide
	}
	most := max(int(min(math.Ceil(m.Resolution/finePixel-1e-9), math.Sqrt(mostFine/float64(len(m.Data))))), 1)
	for split := 1; split < most; split++ {
		if !slices.ContainsFunc([]geom.Point{{}, {X: 1}, {X: float64(mask.Width), Y: float64(mask.Height)}}, func(corner geom.Point) bool {
			return !whole(m.inPixels(mask.Origin.ToParent(corner.Scale(mask.Resolution))).Scale(float64(split)))
		}) {
			return split
		}
	}
	return most
}

// split returns a copy with each pixel split into so many each way.
func (m *Map) split(n int) *Map {
	fine := &Map{Width: n * m.Width, Height: n * m.Height, Resolution: m.Resolution / float64(n), Origin: m.Origin, Data: make([]int8, 0, n*n*len(m.Data))}
	for y := range m.Height {
		for _, value := range m.Data[y*m.Width:][:m.Width] {
			for range n {
				fine.Data = append(fine.Data, value)
			}
		}
		for range n - 1 {
			fine.Data = append(fine.Data, fine.Data[len(fine.Data)-fine.Width:]...)
		}
	}
	return fine
}

// eachRow visits the pixels that a convex polygon, given in pixels, touches once it is grown by margin.
func eachRow(p geom.Polygon, margin float64, width, height int, visit func(y, first, end int)) {
	low, high := p.Bounds()
	for y := math.Floor(max(low.Y-margin, 0)); y < min(high.Y+margin, float64(height)); y++ {
		left, right := spanBetween(p, y-margin, y+1+margin)
		if first, end := math.Floor(max(left-margin, 0)), math.Ceil(min(right+margin, float64(width))); first < end {
			visit(int(y), int(first), int(end))
		}
	}
}

// spanBetween returns how far left and right a convex polygon reaches between two heights.
func spanBetween(p geom.Polygon, bottom, top float64) (left, right float64) {
	left, right = math.Inf(1), math.Inf(-1)
	for i := range p {
		s := p.Side(i)
		if s.From.Y >= bottom && s.From.Y <= top {
			left, right = min(left, s.From.X), max(right, s.From.X)
		}
		for _, y := range [...]float64{bottom, top} {
			if (s.From.Y < y) != (s.To.Y < y) {
				x := s.From.X + (y-s.From.Y)/(s.To.Y-s.From.Y)*(s.To.X-s.From.X)
				left, right = min(left, x), max(right, x)
			}
		}
	}
	return left, right
}
