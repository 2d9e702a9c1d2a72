package cbs

import "mapf_planner/mapf_planner/grid"

// class is the number of agents whose cost must rise when a conflict is split
// (Definitions 1 and 2).
type class uint8

const (
	nonCardinal class = iota
	semiCardinal
	cardinal
)

func classOf(firstPays, secondPays bool) class {
	switch {
	case firstPays && secondPays:
		return cardinal
	case firstPays || secondPays:
		return semiCardinal
	}
	return nonCardinal
}

// reasoning is the kind of split that resolves a conflict. Within a class,
// later kinds are chosen first.
type reasoning uint8

const (
	unclassified reasoning = iota
	plain
	rectangle
	corridor
	target
)

// conflict is a collision of two current paths: agents[0] steps from origin to
// cell at time, and agents[1] is there too or, if they differ, steps the other
// way. It depends on those two routes alone, so tree nodes share it.
type conflict struct {
	agents       [2]int32
	cell, origin grid.Cell
	time         int32

	reasoning reasoning
	class     class
	// pays is set for an agent whose cost a plain split must raise.
	pays [2]bool
	// begins is the time by which conflicts are ordered.
	begins int32
	// weight is how much the two agents' costs must rise together.
	weight int32
	// branches is nil if the split is plain.
	branches []branch
}

func (c *conflict) isVertex() bool { return c.origin == c.cell }

func (c *conflict) involves(agent int32) bool { return c.agents[0] == agent || c.agents[1] == agent }

// branch is one child of a split: constraints on one agent, which is replanned.
// A partner may be held to a promise that its current path keeps.
type branch struct {
	agent, partner int32
	bans, promise  []constraint
	// pays is set if the agent's cost is known to rise, and narrows if the partner has cheapest paths that break the promise.
	pays, narrows bool
}

// classify finds a conflict's class, its weight and the strongest split for it.
func (s *search) classify(c *conflict) {
	if s.config.Target && s.reasonTarget(c) {
		c.weight = int32(c.class / cardinal)
		return
	}
	for i, agent := range c.agents {
		m := s.mddOf(s.routes[agent].rules)
		c.pays[i] = m.singleton(c.time) && (c.isVertex() || m.singleton(c.time-1))
	}
	c.reasoning, c.class, c.begins = plain, classOf(c.pays[0], c.pays[1]), c.time
	c.weight = int32(c.class / cardinal)
	if s.reasonSymmetry(c); c.class == cardinal && !s.config.WithoutRectangleHeuristic {
		c.weight = 1
	}
}

func (s *search) reasonSymmetry(c *conflict) {
	if s.config.Corridor && s.reasonCorridor(c) {
		return
	}
	if s.config.Rectangles != NoRectangles && c.class != cardinal && c.isVertex() {
		s.reasonRectangle(c)
	}
	if s.config.Mutex && c.class != cardinal {
		s.reasonMutex(c)
	}
}

// choose returns the conflict to split: by class, then by kind of reasoning,
// then the earliest (sections 5.4 and 6.1). Plain CBS takes the earliest.
func (s *search) choose(conflicts []*conflict) *conflict {
	rank := func(c *conflict) uint64 {
		if s.config.Heuristic == NoHeuristic {
			return uint64(forever - c.time)
		}
		r := uint64(c.class)<<40 | uint64(c.reasoning)<<36 | uint64(forever-c.begins)
		if s.config.Heuristic == PairCosts {
			r |= uint64(min(c.weight, 63)) << 30
		}
		if s.config.History {
			r |= uint64(1000*s.promise(c)) << 44
		}
		return r
	}
	best, bestRank := conflicts[0], rank(conflicts[0])
	for _, c := range conflicts[1:] {
		if r := rank(c); r > bestRank {
			best, bestRank = c, r
		}
	}
	return best
}

// split returns the two children that resolve a conflict. They are valid until
// the next call.
func (s *search) split(c *conflict) []branch {
	switch {
	case c.branches != nil:
		return c.branches
	case c.isVertex():
		s.plainBans = [2]constraint{cellBan(c.cell, c.time, c.time), cellBan(c.cell, c.time, c.time)}
	default:
		s.plainBans = [2]constraint{moveBan(c.origin, c.cell, c.time), moveBan(c.cell, c.origin, c.time)}
	}
	s.branches = append(s.branches[:0], branch{agent: c.agents[0], bans: s.plainBans[:1], pays: c.pays[0]}, branch{agent: c.agents[1], bans: s.plainBans[1:], pays: c.pays[1]})
	if s.config.Disjoint {
		s.makeDisjoint(c)
	}
	return s.branches
}
