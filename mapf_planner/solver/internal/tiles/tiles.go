// Package tiles cuts a grid into squares of 8 by 8 cells, so that a word holds a set of cells and a shift moves them all.
package tiles

import "mapf_planner/mapf_planner/grid"

// The directions are those of grid.Neighbours.
const (
	East = iota
	South
	West
	North
)

// These mark the cells from which a step east or west leaves their tile.
const EastRim, WestRim uint64 = 0x8080808080808080, 0x0101010101010101

// Map has an empty tile all round, so every tile with a cell has four neighbours.
type Map struct {
	Grid    *grid.Grid
	Columns int32
	// Slots holds each cell's tile times 64, plus its bit: 8 y + x.
	Slots []uint32
	// Open marks, per tile and direction, the cells with an edge that way.
	Open [][4]uint64
}

// New takes O(cells).
func New(g *grid.Grid) *Map {
	m := &Map{Grid: g, Columns: int32(g.Width()+7)/8 + 2, Slots: make([]uint32, g.Len())}
	m.Open = make([][4]uint64, int(m.Columns)*((g.Height()+7)/8+2))
	for cell := range grid.Cell(g.Len()) {
		x, y := g.XY(cell)
		tile, bit := (y/8+1)*int(m.Columns)+x/8+1, y%8*8+x%8
		m.Slots[cell] = uint32(tile<<6 | bit)
		for d, n := range g.Neighbours(cell) {
			if n != cell {
				m.Open[tile][d] |= 1 << bit
			}
		}
	}
	return m
}

// Of returns a cell's tile, and the cell as a set.
func (m *Map) Of(cell grid.Cell) (tile int32, bit uint64) {
	return int32(m.Slots[cell] >> 6), 1 << (m.Slots[cell] & 63)
}

// Sow adds cells to a tile's set, and returns 1 if they are its first and otherwise 0. Floods keep their
// lists of tiles by this, as a branch would go either way too often to be predicted.
func Sow(set *uint64, cells uint64) int {
	was := *set
	*set = was | cells
	return int(((cells | -cells) &^ (was | -was)) >> 63)
}
