// Package curve turns a chain of places into the quickest line near it: few
// straights at any heading, joined by rounded corners.
package curve

import (
	"math"

	"mapf_planner/mapf_planner/geom"
)

// Stop is a place on a way, with when the robot is to be there.
type Stop struct {
	geom.Point
	Arrive, Leave float64
}

// Shaper shapes the lines of one trip.
type Shaper struct {
	*Corners
	// Penalty returns what it costs, in seconds, to come as near to walls and robots
	// as a drive between two times does. It is infinite for a drive that is ruled out.
	Penalty func(s geom.Segment, turning bool, from, to float64) float64
	// Slowdown returns the seconds that speed limits add to a drive.
	Slowdown func(geom.Segment) float64
	// Yaw and Speed are the robot's at the first stop. FinalYaw may be nil.
	Yaw, Speed float64
	FinalYaw   *float64

	line, trial []vertex
	cost        float64
	points      []geom.Point
}

// vertex is where two straights would meet, with its corner and the straight that follows.
type vertex struct {
	Stop
	// wanted is the speed to take the corner at. The rest follows from that and the places.
	wanted                 float64
	heading, length, angle float64
	// unit is the tangent at 1 m/s, and turning the corner's duration.
	unit, turning  float64
	speed, tangent float64
	entry, exit    geom.Point
	// seconds is the time for the corner and the straight, of which slowdown comes of speed limits.
	seconds, slowdown float64
	// settled is set if no change at the present step is a gain.
	settled bool
	// The penalties are NaN until they are needed.
	cornerPenalty, straightPenalty float64
}

// straight is the angle below which there is no corner.
const straight = 1e-6

// measure renews what follows from a change to the vertices from first to last.
func (s *Shaper) measure(line []vertex, first, last int) {
	end := len(line) - 1
	for i := max(first-1, 0); i <= min(last, end-1); i++ {
		leg := geom.Segment{From: line[i].Point, To: line[i+1].Point}
		line[i].heading, line[i].length = leg.Heading(), leg.Length()
	}
	for i := max(first-1, 1); i <= min(last+1, end-1); i++ {
		v := &line[i]
		if v.angle = v.heading - line[i-1].heading; math.Abs(v.angle) > math.Pi {
			v.angle -= math.Copysign(2*math.Pi, v.angle)
		}
		v.unit, v.turning = lookUp(&s.tangent, v.angle), s.limits.Turn(v.angle).Duration
	}
	for i := max(first-2, 0); i <= min(last+2, end); i++ {
		v := &line[i]
		entry, exit := v.Point, v.Point
		if v.speed, v.tangent = 0, 0; i > 0 && i < end {
			s.size(&line[i-1], v, &line[i+1])
			entry = v.Add(line[i-1].Sub(v.Point).Scale(v.tangent / line[i-1].length))
			exit = v.Add(line[i+1].Sub(v.Point).Scale(v.tangent / v.length))
		}
		moved := i >= first && i <= last
		if i > 0 && (moved || entry != v.entry) {
			v.cornerPenalty, line[i-1].straightPenalty, v.seconds, line[i-1].seconds = math.NaN(), math.NaN(), math.NaN(), math.NaN()
		}
		if i < end && (moved || exit != v.exit) {
			v.cornerPenalty, v.straightPenalty, v.seconds = math.NaN(), math.NaN(), math.NaN()
		}
		v.entry, v.exit, v.settled = entry, exit, v.settled && (i < first-1 || i > last+1)
	}
	for i := max(first-3, 0); i <= min(last+2, end-1); i++ {
		if v := &line[i]; math.IsNaN(v.seconds) {
			middle := v.entry.Add(v.exit).Add(v.Scale(2)).Scale(0.25)
			v.slowdown = s.Slowdown(geom.Segment{From: v.entry, To: middle}) + s.Slowdown(geom.Segment{From: middle, To: v.exit}) +
				s.Slowdown(geom.Segment{From: v.exit, To: line[i+1].entry})
		}
		line[i].seconds = s.time(line, i) + line[i].slowdown
	}
}

