package motion

import (
	"math"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/base/queue"
	"mapf_planner/mapf_planner/internal/pace"
	"mapf_planner/mapf_planner/occupancy"
)

// boundSquares limits the work of TimeBound: squares on the map, and that times the robots.
const boundSquares, boundWork = 250_000, 6_000_000

// TimeBound returns a sum of seconds in which the robots cannot get from rest at their Start
// to rest at their Goal: each alone, on a way that no real one is shorter than, turning for free.
func TimeBound(floor *occupancy.Floor, robots []Robot) (seconds float64) {
	byRadius := map[float64]*squares{}
	for _, r := range robots {
		disc := r.On(floor).Inner()
		length := r.Start.Distance(r.Goal)
		// A robot that starts too near a wall may drive where the squares say that none can.
		if length > 0 && floor.Clearance(geom.Stay(r.Start), disc.Reach()) >= disc.Reach() {
			if byRadius[disc.Radius] == nil {
				byRadius[disc.Radius] = newSquares(disc, min(boundSquares, boundWork/float64(len(robots))))
			}
			length = max(length, byRadius[disc.Radius].leastLength(r.Start, r.Goal))
		}
		seconds += pace.Limits(r.Limits).Drive(length).Duration
	}
	return seconds
}

// squares tiles a map. A square is open unless the disc is too near an obstacle all over it, so every
// way lies in open squares. The shortest way through those runs straight from corner to corner, and
// each such straight has a chain of sides and diagonals beside it that is at most octagon times as long.
type squares struct {
	disc    occupancy.Shape
	side    float64
	columns int
	// open has a shut border, and is filled as needed: 1 is open and -1 is shut.
	open []int8
}

var octagon = 1 / math.Cos(math.Pi/8)

func newSquares(disc occupancy.Shape, most float64) *squares {
	m := disc.Floor.Map
	width, height := float64(m.Width)*m.Resolution, float64(m.Height)*m.Resolution
	side := max(disc.Reach()/3, math.Sqrt(width*height/most), max(width, height)/most)
	s := &squares{disc: disc, side: side, columns: int(width/side) + 4}
	s.open = make([]int8, s.columns*(int(height/side)+4))
	return s
}

// corner returns the lower left corner of square i.
func (s *squares) corner(i int) geom.Point {
	return geom.Point{X: float64(i%s.columns - 1), Y: float64(i/s.columns - 1)}.Scale(s.side)
}

func (s *squares) isOpen(i int) bool {
	if s.open[i] == 0 {
		m, corner := s.disc.Floor.Map, s.corner(i)
		centre := m.Origin.ToParent(corner.Add(geom.Point{X: s.side / 2, Y: s.side / 2}))
		onMap := min(corner.X, corner.Y) >= 0 && corner.X <= float64(m.Width)*m.Resolution && corner.Y <= float64(m.Height)*m.Resolution
		if s.open[i] = -1; onMap && s.disc.Floor.Clearance(geom.Stay(centre), s.disc.Reach())+s.side/math.Sqrt2 >= s.disc.Reach()-geom.Epsilon {
			s.open[i] = 1
		}
	}
	return s.open[i] > 0
}

// nearestCorner returns it with how far it is from p.
func (s *squares) nearestCorner(p geom.Point) (int, float64) {
	p = s.disc.Floor.Map.Origin.ToLocal(p)
	i := int(math.Round(p.Y/s.side)+1)*s.columns + int(math.Round(p.X/s.side)+1)
	return i, p.Distance(s.corner(i))
}

// leastLength is A* over the corners.
func (s *squares) leastLength(start, goal geom.Point) float64 {
	first, before := s.nearestCorner(start)
	last, after := s.nearestCorner(goal)
	// Lengths are in sides, and counted from one, so that zero is a corner not yet seen.
	lengths, done := make([]float64, len(s.open)), make([]bool, len(s.open))
	var open queue.Queue[int]
	reach := func(i int, length float64) {
		if lengths[i] == 0 || length < lengths[i] {
			dx, dy := math.Abs(float64(i%s.columns-last%s.columns)), math.Abs(float64(i/s.columns-last/s.columns))
			lengths[i] = length
			open.Push(math.Float64bits(length+math.Abs(dx-dy)+math.Sqrt2*min(dx, dy)), i)
		}
	}
	for reach(first, 1); open.Len() > 0; {
		i := open.Pop()
		if i == last {
			return (lengths[i]-1)*s.side/octagon - before - after - geom.Epsilon
		}
		if done[i] {
			continue
		}
		done[i] = true
		for _, dx := range [...]int{-1, 1} {
			for _, dy := range [...]int{-s.columns, s.columns} {
				if s.isOpen(i + min(dx, 0) + min(dy, 0)) {
					reach(i+dx, lengths[i]+1)
					reach(i+dy, lengths[i]+1)
					reach(i+dx+dy, lengths[i]+math.Sqrt2)
				}
			}
		}
	}
	return 0
}
