package cbs

import (
	"math/bits"
	"slices"

	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/solver/internal/compass"
)

// astar is the low level of section 3: space-time A* that breaks ties by the
// fewest conflicts. Its buffers last from one search to the next.
type astar struct {
	states []state
	// Open states all have the current f, and wait in linked stacks by their
	// conflicts. Last in, first out makes a dive for the goal.
	byConflicts []int32
	expanded    []int32
	order       []uint64
	closed      []uint64
	closedWords []int
}

type state struct {
	cell                      grid.Cell
	time, distance, conflicts int32
	parent, next              int32
	closed                    bool
}

// close marks a state as expanded and reports whether it was new.
func (a *astar) close(index int) bool {
	word, bit := index>>6, uint64(1)<<(index&63)
	if word >= len(a.closed) {
		a.closed = append(a.closed, make([]uint64, word+1-len(a.closed))...)
	}
	old := a.closed[word]
	if old == 0 {
		a.closedWords = append(a.closedWords, word)
	}
	a.closed[word] = old | bit
	return old&bit == 0
}

func (a *astar) isClosed(index int) bool {
	return index>>6 < len(a.closed) && a.closed[index>>6]>>(index&63)&1 != 0
}

func (a *astar) reset(start state) {
	for _, word := range a.closedWords {
		a.closed[word] = 0
	}
	a.closedWords = a.closedWords[:0]
	a.states = append(a.states[:0], state{}, start)
	a.byConflicts, a.expanded = append(a.byConflicts[:0], 1), a.expanded[:0]
}

// findRoute returns a cheapest route under r, with as few conflicts with tr as
// such a route can have. It returns nil if all cost more than most, or the search must stop.
func (w *workspace) findRoute(r *rules, tr *traffic, most int32) *route {
	if r.least > most || r.least == forever {
		return nil
	}
	agent, direct := w.problem.Agents[r.agent], w.compasses[r.agent].Trip
	a, bans := &w.astar, &w.bans
	bans.load(r, agent.Goal)
	// No path is cheaper than floor, so states below it all tie on f.
	floor := max(direct, bans.minCost, r.least)
	if bans.long && r.cost == unknownCost && floor <= min(r.maxCost, most) {
		floor = max(floor, w.searchArrival(arrivalQuery{r, agent.Goal, grid.NoCell, min(r.maxCost+1, forever)}))
	}
	// top is the highest level that can hold the goal.
	top := min(r.maxCost, forever-1) - floor
	if r.cost != unknownCost {
		top = 0
	}
	a.reset(state{cell: agent.Start, distance: direct})
	d := dive{workspace: w, traffic: tr, agent: r.agent, goal: agent.Goal, compass: &w.compasses[r.agent], floor: floor}
	for ; d.level <= top && !w.stopped; d.level++ {
		if r.least = floor + d.level; r.least > most {
			return nil
		}
		if d.level > 0 && !d.reopen() {
			break
		}
		if last := d.expandLevel(); last != 0 {
			return w.traceRoute(r, last)
		}
	}
	if !w.stopped {
		r.least = forever
	}
	return nil
}

// dive is one run of the low level, at the states with f = floor + level, or less on level 0.
type dive struct {
	*workspace
	traffic      *traffic
	compass      *compass.Compass
	agent        int32
	goal         grid.Cell
	floor, level int32
}

// index numbers a state by its cell and delay. Past the horizon a later visit gains nothing, so one row of
// the table serves all those times, except on level 0, where an earlier visit may be expanded later.
func (d *dive) index(cell grid.Cell, t, distance int32) int {
	if d.level > 0 && t > d.bans.horizon {
		return int(cell)
	}
	return int(t+distance-d.compass.Trip+1)*len(d.marks) + int(cell)
}

// reopen makes the states of a new level, and reports whether this or a later one can have any. A step raises f
// by two at most, so their parents are on the last two levels. Most searches end before they would need them.
func (d *dive) reopen() bool {
	a := &d.astar
	a.expanded = slices.DeleteFunc(a.expanded, func(i int32) bool { return a.states[i].time+a.states[i].distance+2 < d.floor+d.level })
	for _, i := range a.expanded {
		d.expand(i, d.level, -1)
	}
	return len(a.expanded) > 0
}

