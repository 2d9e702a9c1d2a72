package lns

import (
	"slices"

	"mapf_planner/mapf_planner/grid"
)

// The ways to choose agents that may gain from being replanned together.
const (
	// inTheWay takes a delayed agent and those on a quicker way of its.
	inTheWay = iota
	// nearby takes the agents around a place and time on a delayed agent's path.
	nearby
	atRandom
	methods
)

var sizes = [...]int{2, 4, 8, 16}

// arm is a method with a size. Each is chosen in proportion to what it has lately gained for its work.
type arm struct{ gain, work float64 }

const (
	armMemory = 0.995
	// exploreOdds is how rarely an arm is chosen regardless of its record.
	exploreOdds = 10
)

func (w *Worker) chooseArm() int {
	var weights [len(w.arms)]float64
	total := 0.0
	for i, a := range w.arms {
		rate := (a.gain + 0.1) / (a.work + 1)
		weights[i] = rate * rate / (a.work + 1)
		total += weights[i]
	}
	if w.rng.IntN(exploreOdds) == 0 {
		return w.rng.IntN(len(weights))
	}
	pick := w.rng.Float64() * total
	for i, weight := range weights {
		if pick -= weight; pick < 0 {
			return i
		}
	}
	return 0
}

func (w *Worker) delay(agent int32) int32 {
	return int32(len(w.paths[agent])-1) - w.compasses[agent].Trip
}

// delayedAgent returns the more delayed of two, and tries on while that has no delay.
func (w *Worker) delayedAgent() int32 {
	best := w.rng.Int32N(int32(len(w.paths)))
	for tries := 0; tries < 1 || tries < 100 && w.delay(best) == 0; tries++ {
		if other := w.rng.Int32N(int32(len(w.paths))); w.delay(other) > w.delay(best) {
			best = other
		}
	}
	return best
}

func (w *Worker) include(agent int32, size int) {
	if agent != nobody && len(w.group) < size && !slices.Contains(w.group, agent) {
		w.group = append(w.group, agent)
	}
}

// gather fills w.group, in the order in which its agents are to be replanned.
func (w *Worker) gather(method, size int) {
	first := w.delayedAgent()
	w.group = append(w.group[:0], first)
	for tries := 0; len(w.group) < size && tries < size; tries++ {
		switch method {
		case inTheWay:
			w.includeBlockers(w.group[w.rng.IntN(len(w.group))*min(tries, 1)], size)
		case nearby:
			w.includeNearby(first, size)
			tries = size
		default:
			w.include(w.rng.Int32N(int32(len(w.paths))), size)
		}
	}
	fixed := 0
	if method == inTheWay {
		fixed = 1
	}
	rest := w.group[fixed:]
	w.rng.Shuffle(len(rest), func(i, j int) { rest[i], rest[j] = rest[j], rest[i] })
}

// includeBlockers takes the last agents to cross an agent's goal, if they are
// what delays it. Otherwise it leaves the agent's path at a random time, heads
// straight for the goal, and takes those that it cannot avoid.
func (w *Worker) includeBlockers(agent int32, size int) {
	path, compass, goal := w.paths[agent], &w.compasses[agent], w.Agents[agent].Goal
	cost, crossers := int32(len(path)-1), w.stays[goal][:len(w.stays[goal])-2]
	if w.delay(agent) == 0 {
		return
	}
	if crossers[len(crossers)-1].last >= cost-2 {
		for i, count := len(crossers)-1, 1+w.rng.IntN(size); count > 0 && crossers[i].last >= compass.Trip; i, count = i-1, count-1 {
			w.include(crossers[i].agent, size)
		}
	}
	t := w.rng.Int32N(cost)
	for t+compass.After(path[:t+1]) == cost {
		t = w.rng.Int32N(t)
	}
	for cell := path[t]; cell != goal && len(w.group) < size; {
		t++
		next, blocker, turn := grid.NoCell, int32(nobody), w.rng.IntN(4)
		for k, neighbours := 0, w.Grid.Neighbours(cell); k < 4 && (next == grid.NoCell || blocker != nobody); k++ {
			if n := neighbours[k^turn]; n != cell && compass.Nearer(cell, n) {
				next, blocker = n, w.blocker(agent, cell, n, t)
			}
		}
		cell = next
		w.include(blocker, size)
	}
}

// blocker returns another agent that a step from origin, arriving on cell at t, runs into.
func (w *Worker) blocker(agent int32, origin, cell grid.Cell, t int32) int32 {
	s := w.stays[cell][latest(w.stays[cell], t)]
	if s.agent != agent && (s.last >= t || s.last == t-1 && w.paths[s.agent].At(int(t)) == origin) {
		return s.agent
	}
	return nobody
}

func (w *Worker) includeNearby(agent int32, size int) {
	path := w.paths[agent]
	t := w.rng.Int32N(int32(len(path)))
	for cell, steps := path[t], 0; len(w.group) < size && steps < 8*size; steps++ {
		stays := w.stays[cell]
		if i := latest(stays, t) + w.rng.IntN(2); stays[i].agent != nobody {
			w.include(stays[i].agent, size)
		}
		cell = w.Grid.Neighbours(cell)[w.rng.IntN(4)]
	}
}
