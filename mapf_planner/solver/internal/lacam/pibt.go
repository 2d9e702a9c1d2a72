package lacam

import (
	"math/rand/v2"
	"slices"

	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/mapf"
	"mapf_planner/mapf_planner/solver/internal/compass"
)

const nobody = -1

// pibt makes one step for all agents. In order of priority each takes its best
// free cell, and has whoever is on it move first (Okumura et al., "Priority
// Inheritance with Backtracking for Iterative Multi-agent Path Finding", AIJ 2022).
type pibt struct {
	mapf.Problem
	compasses []compass.Compass
	rng       *rand.PCG
	// from and to are by agent; to is NoCell while undecided.
	from, to []grid.Cell
	// occupant and claimant are by cell: who is on it now, and who will be.
	occupant, claimant []int32
	// broken is set if an agent that cannot move stays on a cell that another is forced onto.
	broken bool
}

func newPIBT(p mapf.Problem, compasses []compass.Compass, rng *rand.PCG) *pibt {
	s := &pibt{Problem: p, compasses: compasses, rng: rng, to: make([]grid.Cell, len(p.Agents)), occupant: make([]int32, p.Grid.Len())}
	for c := range s.occupant {
		s.occupant[c] = nobody
	}
	s.claimant = slices.Clone(s.occupant)
	return s
}

// moves appends a cell and its neighbours.
func (s *pibt) moves(list []grid.Cell, from grid.Cell) []grid.Cell {
	for _, n := range s.Grid.Neighbours(from) {
		if n != from {
			list = append(list, n)
		}
	}
	return append(list, from)
}

// step completes the forced moves into s.to, and reports whether that worked.
func (s *pibt) step(from []grid.Cell, order []int32, forced *assignment) bool {
	s.from, s.broken = from, false
	for agent, cell := range from {
		s.occupant[cell], s.to[agent] = int32(agent), grid.NoCell
	}
	for ; forced != nil && !s.broken; forced = forced.parent {
		s.broken = !s.claim(order[forced.depth-1], forced.to)
	}
	for _, agent := range order {
		s.broken = s.broken || s.to[agent] == grid.NoCell && !s.decide(agent)
	}
	for agent, cell := range from {
		if s.occupant[cell] = nobody; s.to[agent] != grid.NoCell {
			s.claimant[s.to[agent]] = nobody
		}
	}
	return !s.broken
}

// claim moves an agent to a cell, unless that is taken, or makes a swap or a forbidden rotation.
func (s *pibt) claim(agent int32, cell grid.Cell) bool {
	if s.claimant[cell] != nobody {
		return false
	}
	for ahead := s.occupant[cell]; ahead != nobody && ahead != agent && s.to[ahead] != grid.NoCell; ahead = s.occupant[s.to[ahead]] {
		if s.to[ahead] == s.from[agent] {
			return false
		}
		if !s.NoRotations {
			break
		}
	}
	s.to[agent], s.claimant[cell] = cell, agent
	return true
}

// decide moves an agent. If it cannot, the agent stays, even on a cell that its pusher has claimed.
func (s *pibt) decide(agent int32) bool {
	var buffer [5]grid.Cell
	here := s.from[agent]
	if here == s.Agents[agent].Goal && s.claim(agent, here) {
		return true
	}
	choices := s.rank(agent, s.moves(buffer[:0], here))
	partner := s.swapPartner(agent, choices[0])
	if partner != nobody {
		slices.Reverse(choices)
	}
	for i, cell := range choices {
		if !s.claim(agent, cell) {
			continue
		}
		if other := s.occupant[cell]; other != nobody && s.to[other] == grid.NoCell && !s.decide(other) {
			s.to[agent] = grid.NoCell
			continue
		}
		if i == 0 && partner != nobody && s.to[partner] == grid.NoCell {
			s.claim(partner, here)
		}
		return true
	}
	s.to[agent], s.claimant[here] = here, agent
	return false
}

// rank sorts an agent's moves: nearest to its goal first; then those that get out
// of the way of its neighbours, rather than staying ahead of them; then empty cells; then at random.
func (s *pibt) rank(agent int32, moves []grid.Cell) []grid.Cell {
	var keys [5]int32
	here, coin, own := s.from[agent], s.rng.Uint64(), &s.compasses[agent]
	for _, n := range moves[:len(moves)-1] {
		if other := s.occupant[n]; other != nobody {
			theirs := &s.compasses[other]
			phase := theirs.Phase(here)
			for i, cell := range moves[:len(moves)-1] {
				if cell == n {
					keys[i]++
				} else if theirs.Step(phase, cell) < phase {
					keys[i] += 2
				}
			}
		}
	}
	phase := own.Phase(here)
	for i, cell := range moves {
		change := int32(0)
		if cell != here {
			change = own.Step(phase, cell) - phase
		}
		keys[i], coin = change<<16|keys[i]<<10|int32(coin&1023), coin>>10
		for j := i; j > 0 && keys[j] < keys[j-1]; j-- {
			keys[j], keys[j-1], moves[j], moves[j-1] = keys[j-1], keys[j], moves[j-1], moves[j]
		}
	}
	return moves
}
