package cbs

// demand says that the costs of agents a and b must rise by weight in total.
type demand struct{ a, b, weight int32 }

// coverSolver finds the least total rise that meets a set of demands. With
// weights of one, that is the minimum vertex cover of section 3.
type coverSolver struct {
	// stack holds the demands of every open level of the recursion.
	stack []demand
	// perAgent is scratch space that is all zero between uses.
	perAgent []int32
	budget   int
}

// coverBudget bounds the branchings of one cover. Past it a matching stands in,
// which is still a lower bound.
const coverBudget = 2000

func (c *coverSolver) solve(demands []demand, agents int) int32 {
	if len(c.perAgent) < agents {
		c.perAgent = make([]int32, agents)
	}
	c.stack, c.budget = append(c.stack[:0], demands...), coverBudget
	return c.least(c.stack, forever)
}

// least returns a lower bound on the cover that is exact if it is below limit
// and the budget lasted. It reorders and changes demands.
func (c *coverSolver) least(demands []demand, limit int32) int32 {
	demands, total := c.settleLeaves(demands)
	for len(demands) > 0 && total < limit {
		size := c.gatherComponent(demands)
		total += c.branch(demands[:size], limit-total)
		demands = demands[size:]
	}
	return total
}

// settleLeaves meets each demand that is an agent's only one by raising the
// other agent, which is never worse.
func (c *coverSolver) settleLeaves(demands []demand) (left []demand, total int32) {
	for {
		c.countDegrees(demands)
		var payer, rise int32
		for _, d := range demands {
			if c.perAgent[d.a] == 1 {
				payer, rise = d.b, d.weight
			} else if c.perAgent[d.b] == 1 {
				payer, rise = d.a, d.weight
			}
		}
		c.wipe(demands)
		if rise == 0 {
			return demands, total
		}
		total += rise
		c.perAgent[payer] = rise
		demands = c.appendUnmet(demands[:0], demands)
		c.perAgent[payer] = 0
	}
}

// appendUnmet appends what is left of the demands after the rises in perAgent.
func (c *coverSolver) appendUnmet(left, demands []demand) []demand {
	for _, d := range demands {
		if d.weight -= c.perAgent[d.a] + c.perAgent[d.b]; d.weight > 0 {
			left = append(left, d)
		}
	}
	return left
}

// gatherComponent moves the first demand's connected component to the front and returns its size.
func (c *coverSolver) gatherComponent(demands []demand) int {
	c.perAgent[demands[0].a] = 1
	size := 0
	for grown := true; grown; {
		grown = false
		for i := size; i < len(demands); i++ {
			if d := demands[i]; c.perAgent[d.a]+c.perAgent[d.b] > 0 {
				c.perAgent[d.a], c.perAgent[d.b] = 1, 1
				demands[i], demands[size] = demands[size], d
				size, grown = size+1, true
			}
		}
	}
	c.wipe(demands[:size])
	return size
}

// branch tries every rise of the busiest agent; its neighbours make up the rest.
func (c *coverSolver) branch(demands []demand, limit int32) int32 {
	floor := c.matching(demands)
	if c.budget--; c.budget < 0 || floor >= limit {
		return floor
	}
	busiest, heaviest := c.busiest(demands)
	best, base := limit, len(c.stack)
	for rise := heaviest; rise >= 0 && best > floor; rise-- {
		total := rise
		c.perAgent[busiest] = rise
		for _, d := range demands {
			if d.a == busiest || d.b == busiest {
				other := d.a + d.b - busiest
				extra := max(d.weight-rise-c.perAgent[other], 0)
				c.perAgent[other] += extra
				total += extra
			}
		}
		c.stack = c.appendUnmet(c.stack[:base], demands)
		c.wipe(demands)
		if total < best {
			best = min(best, total+c.least(c.stack[base:], best-total))
		}
	}
	c.stack = c.stack[:base]
	return max(best, floor)
}

func (c *coverSolver) busiest(demands []demand) (agent, heaviest int32) {
	c.countDegrees(demands)
	agent = demands[0].a
	for _, d := range demands {
		for _, end := range [2]int32{d.a, d.b} {
			if c.perAgent[end] > c.perAgent[agent] {
				agent = end
			}
		}
	}
	c.wipe(demands)
	for _, d := range demands {
		if d.a == agent || d.b == agent {
			heaviest = max(heaviest, d.weight)
		}
	}
	return agent, heaviest
}

// matching sums demands that share no agent.
func (c *coverSolver) matching(demands []demand) int32 {
	total := int32(0)
	for _, d := range demands {
		if c.perAgent[d.a]+c.perAgent[d.b] == 0 {
			c.perAgent[d.a], c.perAgent[d.b] = 1, 1
			total += d.weight
		}
	}
	c.wipe(demands)
	return total
}

func (c *coverSolver) countDegrees(demands []demand) {
	for _, d := range demands {
		c.perAgent[d.a]++
		c.perAgent[d.b]++
	}
}

func (c *coverSolver) wipe(demands []demand) {
	for _, d := range demands {
		c.perAgent[d.a], c.perAgent[d.b] = 0, 0
	}
}
