package cbs

// reasonMutex gives c barriers as its split, if they are better than what it has.
// The same conflict recurs all over the tree, and barriers serve for all paths that hit them.
func (s *search) reasonMutex(c *conflict) {
	a, b := s.routes[c.agents[0]], s.routes[c.agents[1]]
	key := a.key.join(b.key).with(moveBan(c.origin, c.cell, c.time))
	branches, known := s.mutexes.known[key]
	if !known || branches != nil && (!a.hits(branches[0].bans) || !b.hits(branches[1].bans)) {
		branches = s.mutexBarriers(c)
		s.mutexes.known[key] = branches
		s.bytes += memoBytes + splitBytes(branches)
	}
	if branches == nil {
		return
	}
	if class := classOf(branches[0].pays, branches[1].pays); class > c.class || class == c.class && c.reasoning == plain && len(branches[0].bans)+len(branches[1].bans) > 2 {
		c.reasoning, c.class, c.branches = rectangle, class, branches
	}
}

func (s *search) mutexBarriers(c *conflict) []branch {
	m, last := &s.mutexes, forever
	for i, agent := range c.agents {
		r := s.routes[agent]
		side := &m.sides[i]
		if side.mdd, side.route = s.mddOf(r.rules), r; len(side.nodes) > maxMutexNodes {
			return nil
		}
		last = min(last, r.lastCertainLevel())
	}
	t := m.propagate(s.problem.Grid, c.time, last)
	if t < c.time {
		return nil
	}
	m.chooseSets(t)
	m.traceBack(t)
	branches := make([]branch, 2)
	for i := range branches {
		branches[i].agent = c.agents[i]
		branches[i].bans, branches[i].pays = m.barrier(i, t)
	}
	return branches
}

// chooseSets marks in level t the sets A and B, which hold the current paths' nodes.
// One is all that is mutex with the other path; the better of the two ways wins.
func (m *mutexes) chooseSets(t int32) {
	for i := range m.sides {
		d := &m.sides[i]
		d.leads, d.excluded = sized(d.leads, int(d.start[t+1])), sized(d.excluded, int(d.start[t+1]))
	}
	grow := func(first int) (score int) {
		d := &m.sides[first]
		for i, n := range d.level(t) {
			d.leads[int(d.start[t])+i] = n.cell() == d.route.path[t]
		}
		score = 1
		for _, side := range [2]int{1 - first, first} {
			d, count := &m.sides[side], 0
			others := m.countExcluded(side, t)
			for i := d.start[t]; i < d.start[t+1]; i++ {
				if d.leads[i] = d.excluded[i] == others; d.leads[i] {
					count++
				}
			}
			if score *= count; count == len(d.level(t)) {
				score *= maxMutexWidth * maxMutexWidth
			}
		}
		return score
	}
	if grow(0) > grow(1) {
		grow(0)
	}
}

// countExcluded fills one side's excluded in level t, and returns how many of the other side's nodes lead there.
func (m *mutexes) countExcluded(side int, t int32) (others int32) {
	d, other := &m.sides[side], &m.sides[1-side]
	clear(d.excluded[d.start[t]:d.start[t+1]])
	for _, p := range m.level(t) {
		if other.leads[other.start[t]+p[1-side]] {
			d.excluded[d.start[t]+p[side]]++
		}
	}
	for _, leads := range other.leads[other.start[t]:other.start[t+1]] {
		if leads {
			others++
		}
	}
	return others
}

// firstLevel is where the unbroken run of levels with mutexes begins that ends at t.
func (m *mutexes) firstLevel(t int32) int32 {
	for len(m.level(t-1)) > 0 {
		t--
	}
	return t
}

// traceBack marks the nodes that lead to the sets in level last.
func (m *mutexes) traceBack(last int32) {
	var buffer [5]int32
	first := m.firstLevel(last)
	for side := range m.sides {
		d := &m.sides[side]
		for t := last - 1; t >= first; t-- {
			d.enter(t + 1)
			for i := d.start[t]; i < d.start[t+1]; i++ {
				for _, child := range d.children(buffer[:0], m.grid, d.nodes[i]) {
					d.leads[i] = d.leads[i] || d.leads[d.start[t+1]+child]
				}
			}
		}
	}
}

// barrier returns one side's bans, without those that others make needless, and whether they cut its diagram.
func (m *mutexes) barrier(side int, last int32) (bans []constraint, cuts bool) {
	var buffer [5]int32
	d, first := &m.sides[side], m.firstLevel(last)
	d.live = sized(d.live, int(d.start[last+1]))
	for t := first; t <= last; t++ {
		others := m.countExcluded(side, t)
		d.enter(t + 1)
		cuts = true
		for i := d.start[t]; i < d.start[t+1]; i++ {
			switch {
			case t > first && !d.live[i]:
			case d.leads[i] && d.excluded[i] == others:
				bans = append(bans, cellBan(d.nodes[i].cell(), t, t))
			default:
				cuts = false
				if t == last {
					continue
				}
				for _, child := range d.children(buffer[:0], m.grid, d.nodes[i]) {
					d.live[d.start[t+1]+child] = true
				}
			}
		}
	}
	return bans, cuts
}
