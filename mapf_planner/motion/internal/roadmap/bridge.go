package roadmap

import (
	"math"
	"slices"

	"mapf_planner/mapf_planner/geom"
)

// Bridged returns the layout with straight edges through the passages that are too narrow
// for its disc but leave slim metres on each side. An oblong robot can turn wherever the disc
// round it fits, and drive straight between two such places wherever its width does.
// seeds has a place in or beside each passage.
func (l *Layout) Bridged(slim float64, seeds []geom.Point) *Layout {
	b := *l
	places, pairs := slices.Clone(l.Places), slices.Clone(l.pairs)
	traced := map[[2]int]bool{}
	// visit reports whether a place is the first of its neighbourhood.
	visit := func(p geom.Point) bool {
		x, y := l.sampleAt(p)
		key := [2]int{3 * x / l.samples, 3 * y / l.samples}
		first := !traced[key]
		traced[key] = true
		return first
	}
	for _, seed := range seeds {
		middle, along, narrow := l.ridgeNear(seed)
		if !narrow || !visit(middle) {
			continue
		}
		from, leadsBack := l.followRidge(middle, along.Scale(-1), slim, visit)
		to, leadsOn := l.followRidge(middle, along, slim, visit)
		if !leadsBack || !leadsOn {
			continue
		}
		bridge, fits := l.straighten(geom.Segment{From: from, To: to}, slim)
		if !fits {
			continue
		}
		first := Node(len(places))
		b.Bridges, places, pairs = append(b.Bridges, bridge), append(places, bridge.From, bridge.To), append(pairs, [2]Node{first, first + 1})
		for _, end := range [...]Node{first, first + 1} {
			for _, link := range l.Links(places[end], l.clear) {
				places, pairs = chain(places, pairs, end, link.Via, link.Node)
			}
		}
	}
	b.Roadmap = New(places, pairs)
	return &b
}

// ample is a gap, in metres, beyond which more is of no use.
const ample = 0.06

// A passage has ended where the clearance is roomy, or where it is at its greatest and turnable.
func (l *Layout) roomy() float64    { return l.reach + ample }
func (l *Layout) turnable() float64 { return l.reach + 2*sampleSpare }

func (l *Layout) gap(p geom.Point) float64 { return l.room.At(p, l.roomy()+sampleStep) }

// climb moves a place along a line for as long as its clearance grows.
func (l *Layout) climb(p, direction geom.Point) geom.Point {
	for step := sampleStep; step > sampleStep/10 && l.gap(p) < l.roomy(); {
		if ahead, behind := p.Add(direction.Scale(step)), p.Sub(direction.Scale(step)); l.gap(ahead) > l.gap(p)+step/4 {
			p = ahead
		} else if l.gap(behind) > l.gap(p)+step/4 {
			p = behind
		} else {
			step /= 2
		}
	}
	return p
}

// ridgeNear returns the middle of the passage that p is in, and its direction. narrow is false beside a single wall.
func (l *Layout) ridgeNear(p geom.Point) (middle, along geom.Point, narrow bool) {
	if l.gap(p) >= l.roomy() {
		return p, along, false
	}
	// The nearest wall is where a step loses most.
	const directions = 32
	var across geom.Point
	least := math.Inf(1)
	for k := range directions {
		direction := geom.Point{X: 1}.Rotate(2 * math.Pi * float64(k) / directions)
		if gap := l.gap(p.Add(direction.Scale(l.gap(p) / 2))); gap < least {
			least, across = gap, direction
		}
	}
	middle = l.climb(p, across)
	return middle, geom.Point{X: -across.Y, Y: across.X}, l.gap(middle) < l.reach+sampleStep
}

// followRidge walks down the middle of a passage to where it ends in room to turn, if it does.
func (l *Layout) followRidge(p, direction geom.Point, slim float64, visit func(geom.Point) bool) (end geom.Point, found bool) {
	const longest = 100 // metres
	start, step := p, l.reach/8
	for k := 0.0; k*step < longest; k++ {
		next := l.climb(p.Add(direction.Scale(step)), geom.Point{X: -direction.Y, Y: direction.X})
		// A crossing of two passages may have only just room enough.
		if gap := l.gap(next); gap >= l.roomy() || gap < l.gap(p) && l.gap(p) >= l.turnable() {
			if gap < l.gap(p) {
				next = p
			}
			return next, true
		} else if gap < slim {
			break
		}
		if p = next; p.Distance(start) > l.reach {
			direction = p.Sub(start).Scale(1 / p.Distance(start))
		}
		visit(p)
	}
	return p, false
}

// straighten moves the ends of a drive, within the room to turn, until it is as far from the walls as it gets.
func (l *Layout) straighten(drive geom.Segment, slim float64) (geom.Segment, bool) {
	score := func(s geom.Segment) float64 {
		if min(l.gap(s.From), l.gap(s.To)) < l.reach+sampleSpare || s.Length() < sampleStep {
			return -1
		}
		return l.room.Along(s, 0, slim+ample)
	}
	best := score(drive)
	for step := l.reach / 2; step > sampleSpare && best < slim+ample; {
		before := best
		for k := range 16 {
			trial, by := drive, geom.Point{X: step}.Rotate(float64(k)*math.Pi/4)
			if k < 8 {
				trial.From = trial.From.Add(by)
			} else {
				trial.To = trial.To.Add(by)
			}
			if s := score(trial); s > best+1e-4 {
				drive, best = trial, s
			}
		}
		if best == before {
			step /= 2
		}
	}
	return drive, best >= slim
}
