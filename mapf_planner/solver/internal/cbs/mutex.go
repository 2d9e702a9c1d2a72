package cbs

import (
	"math/bits"
	"slices"

	"mapf_planner/mapf_planner/grid"
)

// Generalized rectangles, found by mutex propagation (Zhang et al., "Multi-Agent
// Path Finding with Mutex Propagation", ICAPS 2020) instead of by geometry.
//
// Two MDD nodes of one level are mutex if all paths to them collide. Take sets A
// and B of one level, each node of A mutex with each of B. A node of the first
// agent joins its barrier if it leads to A and is mutex with all nodes of its
// level that lead to B, and the other way round. Two paths that both hit their
// barriers then collide, whatever the shape of the region.

// Bounds on the work for one conflict.
const (
	maxMutexNodes = 1 << 15
	maxMutexPairs = 1 << 17
	maxMutexWidth = 1 << 10
)

// nodePair holds indices into one level of each diagram.
type nodePair [2]int32

// diagramSide is one agent's share of the propagation. Its slices run parallel to the diagram's nodes.
type diagramSide struct {
	*mdd
	route *route
	// index is the place of a cell in the level that was last entered.
	index []int32
	// leads marks nodes that lead to the chosen set, and excluded counts the other side's such nodes that are mutex with this one.
	leads    []bool
	excluded []int32
	live     []bool
}

type mutexes struct {
	grid  *grid.Grid
	swaps []grid.Edge
	sides [2]diagramSide
	// The mutex pairs of level t are pairs[start[t]:start[t+1]].
	pairs []nodePair
	start []int32
	// blocked counts, per pair of the next level, the pairs of steps into it that collide or come from a mutex.
	blocked []uint8
	// known has the barriers, or nil, by a conflict and its agents' rules.
	known map[fingerprint][]branch
}

func sized[T any](list []T, length int) []T { return append(list[:0], make([]T, length)...) }

func (d *diagramSide) enter(t int32) {
	for i, n := range d.level(t) {
		d.index[n.cell()] = int32(i)
	}
}

// children appends the places of a node's children, whose level must have been entered.
func (d *diagramSide) children(list []int32, g *grid.Grid, n mddNode) []int32 {
	to := steps(g, n.cell())
	for actions := n.actions(); actions != 0; actions &= actions - 1 {
		list = append(list, d.index[to[bits.TrailingZeros8(actions)]])
	}
	return list
}

// find returns a cell's place in the level that was last entered, or -1.
func (d *diagramSide) find(cell grid.Cell, level []mddNode) int32 {
	if i := d.index[cell]; int(i) < len(level) && level[i].cell() == cell {
		return i
	}
	return -1
}

// propagate returns the last level, from the conflict on, at which the current paths are mutex.
func (m *mutexes) propagate(g *grid.Grid, conflictTime, last int32) int32 {
	a, b := &m.sides[0], &m.sides[1]
	if a.index == nil {
		m.grid, a.index, b.index = g, make([]int32, g.Len()), make([]int32, g.Len())
	}
	// Leaving out the mutexes before the diagrams last parted only weakens the barriers.
	first := min(conflictTime, last)
	for first > 1 && m.meet(first-1) {
		first--
	}
	m.pairs, m.start = m.pairs[:0], sized(m.start, int(max(first, 1))+1)
	for t := max(first, 1); t <= last; t++ {
		wideA, wideB := len(a.level(t)), len(b.level(t))
		if len(m.pairs) > maxMutexPairs || max(wideA, wideB) > maxMutexWidth {
			return t - 1
		}
		if len(m.blocked) < wideA*wideB {
			m.blocked = make([]uint8, 2*wideA*wideB)
		}
		m.advance(t)
		if t < conflictTime {
			continue
		}
		found, current := false, nodePair{a.index[a.route.path[t]], b.index[b.route.path[t]]}
		for _, p := range m.level(t) {
			found = found || p == current
		}
		if !found {
			return t - 1
		}
		if len(m.level(t)) == wideA*wideB {
			return t
		}
	}
	return last
}

func (m *mutexes) level(t int32) []nodePair { return m.pairs[m.start[t]:m.start[t+1]] }

// meet reports whether the diagrams share a cell in level t.
func (m *mutexes) meet(t int32) bool {
	a, b := &m.sides[0], &m.sides[1]
	b.enter(t)
	level := b.level(t)
	return slices.ContainsFunc(a.level(t), func(n mddNode) bool { return b.find(n.cell(), level) >= 0 })
}

// advance finds the mutex pairs of level t.
func (m *mutexes) advance(t int32) {
	a, b := &m.sides[0], &m.sides[1]
	beforeA, beforeB, levelA, levelB := a.level(t-1), b.level(t-1), a.level(t), b.level(t)
	width, first := int32(len(levelB)), len(m.pairs)
	block := func(i, j int32) {
		if m.blocked[i*width+j]++; m.blocked[i*width+j] == 1 {
			m.pairs = append(m.pairs, nodePair{i, j})
		}
	}
	a.enter(t)
	m.findSwaps(t)
	b.enter(t)
	for _, p := range m.swaps {
		block(a.index[p[1]], b.index[p[0]])
	}
	var bufferA, bufferB [5]int32
	for _, p := range m.level(t - 1) {
		fromA, fromB := beforeA[p[0]], beforeB[p[1]]
		childrenB := b.children(bufferB[:0], m.grid, fromB)
		for _, i := range a.children(bufferA[:0], m.grid, fromA) {
			for _, j := range childrenB {
				// A swap has been counted already.
				if levelA[i].cell() != fromB.cell() || levelB[j].cell() != fromA.cell() || fromA.cell() == fromB.cell() {
					block(i, j)
				}
			}
		}
	}
	touched := m.pairs[first:]
	m.pairs = m.pairs[:first]
	for _, p := range touched {
		count := &m.blocked[p[0]*width+p[1]]
		if *count == levelA[p[0]].parents()*levelB[p[1]].parents() && levelA[p[0]].cell() != levelB[p[1]].cell() {
			m.pairs = append(m.pairs, p)
		}
		*count = 0
	}
	for i, n := range levelA {
		if j := b.find(n.cell(), levelB); j >= 0 {
			m.pairs = append(m.pairs, nodePair{int32(i), j})
		}
	}
	m.start = append(m.start, int32(len(m.pairs)))
}

// findSwaps lists the steps of the first agent into level t that the second can make the other way.
func (m *mutexes) findSwaps(t int32) {
	a, b := &m.sides[0], &m.sides[1]
	m.swaps = m.swaps[:0]
	b.enter(t - 1)
	beforeB := b.level(t - 1)
	for _, n := range a.level(t - 1) {
		to := steps(m.grid, n.cell())
		for actions := n.actions() &^ (1 << wait); actions != 0; actions &= actions - 1 {
			action := bits.TrailingZeros8(actions)
			if j := b.find(to[action], beforeB); j >= 0 && beforeB[j].actions()>>(action^2)&1 != 0 {
				m.swaps = append(m.swaps, grid.Edge{n.cell(), to[action]})
			}
		}
	}
}
