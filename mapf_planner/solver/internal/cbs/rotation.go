package cbs

// splitRotation looks in collision-free paths for a ring of agents that all
// advance in one step. It returns one branch per member, banning its move: a
// plan without rotations omits at least one of them.
func (s *search) splitRotation() []branch {
	for _, r := range s.routes {
		for t := int32(1); t <= r.cost; t++ {
			if ring := s.ringFrom(r, t); ring != nil {
				return ring
			}
		}
	}
	return nil
}

// ringFrom follows, from first, whoever is leaving the cell that the last agent enters at t.
func (s *search) ringFrom(first *route, t int32) []branch {
	ahead := func(r *route) int32 { return s.traffic.occupant(r.at(t), t-1) }
	if first.at(t) == first.at(t-1) {
		return nil
	}
	length := 1
	for agent := ahead(first); agent != first.agent; agent = ahead(s.routes[agent]) {
		// A ring is found from its lowest member, so any lower agent ends the walk.
		if agent < first.agent {
			return nil
		}
		length++
	}
	ring := make([]branch, length)
	for i, r := 0, first; i < length; i, r = i+1, s.routes[ahead(r)] {
		ring[i] = branch{agent: r.agent, bans: []constraint{moveBan(r.at(t-1), r.at(t), t)}}
	}
	return ring
}
