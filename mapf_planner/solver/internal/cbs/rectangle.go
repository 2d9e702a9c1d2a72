package cbs

import (
	"slices"

	"mapf_planner/mapf_planner/grid"
)

// Rectangle reasoning between MDD singletons (section 7), or only between the
// agents' starts and goals (sections 5 and 6).
//
// The axes are mirrored so that both agents move towards +x and +y. One agent,
// "across", then enters the rectangle on its left side and is barred from its
// right side; the other, "up", enters at the bottom and is barred from the top.
// Requiring that of their start nodes replaces Equation 15 and the corner rule
// of section 7.3, which both lose optimal plans as printed: docs/paper.md
// has the counterexamples.

// mirror holds the sign, 1 or -1, by which each axis is multiplied.
type mirror point

func (m mirror) of(p point) point { return point{p.x * m.x, p.y * m.y} }

// segment lists the singletons from which an agent runs through a conflict,
// and those to which it runs on, without a wait or a step backwards. Both
// lists begin nearest to the conflict, in mirrored coordinates.
type segment struct{ starts, goals []point }

// candidate is a rectangle from corner low (Rs) to corner high (Rg).
type candidate struct {
	mirror    mirror
	across    int // index into conflict.agents
	low, high point
	class     class
	area      int32
}

// reasonRectangle is Algorithm 1. If the vertex conflict c lies in a rectangle,
// it gives c the two modified barriers as its split.
func (s *search) reasonRectangle(c *conflict) {
	routes := [2]*route{s.routes[c.agents[0]], s.routes[c.agents[1]]}
	if c.time > routes[0].cost || c.time > routes[1].cost {
		return
	}
	var best candidate
	for _, m := range [4]mirror{{1, 1}, {1, -1}, {-1, 1}, {-1, -1}} {
		if s.findSegment(&s.segments[0], routes[0], c.time, m) && s.findSegment(&s.segments[1], routes[1], c.time, m) {
			s.improve(&best, c, m, 0)
			s.improve(&best, c, m, 1)
		}
	}
	if best.area == 0 {
		return
	}
	// offset turns x + y into the time at which both agents would be there.
	at := best.mirror.of(s.xy(c.cell))
	offset := c.time - at.x - at.y
	across, up := best.across, 1-best.across
	bans := &s.barriers
	bans[across] = s.barrier(bans[across][:0], routes[across], best, point{best.high.x, best.low.y}, point{0, 1}, offset)
	bans[up] = s.barrier(bans[up][:0], routes[up], best, point{best.low.x, best.high.y}, point{1, 0}, offset)
	if !routes[0].hits(bans[0]) || !routes[1].hits(bans[1]) {
		return
	}
	// Between segments the corners can miss that an agent must pay, so its MDD is asked.
	class, pays := best.class, [2]bool{}
	if s.config.Rectangles == PathSegments {
		pays = [2]bool{s.cuts(s.mddOf(routes[0].rules), bans[0]), s.cuts(s.mddOf(routes[1].rules), bans[1])}
		class = classOf(pays[0], pays[1])
	}
	switch {
	case class < c.class || class != cardinal && s.config.Rectangles == CardinalWholePaths:
	case s.config.WithoutBarriers:
		c.weight = int32(class / cardinal)
	default:
		c.reasoning, c.class, c.begins = rectangle, class, offset+best.low.x+best.low.y
		c.branches = []branch{{agent: c.agents[0], bans: slices.Clone(bans[0]), pays: pays[0]}, {agent: c.agents[1], bans: slices.Clone(bans[1]), pays: pays[1]}}
	}
}

// findSegment reports whether the route has a start and a goal node around time t.
func (s *search) findSegment(seg *segment, r *route, t int32, m mirror) bool {
	diagram := s.mddOf(r.rules)
	collect := func(found []point, step int32) []point {
		at := m.of(s.xy(r.path[t]))
		for u := t; ; u += step {
			if u == 0 && step < 0 || u == r.cost && step > 0 || s.config.Rectangles == PathSegments && diagram.singleton(u) {
				found = append(found, at)
			}
			if u+step < 0 || u+step > r.cost {
				return found
			}
			next := m.of(s.xy(r.path[u+step]))
			if next.x+next.y != at.x+at.y+step {
				return found
			}
			at = next
		}
	}
	if seg.starts = collect(seg.starts[:0], -1); len(seg.starts) == 0 {
		return false
	}
	seg.goals = collect(seg.goals[:0], 1)
	return len(seg.goals) > 0
}

// improve replaces best by any rectangle of a better class, or of the same
// class and a larger area, in which the given agent goes across.
func (s *search) improve(best *candidate, c *conflict, m mirror, across int) {
	h, v := &s.segments[across], &s.segments[1-across]
	startH, startV, found := earliestStarts(h.starts, v.starts)
	if !found {
		return
	}
	low, at := point{startV.x, startH.y}, m.of(s.xy(c.cell))
	routeH, routeV := s.routes[c.agents[across]], s.routes[c.agents[1-across]]
	for _, goalH := range h.goals {
		for _, goalV := range v.goals {
			high := point{min(goalH.x, goalV.x), min(goalH.y, goalV.y)}
			class := classOf(high.y == goalH.y, high.x == goalV.x)
			area := (high.x - low.x + 1) * (high.y - low.y + 1)
			if area == 1 || goalH == startH || goalV == startV ||
				best.area > 0 && (class < best.class || class == best.class && area <= best.area) {
				continue
			}
			// Both current paths must hit their barriers, or a child would repeat its parent.
			t := c.time + high.x - at.x + high.y - at.y
			if m.of(s.xy(routeH.path[t])).x >= high.x && m.of(s.xy(routeV.path[t])).y >= high.y {
				*best = candidate{mirror: m, across: across, low: low, high: high, class: class, area: area}
			}
		}
	}
}

// earliestStarts returns the start nodes that put h to the left of v and v
// below h. The earlier of two such pairs' nodes are again such a pair, so one
// pair is best whatever the goal nodes are, and Algorithm 1 need not try the rest.
func earliestStarts(h, v []point) (startH, startV point, found bool) {
	for i, j := len(h)-1, len(v)-1; i >= 0 && j >= 0; {
		switch {
		case h[i].x > v[j].x:
			j--
		case v[j].y > h[i].y:
			i--
		default:
			return h[i], v[j], h[i] != v[j]
		}
	}
	return point{}, point{}, false
}

// barrier appends the modified barrier of section 7.2: those nodes on one side
// of the rectangle that are in the agent's MDD. For whole paths it has them all (section 5.3).
func (s *search) barrier(bans []constraint, r *route, rect candidate, from, step point, offset int32) []constraint {
	diagram := s.mddOf(r.rules)
	for p := from; p.x <= rect.high.x && p.y <= rect.high.y; p = (point{p.x + step.x, p.y + step.y}) {
		place, t := rect.mirror.of(p), offset+p.x+p.y
		if cell := s.problem.Grid.At(int(place.x), int(place.y)); cell != grid.NoCell && t <= r.lastCertainLevel() &&
			(s.config.Rectangles != PathSegments || diagram.contains(cell, t)) {
			bans = append(bans, cellBan(cell, t, t))
		}
	}
	return bans
}
