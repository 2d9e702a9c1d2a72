package curve

import (
	"math"
	"slices"

	"mapf_planner/mapf_planner/geom"
)

// Shape finds a quick line near the stops by local search. It moves the
// vertices by ever smaller steps, halved as often as effort says.
func (s *Shaper) Shape(stops []Stop, effort int) {
	s.line = s.line[:0]
	for _, stop := range s.shortcut(stops) {
		s.line = append(s.line, vertex{Stop: stop})
	}
	s.measure(s.line, 0, len(s.line)-1)
	s.cost = seconds(s.line) + s.penalties(s.line, math.Inf(1))
	step := min(max(s.limits.MaxSpeed/s.limits.MaxTurnRate/2, 0.3), 1)
	for level := 0; level < effort || step > finestStep; level, step = level+1, step/2 {
		// However little effort is asked for, what grazes a wall is seen to.
		for i := range s.line {
			s.line[i].settled = level >= effort && !s.grazes(i)
		}
		for range max(effort, 2) {
			s.sweep(step, level < effort)
		}
	}
}

// finestStep is in metres.
const finestStep = 0.015

func (s *Shaper) grazes(i int) bool {
	penalties := [...]float64{s.line[max(i-1, 0)].straightPenalty, s.line[i].cornerPenalty, s.line[i].straightPenalty}
	return slices.ContainsFunc(penalties[:], func(p float64) bool { return p > slight && p <= Mild })
}

func (s *Shaper) sweep(step float64, all bool) {
	for i := 1; i < len(s.line)-1; i++ {
		if !s.line[i].settled && (all || s.grazes(i)) {
			s.line[i].settled = true
			s.improve(i, step)
		}
	}
	if all && !s.line[0].settled {
		s.line[0].settled = true
		s.leadIn()
	}
}

// Mild is the highest penalty for coming near a wall. One of up to slight is not worth a vertex.
const Mild, slight = 1.0, 0.25

// shortcut leaves out the stops that a straight drive can pass by at no higher penalty.
func (s *Shaper) shortcut(stops []Stop) []Stop {
	penalty := func(i, j int) float64 {
		return s.Penalty(geom.Segment{From: stops[i].Point, To: stops[j].Point}, false, stops[i].Leave, stops[j].Arrive)
	}
	seconds := func(i, j int) float64 {
		drive := geom.Segment{From: stops[i].Point, To: stops[j].Point}
		return drive.Length()/s.limits.MaxSpeed + s.Slowdown(drive)
	}
	own, elapsed := make([]float64, len(stops)-1), make([]float64, len(stops))
	for i := range own {
		own[i], elapsed[i+1] = min(penalty(i, i+1), slight), elapsed[i]+seconds(i, i+1)
	}
	const tolerated = 0.05
	kept := []Stop{stops[0]}
	for i := 0; i < len(own); {
		best := i + 1
		// The stride doubles while the view is free, and is then halved.
		for stride, growing := 2, true; stride > 0; {
			j := min(best+stride, len(own))
			if j > best && stops[i].Distance(stops[j].Point) > leastLeg &&
				seconds(i, j) <= elapsed[j]-elapsed[i]+tolerated && penalty(i, j) <= slices.Max(own[i:j])+tolerated {
				best = j
			} else {
				growing = false
			}
			if stride /= 2; growing {
				stride = 2 * (best - i)
			}
		}
		kept, i = append(kept, stops[best]), best
	}
	return kept
}

// leastLeg is the shortest straight that the search makes, in metres.
const leastLeg = 0.01

// try replaces the vertices from first up to end by others, if that is quicker.
func (s *Shaper) try(first, end int, others ...vertex) bool {
	s.trial = append(append(append(s.trial[:0], s.line[:first]...), others...), s.line[end:]...)
	last := first + len(others) - 1
	for i := first - 1; i <= last; i++ {
		if s.trial[i].Distance(s.trial[i+1].Point) < leastLeg {
			return false
		}
	}
	s.measure(s.trial, min(first, last), max(first, last))
	const gain = 0.003
	cost := seconds(s.trial)
	if cost += s.penalties(s.trial, s.cost-gain-cost); !(cost < s.cost-gain) {
		return false
	}
	s.line, s.trial, s.cost = s.trial, s.line, cost
	return true
}

