package cbs

import (
	"context"

	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/mapf"
)

// Rough sizes of the long-lived objects, by which the memory limit is kept.
const (
	rulesBytes      = 160
	constraintBytes = 20
	mddBytes        = 80
	nodeBytes       = 260
	conflictBytes   = 96
	stateBytes      = 20
)

// workspace holds one goroutine's caches and scratch buffers, so that the
// inner loops never allocate.
type workspace struct {
	ctx       context.Context
	problem   mapf.Problem
	distances [][]int32
	limits    Limits

	interned map[fingerprint]*rules
	withMDD  []*rules
	bytes    int
	mddBytes int

	astar     astar
	bans      banTable
	cover     coverSolver
	draft     mdd
	survivors []mddNode
	// marks is a set of cells that empties in O(1): a cell is in it while its
	// entry equals the mark in use.
	marks []uint32
	mark  uint32

	// coin is the state of a random generator, and the only use of the seed.
	coin        uint64
	ticks       uint32
	stopped     bool
	outOfMemory bool
}

func newWorkspace(ctx context.Context, p mapf.Problem, distances [][]int32, limits Limits, seed uint64) *workspace {
	return &workspace{
		ctx: ctx, problem: p, distances: distances, limits: limits, coin: mix(seed),
		interned: map[fingerprint]*rules{},
		bans:     newBanTable(p.Grid.Len()),
		marks:    make([]uint32, p.Grid.Len()),
	}
}

func (w *workspace) newMark() uint32 {
	if w.mark++; w.mark == 0 {
		clear(w.marks)
		w.mark = 1
	}
	return w.mark
}

// mustStop reports whether the search was cancelled or has used its memory.
// Once true it stays true, and whatever was being computed then is void.
func (w *workspace) mustStop() bool {
	if w.bytes+w.mddBytes+stateBytes*cap(w.astar.states)+8*cap(w.astar.closed) > w.limits.Memory {
		w.outOfMemory = true
	}
	w.stopped = w.stopped || w.outOfMemory || w.ctx.Err() != nil
	return w.stopped
}

func (w *workspace) xy(c grid.Cell) point {
	x, y := w.problem.Grid.XY(c)
	return point{int32(x), int32(y)}
}

type point struct{ x, y int32 }
