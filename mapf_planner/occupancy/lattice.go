package occupancy

import (
	"math"

	"mapf_planner/mapf_planner/geom"
)

// bitmap is a table of bits, row by row.
type bitmap struct {
	words         []uint64
	stride, width int
}

func newBitmap(width, height int) bitmap {
	stride := (width + 63) / 64
	return bitmap{make([]uint64, stride*height), stride, width}
}

func (b *bitmap) has(x, y int) bool { return b.words[y*b.stride+x>>6]>>(x&63)&1 != 0 }

// fill sets the bits of row y that lie strictly between low and high.
func (b *bitmap) fill(y int, low, high float64) {
	end := int(min(math.Ceil(high), float64(b.width)))
	for x := int(max(math.Floor(low)+1, 0)); x < end; x = (x | 63) + 1 {
		b.words[y*b.stride+x>>6] |= ^uint64(0) >> (64 - min(end-x, 64)) << (x & 63)
	}
}

// lattice answers, for every offset of the planning grid at once, which cells
// and edges are blocked. Its points are a fraction of a cell apart; the grid at
// one offset is every division-th point. The answers are exact.
type lattice struct {
	divisions     int
	step          float64
	width, height int
	// blocked marks points where the disc is not clear; closedX and closedY,
	// those from which its sweep over one cell is not. closedY is transposed.
	blocked, closedX, closedY bitmap
}

// offset is a lattice point within the first cell.
type offset struct{ x, y int }

// latticeBudget bounds the points of a lattice, and so the time that the choice of an offset takes.
const latticeBudget = 1 << 27

// divisionsFor returns how many points to put along a cell, for about budget of them on the whole map.
func divisionsFor(o *obstacles, cell, budget float64) int {
	cells := (o.width/cell + 1) * (o.height/cell + 1)
	return min(max(int(math.Sqrt(budget/cells))&^1, 2), 16)
}

func newLattice(byRow, byColumn *obstacles, s Settings) *lattice {
	cell := s.Cell()
	l := &lattice{divisions: divisionsFor(byRow, cell, latticeBudget)}
	l.step = cell / float64(l.divisions)
	l.width, l.height = int(byRow.width/l.step)+1, int(byRow.height/l.step)+1
	l.blocked, l.closedX, l.closedY = newBitmap(l.width, l.height), newBitmap(l.width, l.height), newBitmap(l.height, l.width)
	// Touching is allowed, and by less than Floor.Passable allows it.
	radius := s.reach() - geom.Epsilon/2
	for y := range l.height {
		byRow.eachShadow(float64(y)*l.step, radius, func(low, high float64) {
			l.blocked.fill(y, low/l.step, high/l.step)
			l.closedX.fill(y, (low-cell)/l.step, high/l.step)
		})
	}
	for x := range l.width {
		byColumn.eachShadow(float64(x)*l.step, radius, func(low, high float64) {
			l.closedY.fill(x, (low-cell)/l.step, high/l.step)
		})
	}
	return l
}

// size returns the columns and rows of the grid at an offset.
func (l *lattice) size(o offset) (width, height int) {
	return max(l.width-o.x+l.divisions-1, 0) / l.divisions, max(l.height-o.y+l.divisions-1, 0) / l.divisions
}

func (l *lattice) free(o offset, x, y int) bool {
	x, y = o.x+x*l.divisions, o.y+y*l.divisions
	return x < l.width && y < l.height && !l.blocked.has(x, y)
}

// openX reports whether the edge from a cell towards +x is open.
func (l *lattice) openX(o offset, x, y int) bool {
	return !l.closedX.has(o.x+x*l.divisions, o.y+y*l.divisions)
}

func (l *lattice) openY(o offset, x, y int) bool {
	return !l.closedY.has(o.y+y*l.divisions, o.x+x*l.divisions)
}
