package occupancy

import (
	"cmp"
	"math"
	"slices"

	"mapf_planner/mapf_planner/geom"
)

// space is where a disc fits, regardless of any grid: stretches along closely
// spaced rows, joined where those of neighbouring rows overlap.
type space struct {
	origin geom.Pose
	step   float64
	// Row y is stretches[start[y]:start[y+1]].
	start     []int
	stretches []stretch
}

type stretch struct {
	low, high float64
	// leader is another stretch of the same part, or its own index.
	leader int
}

// space is only worked out to explain a failure.
func (f *Floor) space(allowUnknown bool, radius float64) *space {
	type key struct {
		allowUnknown bool
		radius       float64
	}
	return Derived(f, key{allowUnknown, radius}, func() *space {
		o, s := f.obstacles, f.Settings
		if allowUnknown != s.AllowUnknown {
			s.AllowUnknown = allowUnknown
			o, _ = findObstacles(f.solid, s)
		}
		return newSpace(&o, f.Map.Origin, s.Cell()/float64(divisionsFor(&o, s.Cell(), latticeBudget)), radius)
	})
}

// roomy is where a robot of the floor's own size fits.
func (f *Floor) roomy() *space { return f.space(f.Settings.AllowUnknown, f.Settings.reach()) }

func newSpace(o *obstacles, origin geom.Pose, step, radius float64) *space {
	s := &space{origin: origin, step: step, start: []int{0}}
	var shadows []stretch
	for y := 0; float64(y)*step <= o.height; y++ {
		shadows = shadows[:0]
		o.eachShadow(float64(y)*step, radius, func(low, high float64) { shadows = append(shadows, stretch{low: low, high: high}) })
		slices.SortFunc(shadows, func(a, b stretch) int { return cmp.Compare(a.low, b.low) })
		from := 0.0
		for _, shadow := range shadows {
			if shadow.low > from {
				s.stretches = append(s.stretches, stretch{from, shadow.low, len(s.stretches)})
			}
			from = max(from, shadow.high)
		}
		if s.start = append(s.start, len(s.stretches)); y > 0 {
			s.joinRows(y)
		}
	}
	for i := range s.stretches {
		s.stretches[i].leader = s.leader(i)
	}
	return s
}

func (s *space) joinRows(y int) {
	for i, j := s.start[y-1], s.start[y]; i < s.start[y] && j < s.start[y+1]; {
		below, above := s.stretches[i], s.stretches[j]
		if below.low <= above.high && above.low <= below.high {
			s.stretches[s.leader(j)].leader = s.leader(i)
		}
		if below.high < above.high {
			i++
		} else {
			j++
		}
	}
}

func (s *space) leader(i int) int {
	for s.stretches[i].leader != i {
		next := s.stretches[s.stretches[i].leader].leader
		s.stretches[i].leader, i = next, next
	}
	return i
}

// part labels the connected part within slack metres of p, or returns -1.
func (s *space) part(p geom.Point, slack float64) int {
	p = s.origin.ToLocal(p)
	last := min(int(math.Round((p.Y+slack)/s.step)), len(s.start)-2)
	for y := max(int(math.Round((p.Y-slack)/s.step)), 0); y <= last; y++ {
		row := s.stretches[s.start[y]:s.start[y+1]]
		i, _ := slices.BinarySearchFunc(row, p.X-slack, func(st stretch, x float64) int { return cmp.Compare(st.high, x) })
		if i < len(row) && row[i].low <= p.X+slack {
			return row[i].leader
		}
	}
	return -1
}

func (s *space) joins(a, b geom.Point) bool {
	part := s.part(a, s.step)
	return part >= 0 && part == s.part(b, s.step)
}
