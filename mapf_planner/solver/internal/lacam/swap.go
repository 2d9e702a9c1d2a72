package lacam

import "mapf_planner/mapf_planner/grid"

// Plain PIBT pushes two agents up and down a passage for ever. Instead one backs
// out to a junction and pulls the other along, and they pass there.

// swapPartner returns the agent that has to be pulled, for an agent whose best move is given, or nobody.
func (s *pibt) swapPartner(agent int32, best grid.Cell) int32 {
	here := s.from[agent]
	if best == here {
		return nobody
	}
	if ahead := s.occupant[best]; ahead != nobody && s.to[ahead] == grid.NoCell && s.mustPass(agent, ahead, here, best) && s.canBackOut(best, here) {
		return ahead
	}
	for _, n := range s.Grid.Neighbours(here) {
		if behind := s.occupant[n]; n != here && n != best && behind != nobody && s.mustPass(behind, agent, here, best) && s.canBackOut(best, here) {
			return behind
		}
	}
	return nobody
}

// waysOn counts the ways on from a cell that was entered from back, and returns one.
// A dead end with an agent on its goal is none.
func (s *pibt) waysOn(back, cell grid.Cell) (count int, next grid.Cell) {
	for _, n := range s.Grid.Neighbours(cell) {
		if n == cell || n == back {
			continue
		}
		if parked := s.occupant[n]; parked == nobody || s.Agents[parked].Goal != n || s.Grid.Degree(n) > 1 {
			count, next = count+1, n
		}
	}
	return count, next
}

// mustPass plays out one agent pushing another, and reports whether they get stuck with no junction.
func (s *pibt) mustPass(pusher, pushed int32, back, front grid.Cell) bool {
	for s.compasses[pusher].Nearer(back, front) {
		count, next := s.waysOn(back, front)
		if count > 1 {
			return false
		}
		if count == 0 {
			break
		}
		back, front = front, next
	}
	return s.compasses[pushed].Nearer(front, back) && (s.Agents[pusher].Goal == back || s.compasses[pusher].Nearer(back, front))
}

// canBackOut reports whether going from back through front leads to a junction.
func (s *pibt) canBackOut(back, front grid.Cell) bool {
	for origin := back; front != origin; {
		count, next := s.waysOn(back, front)
		if count != 1 {
			return count > 1
		}
		back, front = front, next
	}
	return false
}
