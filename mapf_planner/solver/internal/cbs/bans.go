package cbs

import "mapf_planner/mapf_planner/grid"

// timeBit is a time's bit in a per-cell filter of 64 bits. A clear bit proves
// that nothing happens on the cell then, which is the answer nearly always.
func timeBit(t int32) uint64 { return 1 << (uint32(t) & 63) }

// banTable is one agent's rules, indexed by cell for the low-level searches.
type banTable struct {
	loaded  *rules
	filter  []uint64
	head    []int32 // per cell, one more than the index of its newest entry
	entries []banEntry
	// minCost is the earliest time at which the agent may settle on its goal.
	minCost int32
	// horizon is the last time at which what is allowed changes.
	horizon int32
	// long is set if some ban lasts more than one step.
	long bool
	// ahead has, for each time up to the last landmark's, the next landmark.
	ahead []waypoint
	grid  *grid.Grid
}

// waypoint is where a landmark is, and when.
type waypoint struct{ x, y, time int32 }

type banEntry struct {
	constraint
	next int32
}

func newBanTable(g *grid.Grid) banTable {
	return banTable{grid: g, filter: make([]uint64, g.Len()), head: make([]int32, g.Len())}
}

func (b *banTable) load(r *rules, goal grid.Cell) {
	if b.loaded == r {
		return
	}
	for i := range b.entries {
		cell := b.entries[i].cell
		b.filter[cell], b.head[cell] = 0, 0
	}
	b.loaded, b.entries, b.ahead = r, b.entries[:0], b.ahead[:0]
	b.minCost, b.horizon, b.long = r.minCost, r.minCost, false
	for ; r != nil; r = r.parent {
		for _, c := range r.added {
			switch c.kind {
			case banCell, banMove:
				b.add(c, goal)
			case banElsewhere:
				b.addLandmark(c, goal)
			}
		}
	}
}

func (b *banTable) add(c constraint, goal grid.Cell) {
	if b.horizon = max(b.horizon, c.first); c.last < forever {
		b.horizon = max(b.horizon, c.last)
	}
	b.long = b.long || c.last > c.first
	if c.kind == banCell && c.cell == goal {
		b.minCost = max(b.minCost, c.last+1)
	}
	for t := c.first; t <= min(c.last, c.first+63); t++ {
		b.filter[c.cell] |= timeBit(t)
	}
	b.entries = append(b.entries, banEntry{c, b.head[c.cell]})
	b.head[c.cell] = int32(len(b.entries))
}

func (b *banTable) addLandmark(c constraint, goal grid.Cell) {
	if b.horizon = max(b.horizon, c.first); c.cell != goal {
		b.minCost = max(b.minCost, c.first+1)
	}
	for len(b.ahead) <= int(c.first) {
		b.ahead = append(b.ahead, waypoint{time: forever})
	}
	x, y := b.grid.XY(c.cell)
	for t := c.first; t >= 0 && b.ahead[t].time > c.first; t-- {
		b.ahead[t] = waypoint{int32(x), int32(y), c.first}
	}
}

// strays reports whether the next landmark is too far from cell to be reached in time.
func (b *banTable) strays(cell grid.Cell, t int32) bool {
	x, y := b.grid.XY(cell)
	next := &b.ahead[t]
	dx, dy := int32(x)-next.x, int32(y)-next.y
	return max(dx, -dx)+max(dy, -dy) > next.time-t
}

// forbids reports whether the step from origin that arrives on cell at t is banned.
func (b *banTable) forbids(origin, cell grid.Cell, t int32) bool {
	return (b.filter[cell]&timeBit(t) != 0 || int(t) < len(b.ahead)) && b.lists(origin, cell, t)
}

func (b *banTable) lists(origin, cell grid.Cell, t int32) bool {
	if int(t) < len(b.ahead) && b.strays(cell, t) {
		return true
	}
	for i := b.head[cell]; i != 0; {
		e := &b.entries[i-1]
		if e.first <= t && t <= e.last && (e.kind == banCell || e.origin == origin) {
			return true
		}
		i = e.next
	}
	return false
}

// firstAllowed returns the earliest arrival from t on at which the step is not banned, or forever.
func (b *banTable) firstAllowed(origin, cell grid.Cell, t int32) int32 {
	for i := b.head[cell]; i != 0 && t < forever; {
		e := &b.entries[i-1]
		if i = e.next; e.first <= t && t <= e.last && (e.kind == banCell || e.origin == origin) {
			t, i = e.last+1, b.head[cell]
		}
	}
	return min(t, forever)
}
