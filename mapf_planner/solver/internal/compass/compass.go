// Package compass tells agents which steps lead toward their goals, in one bit per cell.
//
// On a grid, the distances of two neighbours to a goal differ by exactly one. So a search that
// knows its own distance needs only the second-lowest bit of its neighbour's. That is a 32nd of a
// table of distances, stays in the cache, and can be worked out for 64 cells at a time.
package compass

import "mapf_planner/mapf_planner/grid"

// Compass is one agent's.
type Compass struct {
	// Trip is the distance from its start to its goal.
	Trip int32
	// Maker makes others on the same grid.
	Maker *Maker
	// bits has a word per tile, and slots is the Maker's. parity is that of the goal's x + y.
	bits   []uint64
	slots  []uint32
	parity uint32
}

// Step returns the distance of a cell, given that of one of its neighbours.
func (c *Compass) Step(distance int32, to grid.Cell) int32 {
	slot := c.slots[to]
	return distance + 1 - 2*(((distance+1)>>1^int32(c.bits[slot>>6]>>(slot&63)))&1)
}

// Phase returns a cell's distance modulo 4, which is enough for Step to tell nearer from further.
func (c *Compass) Phase(cell grid.Cell) int32 {
	slot := c.slots[cell]
	return int32(c.bits[slot>>6]>>(slot&63)&1)<<1 | int32((slot^slot>>3^c.parity)&1)
}

// Nearer reports whether a step to a neighbour leads toward the goal.
func (c *Compass) Nearer(from, to grid.Cell) bool {
	phase := c.Phase(from)
	return c.Step(phase, to) < phase
}

// After returns the distance at the end of a path that begins at the agent's start.
func (c *Compass) After(path []grid.Cell) int32 {
	distance := c.Trip
	for t, cell := range path[1:] {
		if cell != path[t] {
			distance = c.Step(distance, cell)
		}
	}
	return distance
}
