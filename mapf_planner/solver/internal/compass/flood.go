package compass

import (
	"math/bits"
	"sync"

	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/solver/internal/tiles"
)

// Maker makes the compasses of one grid. Goroutines may share it.
type Maker struct {
	*tiles.Map
	floods sync.Pool
}

// NewMaker takes O(cells).
func NewMaker(g *grid.Grid) *Maker {
	m := &Maker{Map: tiles.New(g)}
	m.floods.New = func() any { return &flood{Map: m.Map, tiles: make([]floodTile, len(m.Open))} }
	return m
}

// flood is a breadth-first search from a goal, by detours. A cell's distance is that on an empty grid
// plus two for each step that has to lead back toward the goal. All cells with one number of
// such steps are reached by steps away from the goal alone, and those can be made by shifts.
type flood struct {
	*tiles.Map
	tiles []floodTile
	// now lists the tiles with seeds for the present detour, and next those for the one after.
	now, next []int32
}

type floodTile struct {
	seen uint64
	// seeds is for even and odd detours.
	seeds [2]uint64
	// away has the steps that lead away from the goal: east, south, west and north.
	away [4]uint64
}

// Compass returns that of an agent whose goal can be reached from its start.
func (m *Maker) Compass(start, goal grid.Cell) Compass {
	f := m.floods.Get().(*flood)
	defer m.floods.Put(f)
	x, y := m.Grid.XY(goal)
	startX, startY := m.Grid.XY(start)
	c := Compass{Trip: int32(abs(x-startX) + abs(y-startY)), Maker: m, bits: make([]uint64, len(m.Open)), slots: m.Slots, parity: uint32(x+y) & 1}
	f.begin(c.bits, x, y)
	tile, bit := m.Of(goal)
	f.tiles[tile].seeds[0], f.now = bit, append(f.now[:0], tile)
	tile, bit = m.Of(start)
	for odd := 0; len(f.now) > 0; odd ^= 1 {
		if f.spread(c.bits, odd); f.tiles[tile].seen&bit == 0 {
			c.Trip += 2
		}
	}
	return c
}

// begin also puts the second-lowest bits of the distances on an empty grid into words. Those, and the steps
// that lead away, are the same in all tiles that lie on the same sides of the goal.
func (f *flood) begin(words []uint64, goalX, goalY int) {
	var sides [9]struct {
		pattern uint64
		away    [4]uint64
	}
	for i := range sides {
		for bit := range 64 {
			x, y := goalX&^7+(i%3-1)*8+bit%8-goalX, goalY&^7+(i/3-1)*8+bit/8-goalY
			sides[i].pattern |= uint64(abs(x)+abs(y)) >> 1 & 1 << bit
			for d, along := range [4]int{x, y, -x, -y} {
				sides[i].away[d] |= uint64(^along) >> 63 << bit
			}
		}
	}
	for row, tile := 0, 0; tile < len(words); row++ {
		for column := range int(f.Columns) {
			side, open := &sides[3*min(max(row-goalY/8, 0), 2)+min(max(column-goalX/8, 0), 2)], &f.Open[tile]
			f.tiles[tile] = floodTile{away: [4]uint64{open[0] & side.away[0], open[1] & side.away[1], open[2] & side.away[2], open[3] & side.away[3]}}
			words[tile], tile = side.pattern, tile+1
		}
	}
}

// slide adds to some cells all that they reach in a straight line, by rotations of shift, through cells that can be entered so.
func slide(cells, enter uint64, shift int) uint64 {
	cells |= enter & bits.RotateLeft64(cells, shift)
	enter &= bits.RotateLeft64(enter, shift)
	cells |= enter & bits.RotateLeft64(cells, 2*shift)
	return cells | enter&bits.RotateLeft64(enter, 2*shift)&bits.RotateLeft64(cells, 4*shift)
}

// spread finds all cells with the present detour, and flips their bits in words if that is odd.
func (f *flood) spread(words []uint64, odd int) {
	all, now, next := f.tiles, f.now[:cap(f.now)], f.next[:cap(f.next)]
	queued, queuedNext, even := len(f.now), 0, (odd^1)&1
	odd &= 1
	for i := 0; i < queued; i++ {
		if queued+5 > len(now) || queuedNext+6 > len(next) {
			now, next = append(now, make([]int32, queued+8)...), append(next, make([]int32, queuedNext+8)...)
		}
		tile := now[i]
		t, open := &all[tile], &f.Open[tile]
		free := ^t.seen
		cells := t.seeds[odd] & free
		if t.seeds[odd] = 0; cells == 0 {
			continue
		}
		e, s, w, n := t.away[tiles.East], t.away[tiles.South], t.away[tiles.West], t.away[tiles.North]
		enterE, enterS, enterW, enterN := e&^tiles.EastRim<<1&free, s<<8&free, w&^tiles.WestRim>>1&free, n>>8&free
		for more := true; more; more = (cells<<1&enterE|cells>>1&enterW)&^cells != 0 {
			cells = slide(cells, enterE, 1) | slide(cells, enterW, -1)
			cells = slide(cells, enterS, 8) | slide(cells, enterN, -8)
		}
		t.seen, words[tile] = t.seen|cells, words[tile]^cells&-uint64(odd)
		beyond := func(to int32, leaving, away uint64) {
			t := &all[to]
			leaving &^= t.seen
			now[queued], next[queuedNext] = to, to
			queued, queuedNext = queued+tiles.Sow(&t.seeds[odd], leaving&away), queuedNext+tiles.Sow(&t.seeds[even], leaving&^away)
		}
		east, south, west, north := cells&open[tiles.East], cells&open[tiles.South], cells&open[tiles.West], cells&open[tiles.North]
		beyond(tile+1, east&tiles.EastRim>>7, e>>7)
		beyond(tile+f.Columns, south>>56, s>>56)
		beyond(tile-1, west&tiles.WestRim<<7, w<<7)
		beyond(tile-f.Columns, north<<56, n<<56)
		next[queuedNext] = tile
		queuedNext += tiles.Sow(&t.seeds[even], (east&^tiles.EastRim<<1|south<<8|west&^tiles.WestRim>>1|north>>8)&^t.seen)
	}
	f.now, f.next = next[:queuedNext], now
}

func abs(n int) int { return max(n, -n) }
