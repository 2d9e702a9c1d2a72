package epea

import (
	"slices"

	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/mapf"
)

// traffic indexes paths by cell.
type traffic struct {
	// filters has, per cell, bit t mod 64 for each time t at which it is taken.
	filters []uint64
	// lists holds, per cell, an index into visits, or zero.
	lists  []int32
	visits [][]visit
}

// visit is an agent on a cell from first to last, to which it came from origin.
type visit struct {
	first, last, agent int32
	origin             grid.Cell
}

const forever = grid.Unreachable

func timeBit(t int32) uint64 { return 1 << (uint32(t) & 63) }

func newTraffic(cells int) traffic {
	return traffic{make([]uint64, cells), make([]int32, cells), make([][]visit, 1)}
}

func (tr *traffic) at(cell grid.Cell) []visit { return tr.visits[tr.lists[cell]] }

func (tr *traffic) add(agent int, path mapf.Path) {
	for t, cell := range path {
		v := visit{int32(t), int32(t), int32(agent), path[max(t-1, 0)]}
		if t == len(path)-1 {
			v.last = forever
		}
		if tr.lists[cell] == 0 {
			tr.lists[cell], tr.visits = int32(len(tr.visits)), append(tr.visits, nil)
		}
		tr.visits[tr.lists[cell]], tr.filters[cell] = append(tr.at(cell), v), tr.filters[cell]|v.bits()
	}
}

func (v visit) bits() uint64 {
	if v.last == forever {
		return ^uint64(0)
	}
	return timeBit(v.first)
}

func (tr *traffic) remove(agent int, path mapf.Path) {
	for _, cell := range path {
		tr.visits[tr.lists[cell]], tr.filters[cell] = slices.DeleteFunc(tr.at(cell), func(v visit) bool { return v.agent == int32(agent) }), 0
		for _, v := range tr.at(cell) {
			tr.filters[cell] |= v.bits()
		}
	}
}

// each visits the agents that a step runs into, which arrives at time t.
func (tr *traffic) each(from, to grid.Cell, t int32, hit func(agent int32)) {
	if tr.filters[to]&timeBit(t) != 0 {
		for _, v := range tr.at(to) {
			if v.first <= t && t <= v.last {
				hit(v.agent)
			}
		}
	}
	if from != to && tr.filters[from]&timeBit(t) != 0 {
		for _, v := range tr.at(from) {
			if v.first == t && v.origin == to {
				hit(v.agent)
			}
		}
	}
}
