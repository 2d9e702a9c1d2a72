package cbs

import (
	"context"

	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/mapf"
	"mapf_planner/mapf_planner/solver/internal/compass"
)

// Rough sizes of the long-lived objects, by which the memory limit is kept.
const (
	rulesBytes      = 190
	constraintBytes = 20
	mddBytes        = 80
	nodeBytes       = 300
	unplannedBytes  = 96
	conflictBytes   = 96
	branchBytes     = 65
	memoBytes       = 64
	stateBytes      = 32
)

func splitBytes(branches []branch) (bytes int) {
	for _, b := range branches {
		bytes += branchBytes + constraintBytes*len(b.bans)
	}
	return bytes
}

// workspace holds one goroutine's caches and scratch buffers, so that the
// inner loops never allocate.
type workspace struct {
	ctx       context.Context
	problem   mapf.Problem
	compasses []compass.Compass
	limits    Limits
	hooks     Hooks

	interned map[fingerprint]*rules
	// rises holds the answers of nested searches, by their agents' rules.
	rises    map[fingerprint]int32
	withMDD  []*rules
	bytes    int
	mddBytes int

	astar    astar
	bans     banTable
	cover    coverSolver
	arrivals arrivals
	mutexes  mutexes
	segments [2]segment
	barriers [2][]constraint
	lane     []grid.Cell
	draft    mdd
	// draftDistances has those of the draft's nodes.
	draftDistances []int32
	survivors      []mddNode
	// marks is a set of cells that empties in O(1): a cell is in it while its
	// entry equals the mark in use.
	marks []uint32
	mark  uint32
	// slots holds a number for each cell in marks.
	slots []int32

	// lateConflicts has the low level meet those that it cannot avoid as late as it can.
	lateConflicts bool
	// coin is the state of a random generator, and the only use of the seed.
	coin uint64
	// splits counts expansions, those of nested searches too.
	splits int
	// work counts the states that the low level has expanded.
	work        int
	stopped     bool
	outOfMemory bool
}

func newWorkspace(ctx context.Context, p mapf.Problem, compasses []compass.Compass, limits Limits, hooks Hooks, seed uint64) *workspace {
	// Buffers that grew by steps would touch five times the memory, and page faults are much of a short search.
	room := p.Grid.Len()
	return &workspace{
		astar: astar{states: make([]state, 0, room), expanded: make([]int32, 0, room)}, draft: mdd{nodes: make([]mddNode, 0, room)}, draftDistances: make([]int32, 0, room),
		ctx: ctx, problem: p, compasses: compasses, limits: limits, hooks: hooks, coin: mix(seed),
		interned: map[fingerprint]*rules{}, rises: map[fingerprint]int32{}, cover: newCoverSolver(len(p.Agents)),
		arrivals: arrivals{toward: map[[2]grid.Cell]*compass.Compass{}, known: map[arrivalQuery]int32{}},
		mutexes:  mutexes{known: map[fingerprint][]branch{}},
		bans:     newBanTable(p.Grid),
		slots:    make([]int32, p.Grid.Len()),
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
	if w.bytes+w.mddBytes+stateBytes*len(w.astar.states)+8*cap(w.astar.closed) > w.limits.Memory {
		w.outOfMemory = true
	}
	if w.hooks.Pause != nil {
		w.hooks.Pause()
	}
	w.stopped = w.stopped || w.outOfMemory || w.ctx.Err() != nil
	return w.stopped
}

func (w *workspace) xy(c grid.Cell) point {
	x, y := w.problem.Grid.XY(c)
	return point{int32(x), int32(y)}
}

type point struct{ x, y int32 }
