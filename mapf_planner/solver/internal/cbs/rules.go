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

// fingerprint identifies a set of constraints whatever their order. At 128
// bits, two sets sharing one is far less likely than a hardware fault.
type fingerprint [2]uint64

func (f fingerprint) with(c constraint) fingerprint {
	place := uint64(c.kind)<<60 | uint64(c.cell)<<30 | uint64(c.origin)
	when := uint64(c.first)<<32 | uint64(c.last)
	return fingerprint{f[0] + mix(mix(place)^when), f[1] + mix(mix(when)+place)}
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
	// cost is that of the agent's cheapest path: unknownCost until one has been
	// sought, forever if there is none.
	cost int32
	mdd  *mdd
}

const unknownCost = -1

// unconstrained returns the empty set for an agent.
func unconstrained(agent int32) *rules {
	return &rules{agent: agent, cost: unknownCost, key: fingerprint{mix(uint64(agent)), mix(^uint64(agent))}}
}

// extend returns the interned set of r's constraints and those added.
func (w *workspace) extend(r *rules, added []constraint) *rules {
	key := r.key
	for _, c := range added {
		key = key.with(c)
	}
	extended := w.interned[key]
	if extended == nil {
		extended = &rules{parent: r, added: append([]constraint(nil), added...), key: key, agent: r.agent, cost: unknownCost}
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