func direction(from, to geom.Point) geom.Point {
	return to.Sub(from).Scale(1 / max(from.Distance(to), geom.Epsilon))
}

// moved returns vertex i elsewhere, and passed as much later as it is further on.
func (s *Shaper) moved(i int, by geom.Point, wanted float64) vertex {
	v := s.line[i]
	later := by.Dot(direction(s.line[i-1].Point, s.line[i+1].Point)) / s.limits.MaxSpeed
	v.Stop, v.wanted = Stop{v.Add(by), v.Arrive + later, v.Leave + later}, wanted
	return v
}

// improve tries each change to one vertex.
func (s *Shaper) improve(i int, step float64) {
	if s.try(i, i+1) || i+2 < len(s.line) && s.merge(i) {
		return
	}
	v, top := s.line[i], s.limits.MaxSpeed
	in, out := direction(s.line[i-1].Point, v.Point), direction(v.Point, s.line[i+1].Point)
	outward := direction(out, in)
	// A wider corner passes the same place if its vertex moves out.
	for _, wanted := range [...]float64{top, (top + v.speed) / 2, v.speed + step*top/2, v.speed - step*top/2} {
		if wanted <= 0 || wanted > top || wanted == v.wanted {
			continue
		}
		push := outward.Scale((wanted - v.speed) * lookUp(&s.inset, v.angle))
		if s.try(i, i+1, s.moved(i, geom.Point{}, wanted)) || s.try(i, i+1, s.moved(i, push, wanted)) {
			break
		}
	}
	for _, along := range [...]geom.Point{outward, in, out} {
		for _, by := range [...]float64{-step, step} {
			moved := false
			for ; s.try(i, i+1, s.moved(i, along.Scale(by), s.line[i].wanted)); by *= 2 {
				moved = true
			}
			if moved {
				break
			}
		}
	}
	s.split(i, 2*step)
}

// merge tries one corner in place of two that turn the same way.
func (s *Shaper) merge(i int) bool {
	v, next := &s.line[i], &s.line[i+1]
	angle := v.angle + next.angle
	if v.angle*next.angle <= 0 || math.Abs(angle) > widest {
		return false
	}
	by := direction(s.line[i-1].Point, v.Point).Scale(v.length * math.Sin(next.angle) / math.Sin(angle))
	return s.try(i, i+2, s.moved(i, by, s.limits.MaxSpeed)) || s.try(i, i+2, s.moved(i, by, min(v.speed, next.speed)))
}

// split tries two corners in place of one, which can follow a blunt obstacle more closely.
func (s *Shaper) split(i int, cut float64) {
	v := &s.line[i]
	if cut += v.tangent / 2; cut < min(s.line[i-1].length, v.length) {
		top := s.limits.MaxSpeed
		s.try(i, i+1, s.moved(i, direction(v.Point, s.line[i-1].Point).Scale(cut), top), s.moved(i, direction(v.Point, s.line[i+1].Point).Scale(cut), top))
	}
}

// leadIn tries to set off before the robot faces its way, or without turning first at all.
func (s *Shaper) leadIn() {
	start, top := s.line[0], s.limits.MaxSpeed
	turn := geom.Turn(start.heading, s.Yaw)
	if math.Abs(turn) <= straight {
		return
	}
	for _, angle := range [...]float64{turn, math.Copysign(min(math.Abs(turn), 1), turn)} {
		for _, speed := range [...]float64{top, top / 2, top / 4} {
			ahead := speed * lookUp(&s.tangent, 1.15*angle)
			at := start.Leave + ahead/top
			place := start.Add(geom.Point{X: ahead}.Rotate(start.heading + angle))
			if s.try(1, 1, vertex{Stop: Stop{place, at, at}, wanted: top}) {
				return
			}
		}
	}
}
