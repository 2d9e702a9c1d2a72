package cbs

import (
	"math/bits"
	"slices"
)

// demand says that the costs of some agents must rise by weight in total.
type demand struct {
	agents []int32
	weight int32
}

// coverSolver finds the least total rise that meets a set of demands. For pairs
// with weights of one, that is the minimum vertex cover of section 3.
type coverSolver struct {
	// Per agent: a union-find forest, and the agent's bit within its component.
	leader []int32
	bit    []uint64
	sorted []demand
	// stack holds the needs of every open level of the recursion.
	stack  []need
	budget int
	known  map[fingerprint]int32
}

// need is a demand within a component of up to 64 agents.
type need struct {
	agents uint64
	weight int32
}

const (
	// coverBudget bounds the branchings of one component. Past it a packing stands in, which is still a lower bound.
	coverBudget = 2000
	maxCovers   = 1 << 17
)

func newCoverSolver(agents int) coverSolver {
	return coverSolver{leader: make([]int32, agents), bit: make([]uint64, agents), known: map[fingerprint]int32{}}
}

func (c *coverSolver) find(agent int32) int32 {
	for c.leader[agent] != agent {
		c.leader[agent] = c.leader[c.leader[agent]]
		agent = c.leader[agent]
	}
	return agent
}

func (c *coverSolver) solve(demands []demand) (total int32) {
	for _, d := range demands {
		if d.weight >= forever || len(demands) == 1 {
			return d.weight
		}
		for _, agent := range d.agents {
			c.leader[agent], c.bit[agent] = agent, 0
		}
	}
	for _, d := range demands {
		for _, agent := range d.agents[1:] {
			c.leader[c.find(agent)] = c.find(d.agents[0])
		}
	}
	left := append(c.sorted[:0], demands...)
	for c.sorted = left; len(left) > 0; {
		size, component := 1, c.find(left[0].agents[0])
		for i := 1; i < len(left); i++ {
			if c.find(left[i].agents[0]) == component {
				left[i], left[size] = left[size], left[i]
				size++
			}
		}
		total, left = total+c.solveComponent(left[:size]), left[size:]
	}
	return total
}

func (c *coverSolver) solveComponent(demands []demand) int32 {
	if len(demands) == 1 {
		return demands[0].weight
	}
	var key fingerprint
	for _, d := range demands {
		members := uint64(0)
		for _, agent := range d.agents {
			members += mix(uint64(agent))
		}
		key = key.join(fingerprint{mix(members + uint64(d.weight)), mix(mix(members) - uint64(d.weight))})
	}
	least, known := c.known[key]
	if !known {
		if len(c.known) == maxCovers {
			clear(c.known)
		}
		least = c.solveAnew(demands)
		c.known[key] = least
	}
	return least
}

// solveAnew takes 64 agents at a time, and drops the demands between two such parts.
func (c *coverSolver) solveAnew(demands []demand) (total int32) {
	c.budget = coverBudget
	for len(demands) > 0 {
		used, rest := 0, demands[:0]
		c.stack = c.stack[:0]
		for _, d := range demands {
			if used+len(d.agents) > 64 && slices.ContainsFunc(d.agents, func(a int32) bool { return c.bit[a] == 0 }) {
				rest = append(rest, d)
				continue
			}
			n := need{weight: d.weight}
			for _, agent := range d.agents {
				if c.bit[agent] == 0 {
					c.bit[agent], used = 1<<used, used+1
				}
				n.agents |= c.bit[agent]
			}
			c.stack = append(c.stack, n)
		}
		total += c.least(c.stack, forever)
		demands = slices.DeleteFunc(rest, func(d demand) bool { return slices.ContainsFunc(d.agents, func(a int32) bool { return c.bit[a] != 0 }) })
	}
	return total
}

// least returns a lower bound on the cover that is exact if it is below limit
// and the budget lasted. It reorders and changes needs.
func (c *coverSolver) least(needs []need, limit int32) int32 {
	needs, total := simplify(needs)
	for len(needs) > 0 && total < limit {
		size := gatherComponent(needs)
		total += c.branch(needs[:size], limit-total)
		needs = needs[size:]
	}
	return total
}

// simplify pays needs that have one agent, and drops each agent that is only in needs with one certain other.
func simplify(needs []need) (left []need, total int32) {
	for changed := true; changed; {
		changed = false
		for i := 0; i < len(needs); i++ {
			if n := needs[i]; n.agents&(n.agents-1) == 0 {
				total += n.weight
				needs, i = appendUnmet(needs[:0], needs, n.agents, n.weight, false), -1
			}
		}
		var always [64]uint64
		present := uint64(0)
		for _, n := range needs {
			for rest := n.agents; rest != 0; rest &= rest - 1 {
				always[bits.TrailingZeros64(rest)] |= ^n.agents
			}
			present |= n.agents
		}
		for rest := present; rest != 0; rest &= rest - 1 {
			if agent := rest & -rest; present&^always[bits.TrailingZeros64(rest)]&^agent != 0 {
				present, changed = present&^agent, true
			}
		}
		for i := range needs {
			needs[i].agents &= present
		}
	}
	return needs, total
}

// appendUnmet appends what is left of the needs after an agent's rise. If that is final, the agent leaves them.
func appendUnmet(left, needs []need, agent uint64, rise int32, final bool) []need {
	for _, n := range needs {
		if n.agents&agent != 0 {
			if n.weight -= rise; final {
				n.agents &^= agent
			}
		}
		if n.weight > 0 {
			left = append(left, n)
		}
	}
	return left
}

// gatherComponent moves the first need's connected component to the front and returns its size.
func gatherComponent(needs []need) int {
	size, reached := 0, needs[0].agents
	for before := -1; size > before; {
		before = size
		for i := size; i < len(needs); i++ {
			if n := needs[i]; n.agents&reached != 0 {
				reached |= n.agents
				needs[i], needs[size] = needs[size], n
				size++
			}
		}
	}
	return size
}

// branch tries every rise of the busiest agent.
func (c *coverSolver) branch(needs []need, limit int32) int32 {
	slices.SortFunc(needs, func(a, b need) int {
		return int(b.weight)*bits.OnesCount64(a.agents) - int(a.weight)*bits.OnesCount64(b.agents)
	})
	var degree, heaviest [64]int32
	floor, packed, busiest := int32(0), uint64(0), 0
	for _, n := range needs {
		if n.agents&packed == 0 {
			floor, packed = floor+n.weight, packed|n.agents
		}
		for rest := n.agents; rest != 0; rest &= rest - 1 {
			i := bits.TrailingZeros64(rest)
			if degree[i], heaviest[i] = degree[i]+1, max(heaviest[i], n.weight); degree[i] > degree[busiest] {
				busiest = i
			}
		}
	}
	if c.budget--; c.budget < 0 || floor >= limit {
		return floor
	}
	best, base := limit, len(c.stack)
	for rise := min(heaviest[busiest], limit-1); rise >= 0 && best > floor; rise-- {
		if c.stack = appendUnmet(c.stack[:base], needs, 1<<busiest, rise, true); rise < best {
			best = min(best, rise+c.least(c.stack[base:], best-rise))
		}
	}
	c.stack = c.stack[:base]
	return max(best, floor)
}
