// Package grid is the 4-neighbour graph that agents move on.
package grid

import (
	"fmt"
	"slices"
)

// MaxArea is the largest width times height of a Grid.
const MaxArea = 1 << 24

// Cell numbers a free cell, from 0 to Grid.Len()-1 in row order.
type Cell int32

// NoCell stands for a position that is blocked or outside the grid.
const NoCell Cell = -1

// Grid is a set of free cells and the open edges between them. It never
// changes once built, so goroutines may share it.
type Grid struct {
	width, height int
	cellAt        []Cell
	position      [][2]int32
	neighbours    [][4]Cell
}

// New builds a grid in which every edge between two free cells is open.
// Use Restrict to close some.
func New(width, height int, free func(x, y int) bool) (*Grid, error) {
	if width < 1 || height < 1 || width > MaxArea/height {
		return nil, fmt.Errorf("a grid of %d x %d cells is outside the limit of 1 to %d cells", width, height, MaxArea)
	}
	g := &Grid{width: width, height: height, cellAt: make([]Cell, width*height)}
	count := Cell(0)
	for y := range height {
		for x := range width {
			g.cellAt[y*width+x] = NoCell
			if free(x, y) {
				g.cellAt[y*width+x] = count
				count++
			}
		}
	}
	g.position = make([][2]int32, count)
	g.neighbours = make([][4]Cell, count)
	for y := range height {
		for x, c := range g.cellAt[y*width : (y+1)*width] {
			if c == NoCell {
				continue
			}
			g.position[c] = [2]int32{int32(x), int32(y)}
			for d, n := range [4]Cell{g.At(x+1, y), g.At(x, y+1), g.At(x-1, y), g.At(x, y-1)} {
				if n == NoCell {
					n = c
				}
				g.neighbours[c][d] = n
			}
		}
	}
	return g, nil
}

// Parse builds a grid from rows of text, the first being y = 0. As in the
// MovingAI format, '.', 'G' and 'S' are free, as is the 'E' of the League of
// Robot Runners. All else is blocked.
func Parse(rows ...string) (*Grid, error) {
	width := 0
	for y, row := range rows {
		if y > 0 && len(row) != width {
			return nil, fmt.Errorf("row %d has %d cells but the first has %d: make them equally long", y+1, len(row), width)
		}
		width = len(row)
	}
	return New(width, len(rows), func(x, y int) bool {
		c := rows[y][x]
		return c == '.' || c == 'G' || c == 'S' || c == 'E'
	})
}

// Edge joins two neighbouring cells, in both directions.
type Edge [2]Cell

// Restrict returns a copy with the given edges closed. Cells keep their numbers.
func (g *Grid) Restrict(closed []Edge) *Grid {
	if len(closed) == 0 {
		return g
	}
	r := *g
	r.neighbours = slices.Clone(g.neighbours)
	for _, e := range closed {
		for end, c := range e {
			if d := slices.Index(r.neighbours[c][:], e[1-end]); d >= 0 {
				r.neighbours[c][d] = c
			}
		}
	}
	return &r
}

// Width is the number of columns.
func (g *Grid) Width() int { return g.width }

// Height is the number of rows.
func (g *Grid) Height() int { return g.height }

// Len is the number of free cells.
func (g *Grid) Len() int { return len(g.position) }

// Has reports whether c is a cell of this grid.
func (g *Grid) Has(c Cell) bool { return c >= 0 && int(c) < len(g.position) }

// At returns the cell at a position, or NoCell.
func (g *Grid) At(x, y int) Cell {
	if x < 0 || y < 0 || x >= g.width || y >= g.height {
		return NoCell
	}
	return g.cellAt[y*g.width+x]
}

// XY returns a cell's position.
func (g *Grid) XY(c Cell) (x, y int) { return int(g.position[c][0]), int(g.position[c][1]) }

// Name formats a cell's position for messages.
func (g *Grid) Name(c Cell) string {
	x, y := g.XY(c)
	return fmt.Sprintf("(%d, %d)", x, y)
}

// Neighbours returns where a step towards +x, +y, -x and -y leads. A closed
// direction leads back to c, which spares searches a branch.
func (g *Grid) Neighbours(c Cell) [4]Cell { return g.neighbours[c] }

// Adjacent reports whether an open edge joins a and b.
func (g *Grid) Adjacent(a, b Cell) bool {
	return a != b && slices.Contains(g.neighbours[a][:], b)
}

// Degree is the number of open edges at c.
func (g *Grid) Degree(c Cell) int {
	degree := 0
	for _, n := range g.neighbours[c] {
		if n != c {
			degree++
		}
	}
	return degree
}
