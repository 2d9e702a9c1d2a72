package cbs

import "mapf_planner/mapf_planner/mapf"

// The WDG heuristic (Li et al., "Improved Heuristics for Multi-Agent Path Finding
// with Conflict-Based Search", IJCAI 2019) solves each pair in conflict apart from
// all other agents. The answer depends on their constraints alone, so it is kept.

// pairExpansions caps the search of a pair. At the cap its lower bound is used.
const pairExpansions = 16

func (s *search) pairWeight(c *conflict) int32 {
	if s.pairs == nil {
		config := s.config
		config.Heuristic = CardinalCover
		s.pairs = s.nest(config)
	}
	return s.pairs.rise(s.routes, c.agents[:], pairExpansions)
}

func (s *search) nest(config Config) *search {
	config.Cluster, config.History, config.Restarts = false, false, false
	inner := newSearch(s.workspace, config)
	inner.nested, inner.pairs = true, s.pairs
	return inner
}

func keyOf(routes []*route, agents []int32) (key fingerprint) {
	for _, agent := range agents {
		key = key.join(routes[agent].key)
	}
	return key
}

func (s *search) knowsRise(routes []*route, agents []int32) bool {
	_, known := s.rises[keyOf(routes, agents)]
	return known
}

// rise returns a lower bound on how much the agents' costs must rise together,
// or forever if they have no plan.
func (s *search) rise(routes []*route, agents []int32, expansions int) int32 {
	key := keyOf(routes, agents)
	if rise, known := s.rises[key]; known {
		return rise
	}
	s.members, s.lastSplit = agents, s.splits+expansions
	for _, agent := range agents {
		s.setRoute(routes[agent])
	}
	rise := forever
	if !s.plantRoot() || s.run() != mapf.Unsolvable {
		rise = s.bound - s.rootCost
	}
	for _, agent := range agents {
		s.traffic.remove(s.inTraffic[agent])
		s.inTraffic[agent] = nil
	}
	s.open.Reset()
	s.rises[key] = rise
	s.bytes += memoBytes
	return rise
}
