package cbs

import "mapf_planner/mapf_planner/grid"

// traffic indexes the current paths by cell. The low level breaks ties with it
// and the high level reads conflicts from it. It follows the search from node
// to node by the paths that differ, and is never rebuilt.
type traffic struct {
	cells  []cellTraffic
	visits []visit // index 0 ends a list
	unused int32   // head of the list of visits to reuse
}

type cellTraffic struct {
	filter uint64 // timeBit of every visit; all ones while an agent settles here
	head   int32
}

// visit is an agent on a cell from first to last: one step, or for ever on its goal.
type visit struct {
	first, last int32
	agent       int32
	origin      grid.Cell
	next        int32
}

func (v *visit) bits() uint64 {
	if v.last == forever {
		return ^uint64(0)
	}
	return timeBit(v.first)
}

func newTraffic(cells int) *traffic {
	return &traffic{cells: make([]cellTraffic, cells), visits: make([]visit, 1, cells)}
}

func (tr *traffic) add(r *route) {
	for t, cell := range r.path {
		v := visit{first: int32(t), last: int32(t), agent: r.agent, origin: r.path[max(t-1, 0)], next: tr.cells[cell].head}
		if t == len(r.path)-1 {
			v.last = forever
		}
		i := tr.unused
		if i != 0 {
			tr.unused, tr.visits[i] = tr.visits[i].next, v
		} else {
			i, tr.visits = int32(len(tr.visits)), append(tr.visits, v)
		}
		tr.cells[cell].head = i
		tr.cells[cell].filter |= v.bits()
	}
}

func (tr *traffic) remove(r *route) {
	for _, cell := range r.path {
		c := &tr.cells[cell]
		c.filter = 0
		for link := &c.head; *link != 0; {
			i := *link
			if v := &tr.visits[i]; v.agent == r.agent {
				*link, v.next, tr.unused = v.next, tr.unused, i
			} else {
				c.filter |= v.bits()
				link = &v.next
			}
		}
	}
}

// mayCollide is a quick test that is true whenever collisions is not zero.
func (tr *traffic) mayCollide(cell grid.Cell, t int32) bool {
	return tr.cells[cell].filter&(timeBit(t)|timeBit(t-1)) != 0
}

// collisions counts the other agents that a step from origin to cell, arriving at t, runs into.
func (tr *traffic) collisions(agent int32, origin, cell grid.Cell, t int32) int32 {
	count := int32(0)
	for i := tr.listAt(cell, t); i != 0; i = tr.visits[i].next {
		if v := &tr.visits[i]; v.first <= t && t <= v.last && v.agent != agent {
			count++
		}
	}
	if origin != cell {
		for i := tr.listAt(origin, t); i != 0; i = tr.visits[i].next {
			if v := &tr.visits[i]; v.first == t && v.origin == cell && v.agent != agent {
				count++
			}
		}
	}
	return count
}

// listAt returns the head of a cell's visits, or the empty list if none can be at t.
func (tr *traffic) listAt(cell grid.Cell, t int32) int32 {
	if c := &tr.cells[cell]; c.filter&timeBit(t) != 0 {
		return c.head
	}
	return 0
}

// appendConflicts adds every conflict between r and the other agents' paths.
func (tr *traffic) appendConflicts(found []*conflict, r *route) []*conflict {
	for step, cell := range r.path {
		t, last := int32(step), int32(step)
		head := tr.listAt(cell, t)
		if t == r.cost {
			last, head = forever, tr.cells[cell].head
		}
		for i := head; i != 0; i = tr.visits[i].next {
			if v := &tr.visits[i]; v.first <= last && t <= v.last && v.agent != r.agent {
				found = append(found, &conflict{agents: [2]int32{r.agent, v.agent}, cell: cell, origin: cell, time: max(t, v.first)})
			}
		}
		if t == 0 || r.path[t-1] == cell {
			continue
		}
		origin := r.path[t-1]
		for i := tr.listAt(origin, t); i != 0; i = tr.visits[i].next {
			if v := &tr.visits[i]; v.first == t && v.origin == cell && v.agent != r.agent {
				found = append(found, &conflict{agents: [2]int32{r.agent, v.agent}, cell: cell, origin: origin, time: t})
			}
		}
	}
	return found
}

// occupant returns an agent that is on cell at t, or -1.
func (tr *traffic) occupant(cell grid.Cell, t int32) int32 {
	for i := tr.listAt(cell, t); i != 0; i = tr.visits[i].next {
		if v := &tr.visits[i]; v.first <= t && t <= v.last {
			return v.agent
		}
	}
	return -1
}
