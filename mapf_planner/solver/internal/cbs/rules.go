package cbs

import "mapf_planner/mapf_planner/grid"

// forever is later than any time a search reaches.
const forever = grid.Unreachable

type constraintKind uint8

const (
	// banCell keeps the agent off cell from first to last, inclusive.
	banCell constraintKind = iota
	// banMove forbids the step from origin that arrives on cell at first.
	banMove
	// banEarlyEnd requires the agent's final step onto its goal to be later than first.
	banEarlyEnd
	// banLateEnd requires it to be at first or sooner.
	banLateEnd
	// banElsewhere requires the agent to be on cell at first.
	banElsewhere
)

type constraint struct {
	kind         constraintKind
	cell, origin grid.Cell
	first, last  int32
}

func cellBan(cell grid.Cell, first, last int32) constraint {
	return constraint{kind: banCell, cell: cell, first: first, last: last}
}

func moveBan(origin, cell grid.Cell, arrival int32) constraint {
	return constraint{kind: banMove, cell: cell, origin: origin, first: arrival, last: arrival}
}

func landmark(cell grid.Cell, t int32) constraint {
	return constraint{kind: banElsewhere, cell: cell, first: t, last: t}
}

func costAbove(t int32) constraint  { return constraint{kind: banEarlyEnd, first: t, last: t} }
func costAtMost(t int32) constraint { return constraint{kind: banLateEnd, first: t, last: t} }

// fingerprint identifies a set of constraints whatever their order. At 128
// bits, two sets sharing one is far less likely than a hardware fault.
type fingerprint [2]uint64

func (f fingerprint) with(c constraint) fingerprint {
	place := uint64(c.kind)<<60 | uint64(c.cell)<<30 | uint64(c.origin)
	when := uint64(c.first)<<32 | uint64(c.last)
	return fingerprint{f[0] + mix(mix(place)^when), f[1] + mix(mix(when)+place)}
}

func (f fingerprint) join(o fingerprint) fingerprint {
	return fingerprint{f[0] + mix(o[0]), f[1] + mix(o[1])}
}

// mix is the SplitMix64 finaliser.
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// rules is the set of constraints on one agent. The same set recurs all over
// the constraint tree, so sets are interned and carry what is known about them.
type rules struct {
	parent *rules
	added  []constraint
	key    fingerprint
	agent  int32
	// cost is that of the agent's cheapest path, or unknownCost until one is found.
	// No path is cheaper than least, which is forever if there is none.
	cost, least int32
	// minCost and maxCost are the bounds that banEarlyEnd and banLateEnd set.
	minCost, maxCost int32
	mdd              *mdd
	// sameMDD, if not nil, is a smaller set that has the same cheapest paths.
	sameMDD *rules
}

const unknownCost = -1

// unconstrained returns the empty set for an agent.
func unconstrained(agent int32) *rules {
	return &rules{agent: agent, cost: unknownCost, maxCost: forever, key: fingerprint{mix(uint64(agent)), mix(^uint64(agent))}}
}

// extend returns the interned set of r's constraints and those added.
func (w *workspace) extend(r *rules, added []constraint) *rules {
	if len(added) == 0 {
		return r
	}
	key := r.key
	for _, c := range added {
		key = key.with(c)
	}
	extended := w.interned[key]
	if extended == nil {
		extended = &rules{parent: r, added: append([]constraint(nil), added...), key: key, agent: r.agent, cost: unknownCost}
		extended.minCost, extended.maxCost = r.minCost, r.maxCost
		for _, c := range added {
			switch c.kind {
			case banEarlyEnd:
				extended.minCost = max(extended.minCost, c.first+1)
			case banLateEnd:
				extended.maxCost = min(extended.maxCost, c.first)
			}
		}
		extended.least = max(extended.minCost, r.cost)
		w.interned[key] = extended
		w.bytes += rulesBytes + constraintBytes*len(added)
	}
	return extended
}

// route is a cheapest path under a set of rules. Tree nodes share routes and
// never change them.
type route struct {
	*rules
	path []grid.Cell
}

func (r *route) at(t int32) grid.Cell { return r.path[min(t, r.cost)] }

// lastCertainLevel is the last level of the MDD whose nodes no path reaches but
// through the MDD. A path that has waited on the goal may be on the final node too.
func (r *route) lastCertainLevel() int32 {
	if r.cost == r.minCost {
		return r.cost - 1
	}
	return r.cost
}

// hits reports whether the route breaks one of these bans on single nodes.
func (r *route) hits(barrier []constraint) bool {
	for _, c := range barrier {
		if r.at(c.first) == c.cell {
			return true
		}
	}
	return false
}