// size makes a corner as large as wanted, or as its share of the two straights allows.
func (s *Shaper) size(before, v, after *vertex) {
	own := v.wanted * v.unit
	speed := v.wanted * min(1, before.length/(before.wanted*before.unit+own), v.length/(own+after.wanted*after.unit))
	if math.Abs(v.angle) <= widest && speed*v.turning >= shortest {
		v.speed, v.tangent = speed, speed*v.unit
	}
}

// time returns how long the corner at vertex i and the straight after it take with no other robot about.
func (s *Shaper) time(line []vertex, i int) float64 {
	v, next, a := &line[i], &line[i+1], s.limits.MaxAcceleration
	seconds, entry, exit := v.turning, v.speed, next.speed
	if i == 0 {
		entry = s.Speed
		if turn := geom.Turn(s.Yaw, v.heading); math.Abs(turn) > straight {
			seconds, entry = s.limits.Turn(turn).Duration+s.Speed/(2*a), 0
		}
	}
	if i+2 == len(line) && s.FinalYaw != nil {
		seconds += s.limits.Turn(geom.Turn(v.heading, *s.FinalYaw)).Duration
	}
	// A change of speed that does not fit on the straight goes on in the faster corner, at the same loss.
	length := v.length - v.tangent - next.tangent
	peak := min(s.limits.MaxSpeed, max(math.Sqrt(max(a*length+(entry*entry+exit*exit)/2, 1e-12)), entry, exit))
	return seconds + (length+((peak-entry)*(peak-entry)+(peak-exit)*(peak-exit))/(2*a))/peak
}

func seconds(line []vertex) (sum float64) {
	for i := range line[:len(line)-1] {
		sum += line[i].seconds
	}
	return sum
}

// penalties returns the sum of a line's penalties, or a part of it that exceeds enough.
func (s *Shaper) penalties(line []vertex, enough float64) (sum float64) {
	for i := range line {
		for _, known := range [...]float64{line[i].cornerPenalty, line[i].straightPenalty} {
			if known > 0 {
				sum += known
			}
		}
	}
	for i := 0; i < len(line)-1 && sum <= enough; i++ {
		v, next := &line[i], &line[i+1]
		if math.IsNaN(v.cornerPenalty) {
			v.cornerPenalty = s.cornerPenalty(v)
			sum += v.cornerPenalty
		}
		if math.IsNaN(v.straightPenalty) && sum <= enough {
			perMetre := (next.Arrive - v.Leave) / v.length
			v.straightPenalty = s.Penalty(geom.Segment{From: v.exit, To: next.entry}, false, v.Leave+v.tangent*perMetre, next.Arrive-next.tangent*perMetre)
			sum += v.straightPenalty
		}
	}
	return sum
}

func (s *Shaper) cornerPenalty(v *vertex) (worst float64) {
	if v.tangent == 0 && v.angle != 0 {
		return s.Penalty(geom.Stay(v.Point), true, v.Arrive, v.Leave)
	} else if v.tangent == 0 {
		return 0
	}
	s.points = s.trace(s.points[:0], v)
	half := v.tangent / s.limits.MaxSpeed
	step := (v.Leave - v.Arrive + 2*half) / float64(len(s.points)-1)
	for k := 1; k < len(s.points) && worst <= Mild; k++ {
		at := v.Arrive - half + float64(k)*step
		worst = max(worst, s.Penalty(geom.Segment{From: s.points[k-1], To: s.points[k]}, true, at-step, at))
	}
	return worst
}

// Points returns the line, with its corners in short pieces.
func (s *Shaper) Points() []geom.Point {
	var points []geom.Point
	for i := range s.line {
		// Corners that use up the straight between them meet in one point.
		if last := len(points) - 1; last >= 0 && points[last].Distance(s.line[i].entry) < 1e-4 {
			if last > 0 {
				points = points[:last]
			} else if s.line[i].tangent > 0 {
				points = append(points, s.trace(nil, &s.line[i])[1:]...)
				continue
			}
		}
		points = s.trace(points, &s.line[i])
	}
	return points
}
