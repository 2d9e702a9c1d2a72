package cbs

import "mapf_planner/mapf_planner/grid"

// astar is the low level of section 3: space-time A* that breaks ties by the
// fewest conflicts. Its buffers last from one search to the next.
type astar struct {
	states []state
	// Open states wait in linked stacks: by conflicts if they have the current
	// f, by f otherwise. Last in, first out makes a dive for the goal.
	byConflicts, byF []int32
	closed           []uint64
	closedWords      []int
}

type state struct {
	cell            grid.Cell
	time, conflicts int32
	parent, next    int32
}

// link pushes state i on one of the stacks and returns them, grown if need be.
func (a *astar) link(stacks []int32, which, i int32) []int32 {
	for int(which) >= len(stacks) {
		stacks = append(stacks, 0)
	}
	a.states[i].next, stacks[which] = stacks[which], i
	return stacks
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

func (a *astar) reset(start grid.Cell) {
	for _, word := range a.closedWords {
		a.closed[word] = 0
	}
	a.closedWords = a.closedWords[:0]
	a.states = append(a.states[:0], state{}, state{cell: start})
	a.byConflicts, a.byF = a.byConflicts[:0], append(a.byF[:0], 1)
}

// findRoute returns a cheapest route under r, with as few conflicts with tr as
// such a route can have. It returns nil if there is none or the search must stop.
func (w *workspace) findRoute(r *rules, tr *traffic) *route {
	if r.cost == forever {
		return nil
	}
	agent, distance := w.problem.Agents[r.agent], w.distances[r.agent]
	a, bans := &w.astar, &w.bans
	bans.load(r, agent.Goal)
	// No path is cheaper than floor, so states below it all tie on f.
	floor := max(distance[agent.Start], bans.minCost, r.cost)
	if r.parent != nil {
		floor = max(floor, r.parent.cost)
	}
	if bans.long && r.cost == unknownCost && floor <= r.maxCost {
		floor = max(floor, w.searchArrival(arrivalQuery{r, agent.Goal, grid.NoCell, min(r.maxCost+1, forever)}))
	}
	// top is the highest level that can hold the goal.
	top := min(r.maxCost, forever-1) - floor
	if r.cost != unknownCost {
		top = 0
	}
	a.reset(agent.Start)
	for level := int32(0); int(level) < len(a.byF) && level <= top; level++ {
		for i := a.byF[level]; i != 0; {
			next := a.states[i].next
			a.byConflicts = a.link(a.byConflicts, a.states[i].conflicts, i)
			i = next
		}
		if last := w.expandLevel(r.agent, tr, floor, level, top); last != 0 {
			return w.traceRoute(r, last)
		}
		if w.stopped {
			return nil
		}
	}
	r.cost = forever
	return nil
}

// expandLevel expands all states with f = floor + level and returns the goal
// state if one is among them.
func (w *workspace) expandLevel(agent int32, tr *traffic, floor, level, top int32) int32 {
	a, bans, g := &w.astar, &w.bans, w.problem.Grid
	goal, distance := w.problem.Agents[agent].Goal, w.distances[agent]
	direct := distance[w.problem.Agents[agent].Start]
	// A state is a cell and a delay. Past the horizon a later visit gains nothing,
	// so one row of the table serves all those times, except on level 0, where
	// an earlier visit may be expanded later.
	index := func(cell grid.Cell, t int32) int {
		if t > bans.horizon && level > 0 {
			return int(cell)
		}
		return int(t+distance[cell]-direct+1)*len(distance) + int(cell)
	}
	for conflicts := 0; conflicts < len(a.byConflicts); conflicts++ {
		for a.byConflicts[conflicts] != 0 {
			i := a.byConflicts[conflicts]
			s := a.states[i]
			a.byConflicts[conflicts] = s.next
			if s.cell == goal && s.time >= bans.minCost && (s.time == 0 || a.states[s.parent].cell != goal) {
				return i
			}
			if !a.close(index(s.cell, s.time)) {
				continue
			}
			if w.ticks++; w.ticks&0xfff == 0 && w.mustStop() {
				return 0
			}
			t := s.time + 1
			// Trying x before y, or y before x, at random keeps paths off the
			// edges of open spaces, where they would all meet.
			next := steps(g, s.cell)
			if w.coin = w.coin*6364136223846793005 + 1; w.coin>>63 == 0 {
				next[0], next[1], next[2], next[3] = next[3], next[2], next[1], next[0]
			}
			for d, cell := range next {
				excess := t + distance[cell] - floor
				if excess > top || cell == s.cell && (d != wait || t > bans.horizon) ||
					excess <= level && cell != goal && a.isClosed(index(cell, t)) || bans.forbids(s.cell, cell, t) {
					continue
				}
				child := state{cell: cell, time: t, conflicts: s.conflicts, parent: i}
				if tr.mayCollide(cell, t) {
					child.conflicts += tr.collisions(agent, s.cell, cell, t)
				}
				a.states = append(a.states, child)
				if excess <= level {
					a.byConflicts = a.link(a.byConflicts, child.conflicts, int32(len(a.states)-1))
				} else {
					a.byF = a.link(a.byF, excess, int32(len(a.states)-1))
				}
			}
		}
	}
	return 0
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
	r.cost = states[last].time
	path := make([]grid.Cell, r.cost+1)
	for i := last; i != 0; i = states[i].parent {
		path[states[i].time] = states[i].cell
	}
	return &route{rules: r, path: path}
}
