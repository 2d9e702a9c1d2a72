package cbs

import "slices"

// A cluster is a set of more than two agents that cannot all keep the costs that
// their pairs allow (Shen et al., "Beyond Pairwise Reasoning in Multi-Agent Path
// Finding", ICAPS 2023). Here clusters are learnt from the search: when a split
// raises the bound, the agents that caused it become a candidate, which is from
// then on solved apart as pairs are. The same discovery then need not be made
// again in every other branch, and clusters may overlap each other and the pairs.

const (
	maxClusterSize = 4
	maxClusters    = 2000
	// clusterExpansions caps a cluster's search, with those of its pairs.
	clusterExpansions = 32
	// A cluster is dropped once it has had triesPerPayment searches for each that paid.
	triesPerPayment = 4
)

type cluster struct {
	agents []int32
	// tried and paid count its searches, and those that gave more than its pairs.
	tried, paid int
	// activeIn is the last round in which it had a conflict inside.
	activeIn int
}

type clusters struct {
	learnt []*cluster
	// byPair lists the clusters that hold both agents.
	byPair map[pair][]*cluster
	listed map[fingerprint]bool
	active []*cluster
	// round counts the looks for active clusters.
	round  int
	inside []demand
	// clusterWork is the part of the workspace's work that went into clusters.
	clusterWork int
}

// learnClusters joins each agent that now holds up the replanned one to the pair that was split, and to the clusters that hold that pair.
func (s *search) learnClusters(n *node) {
	replanned, base := n.routes[0].agent, [][]int32{n.split[:]}
	for _, k := range s.byPair[n.split] {
		if k.paid > 0 && len(k.agents) < maxClusterSize {
			base = append(base, k.agents)
		}
	}
	for _, c := range n.conflicts {
		if c.weight == 0 || !c.involves(replanned) {
			continue
		}
		for _, agents := range base {
			if other := c.agents[0] + c.agents[1] - replanned; !slices.Contains(agents, other) {
				s.learn(append(slices.Clone(agents), other))
			}
		}
	}
}

func (s *search) learn(agents []int32) {
	var key fingerprint
	for _, agent := range agents {
		key = key.join(unconstrained(agent).key)
	}
	if s.listed[key] || len(s.learnt) >= maxClusters {
		return
	}
	if s.listed == nil {
		s.listed, s.byPair = map[fingerprint]bool{}, map[pair][]*cluster{}
	}
	slices.Sort(agents)
	k := &cluster{agents: agents}
	s.listed[key], s.learnt = true, append(s.learnt, k)
	for i, a := range agents {
		for _, b := range agents[i+1:] {
			s.byPair[pair{a, b}] = append(s.byPair[pair{a, b}], k)
		}
	}
}

// addClusterDemands solves the clusters that have a conflict inside, and reports whether any demands more than its pairs.
func (s *search) addClusterDemands(n *node) bool {
	s.active, s.round = s.active[:0], s.round+1
	for size := 3; size <= maxClusterSize; size++ {
		for _, c := range n.conflicts {
			for _, k := range s.byPair[c.pair()] {
				if len(k.agents) == size && k.activeIn != s.round && k.tried <= triesPerPayment*(k.paid+1) {
					k.activeIn, s.active = s.round, append(s.active, k)
				}
			}
		}
	}
	before := len(s.demands)
	for _, k := range s.active {
		// Where agents wait long, a search is dear. Clusters get half of all work at most.
		if 2*s.clusterWork > s.work && !s.knowsRise(s.routes, k.agents) {
			continue
		}
		if s.groups == nil {
			s.groups = s.nest(s.config)
		}
		solved, began := len(s.rises), s.work
		rise := s.groups.rise(s.routes, k.agents, clusterExpansions)
		s.clusterWork += s.work - began
		pays := rise > 0 && rise > s.demandWithin(k.agents)
		if pays {
			s.demands = append(s.demands, demand{k.agents, rise})
		}
		if len(s.rises) > solved {
			if k.tried++; pays {
				k.paid++
			}
		}
	}
	return len(s.demands) > before
}

// demandWithin covers the demands that lie wholly among the agents.
func (s *search) demandWithin(agents []int32) int32 {
	s.inside = s.inside[:0]
	for _, d := range s.demands {
		if !slices.ContainsFunc(d.agents, func(a int32) bool { return !slices.Contains(agents, a) }) {
			s.inside = append(s.inside, d)
		}
	}
	return s.cover.solve(s.inside)
}