// expandLevel returns the goal state if one is on the level.
func (d *dive) expandLevel() int32 {
	a := &d.astar
	for conflicts := int32(0); int(conflicts) < len(a.byConflicts); conflicts++ {
		if conflicts > 0 && d.lateConflicts {
			a.putNearestFirst(conflicts)
		}
		for a.byConflicts[conflicts] != 0 {
			i := a.byConflicts[conflicts]
			s := &a.states[i]
			a.byConflicts[conflicts] = s.next
			if s.cell == d.goal && s.time >= d.bans.minCost && (s.time == 0 || a.states[s.parent].cell != d.goal) {
				return i
			}
			if !s.closed && !a.close(d.index(s.cell, s.time, s.distance)) {
				continue
			}
			if d.work++; d.work&0xfff == 0 && d.mustStop() {
				return 0
			}
			a.expanded = append(a.expanded, i)
			d.expand(i, -forever, conflicts)
		}
	}
	return 0
}

// putNearestFirst orders a stack by distance. A conflict that cannot be avoided is then met as late as
// can be, which is where an agent has least choice, and a split says most.
func (a *astar) putNearestFirst(conflicts int32) {
	a.order = a.order[:0]
	for i := a.byConflicts[conflicts]; i != 0; i = a.states[i].next {
		a.order = append(a.order, uint64(a.states[i].distance)<<32|uint64(i))
	}
	slices.Sort(a.order)
	link := &a.byConflicts[conflicts]
	for _, ranked := range a.order {
		*link = int32(ranked)
		link = &a.states[*link].next
	}
	*link = 0
}

// expand opens a state's children from level lowest to the present one. No state with fewer conflicts than
// fewest is open, so one with that many is closed at once, and is not made again.
func (d *dive) expand(i, lowest, fewest int32) {
	a, bans := &d.astar, &d.bans
	origin, t, here, before := a.states[i].cell, a.states[i].time+1, a.states[i].distance, a.states[i].conflicts
	next, nearer := d.problem.Grid.Neighbours(origin), uint32(0)
	for k, cell := range next {
		nearer |= uint32(d.compass.Step(here, cell)-here) >> 31 << k
	}
	// Only the actions that lead to these levels are looked at, which spares most of the branches.
	actions, level := uint32(0), t+here-d.floor
	within := func(level int32) uint32 { return ^uint32(((d.level - level) | (level - lowest)) >> 31) }
	if actions = nearer&within(level-1) | ^nearer&within(level+1)&0b1111; t <= bans.horizon {
		actions |= within(level) & (1 << wait)
	}
	// Trying x before y, or y before x, at random keeps paths off the
	// edges of open spaces, where they would all meet.
	d.coin = d.coin*6364136223846793005 + 1
	flip := int(d.coin>>63) * 3
	if flip != 0 {
		actions = uint32(bits.Reverse8(uint8(actions))>>4) | actions&(1<<wait)
	}
	for ; actions != 0; actions &= actions - 1 {
		cell, distance := origin, here
		if action := bits.TrailingZeros32(actions); action != wait {
			action = (action ^ flip) & 3
			if cell, distance = next[action], here+1-2*int32(nearer>>action&1); cell == origin {
				continue
			}
		}
		index, conflicts := d.index(cell, t, distance), before
		if cell != d.goal && a.isClosed(index) || bans.forbids(origin, cell, t) {
			continue
		}
		if d.traffic.mayCollide(cell, t) {
			conflicts += d.traffic.collisions(d.agent, origin, cell, t)
		}
		for int(conflicts) >= len(a.byConflicts) {
			a.byConflicts = append(a.byConflicts, 0)
		}
		a.states = append(a.states, state{})
		s := &a.states[len(a.states)-1]
		s.cell, s.time, s.distance, s.conflicts, s.parent, s.next = cell, t, distance, conflicts, i, a.byConflicts[conflicts]
		s.closed, a.byConflicts[conflicts] = conflicts == fewest && cell != d.goal && a.close(index), int32(len(a.states)-1)
	}
}

// wait is the index of staying put among an agent's five actions.
const wait = 4

// steps returns where each action leads. A closed direction leads to c, as waiting does.
func steps(g *grid.Grid, c grid.Cell) [5]grid.Cell {
	n := g.Neighbours(c)
	return [5]grid.Cell{n[0], n[1], n[2], n[3], c}
}

func (w *workspace) traceRoute(r *rules, last int32) *route {
	states := w.astar.states
	r.cost, r.least = states[last].time, states[last].time
	path := make([]grid.Cell, r.cost+1)
	for i := last; i != 0; i = states[i].parent {
		path[states[i].time] = states[i].cell
	}
	return &route{rules: r, path: path}
}
