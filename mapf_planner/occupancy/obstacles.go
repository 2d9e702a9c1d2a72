package occupancy

import (
	"math"
	"sort"

	"mapf_planner/mapf_planner/geom"
)

// run is a stretch of blocked pixels, from first up to but not including end.
type run struct{ first, end int32 }

// obstacles holds a map's blocked pixels as runs along its rows, or along its
// columns for the transposed map. Positions are metres in the map's own frame,
// pixels are squares, and everything beyond the map is blocked.
type obstacles struct {
	rows          [][]run
	resolution    float64
	width, height float64
}

// findObstacles returns the obstacles by rows and by columns.
func findObstacles(m *Map, s Settings) (byRow, byColumn obstacles) {
	width, height := float64(m.Width)*m.Resolution, float64(m.Height)*m.Resolution
	byRow = obstacles{make([][]run, m.Height), m.Resolution, width, height}
	byColumn = obstacles{make([][]run, m.Width), m.Resolution, height, width}
	var blocks [256]bool
	for v := range blocks {
		blocks[v] = s.Blocks(int8(v))
	}
	toggle := func(runs []run, begins bool, at, end int) []run {
		if begins {
			return append(runs, run{int32(at), int32(end)})
		}
		runs[len(runs)-1].end = int32(at)
		return runs
	}
	below := make([]bool, m.Width)
	for y := range m.Height {
		left := false
		for x, value := range m.Data[y*m.Width : (y+1)*m.Width] {
			blocked := blocks[uint8(value)]
			if blocked != left {
				byRow.rows[y], left = toggle(byRow.rows[y], blocked, x, m.Width), blocked
			}
			if blocked != below[x] {
				byColumn.rows[x], below[x] = toggle(byColumn.rows[x], blocked, y, m.Height), blocked
			}
		}
	}
	return byRow, byColumn
}

// rowsBetween returns the range of rows that reach between two heights.
func (o *obstacles) rowsBetween(low, high float64) (first, end int) {
	return max(int(math.Floor(low/o.resolution)), 0), min(int(math.Floor(high/o.resolution))+1, len(o.rows))
}

// clearance returns the exact distance from s to the nearest obstacle, or limit if that is less.
func (o *obstacles) clearance(s geom.Segment, limit float64) float64 {
	low, high := s.Bounds(0)
	least := min(limit, low.X, low.Y, o.width-high.X, o.height-high.Y)
	if !(least > 0) {
		return 0
	}
	first, end := o.rowsBetween(low.Y-least, high.Y+least)
	for y := first; y < end; y++ {
		runs := o.rows[y]
		runs = runs[sort.Search(len(runs), func(i int) bool { return float64(runs[i].end)*o.resolution > low.X-least }):]
		for _, r := range runs {
			corner := geom.Point{X: float64(r.first), Y: float64(y)}.Scale(o.resolution)
			if corner.X > high.X+least {
				break
			}
			far := geom.Point{X: float64(r.end), Y: float64(y + 1)}.Scale(o.resolution)
			if dx, dy := max(corner.X-high.X, low.X-far.X, 0), max(corner.Y-high.Y, low.Y-far.Y, 0); dx*dx+dy*dy < least*least {
				least = min(least, gapToBox(s, corner, far))
			}
		}
	}
	return least
}

func gapToBox(s geom.Segment, low, high geom.Point) float64 {
	if s.From.X >= low.X && s.From.X <= high.X && s.From.Y >= low.Y && s.From.Y <= high.Y {
		return 0
	}
	corners := [4]geom.Point{low, {X: high.X, Y: low.Y}, high, {X: low.X, Y: high.Y}}
	gap := math.Inf(1)
	for i, corner := range corners {
		gap = min(gap, s.Gap(geom.Segment{From: corner, To: corners[(i+1)%4]}))
	}
	return gap
}

// eachShadow calls visit with open intervals of x that together hold every
// place on the line at height y where a disc of this radius is not clear.
func (o *obstacles) eachShadow(y, radius float64, visit func(low, high float64)) {
	if y < radius || y > o.height-radius {
		visit(-1, o.width+1)
		return
	}
	visit(-1, radius)
	visit(o.width-radius, o.width+1)
	first, end := o.rowsBetween(y-radius, y+radius)
	for row := first; row < end; row++ {
		dy := max(float64(row)*o.resolution-y, y-float64(row+1)*o.resolution, 0)
		if dy >= radius {
			continue
		}
		spread := math.Sqrt(radius*radius - dy*dy)
		for _, r := range o.rows[row] {
			visit(float64(r.first)*o.resolution-spread, float64(r.end)*o.resolution+spread)
		}
	}
}
