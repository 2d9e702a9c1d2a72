package motion

import (
	"math"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/occupancy"
)

// slowness estimates what speed limits cost a robot, far quicker than looking at each pixel. Its
// squares have the lowest limit within one square of them, so ways keep that far off a zone.
type slowness struct {
	origin geom.Point
	// across is the direction of a row, as long as one over a square's side.
	across        geom.Point
	columns, rows int
	// extra is in seconds per metre.
	extra []float32
}

// slowSquare is about the side of a square, in metres.
const slowSquare = 0.1

func newSlowness(rules occupancy.Rules, top float64) *slowness {
	m := rules.Speed
	pixels := max(int(math.Round(slowSquare/m.Resolution)), 1)
	side := float64(pixels) * m.Resolution
	// Coarse pixels are their own margin.
	margin := 1
	if side > 2*slowSquare {
		margin = 0
	}
	s := &slowness{origin: m.Origin.ToParent(geom.Point{X: -side, Y: -side}), across: geom.Point{X: 1 / side}.Rotate(m.Origin.Yaw), columns: m.Width/pixels + 3, rows: m.Height/pixels + 3}
	var extras [256]float32
	for v := range extras {
		extras[v] = float32(1/rules.SpeedScale.Limit(int8(v), top) - 1/top)
	}
	own := make([]float32, s.columns*s.rows)
	for y := range m.Height {
		row := own[(y/pixels+1)*s.columns+1:]
		for x, value := range m.Data[y*m.Width:][:m.Width] {
			if extra := extras[uint8(value)]; extra > 0 {
				row[x/pixels] = max(row[x/pixels], extra)
			}
		}
	}
	s.extra = make([]float32, len(own))
	for i, extra := range own {
		for dy := -margin; dy <= margin && extra > 0; dy++ {
			for k := i + dy*s.columns - margin; k <= i+dy*s.columns+margin; k++ {
				s.extra[k] = max(s.extra[k], extra)
			}
		}
	}
	return s
}

// seconds returns what the limits add to a drive. A nil slowness has none.
func (s *slowness) seconds(drive geom.Segment) float64 {
	if s == nil {
		return 0
	}
	inSquares := func(p geom.Point) geom.Point { return geom.Point{X: s.across.Dot(p), Y: s.across.Cross(p)} }
	length := drive.Length()
	count := int(length/(1.5*slowSquare)) + 1
	step := inSquares(drive.To.Sub(drive.From)).Scale(1 / float64(count))
	var sum float32
	for at, k := inSquares(drive.From.Sub(s.origin)).Add(step.Scale(0.5)), 0; k < count; at, k = at.Add(step), k+1 {
		if x, y := int(at.X), int(at.Y); uint(x) < uint(s.columns) && uint(y) < uint(s.rows) {
			sum += s.extra[y*s.columns+x]
		}
	}
	return float64(sum) * length / float64(count)
}
