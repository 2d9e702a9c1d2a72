// Package cbs is conflict-based search with heuristics and rectangle reasoning.
//
// Section and equation numbers refer to Li, Harabor, Stuckey, Ma and Koenig,
// "Symmetry-Breaking Constraints for Grid-Based Multi-Agent Path Finding", AAAI 2019.
package cbs

import (
	"context"

	"mapf_planner/mapf_planner/internal/queue"
	"mapf_planner/mapf_planner/mapf"
)

// Config selects the techniques of a search.
type Config struct {
	// Rectangles turns CBSH into CBSH-RM.
	Rectangles bool
	Seed       uint64
}

// Limits bounds a search by other means than its context.
type Limits struct {
	// Memory is in bytes.
	Memory int
	// Expansions is unlimited if zero.
	Expansions int
}

// search is the high level: best-first search over the constraint tree (section 3).
type search struct {
	*workspace
	config Config

	open       queue.Queue[*node]
	rootCost   int32
	rootRoutes []*route
	// routes and traffic describe the current node.
	routes  []*route
	traffic *traffic

	bound    int32
	expanded int
	serial   uint64

	wanted, lineage []*route
	found           []*conflict
	demands         []demand
	branches        []branch
	plainBans       [2]constraint
	segments        [2]segment
	barriers        [2][]constraint
}

// Solve searches for an optimal plan. Goals must be distinct and reachable, and
// distances[i] must lead to agent i's goal. If hopeless is not nil, it is
// asked once, when the search has proved hard, whether no plan can exist:
// conflict-based search alone may run for ever on such a problem.
func Solve(ctx context.Context, p mapf.Problem, distances [][]int32, config Config, limits Limits, hopeless func() bool) mapf.Result {
	s := newSearch(newWorkspace(ctx, p, distances, limits, config.Seed), config)
	result := mapf.Result{Status: mapf.Timeout}
	if s.plantRoot() {
		result.Status = s.run(hopeless)
	}
	result.LowerBound, result.Expanded = int(s.bound), s.expanded
	switch {
	case result.Status == mapf.Optimal:
		result.Plan = make(mapf.Plan, len(s.routes))
		for agent, r := range s.routes {
			result.Plan[agent] = r.path
		}
	case result.Status == mapf.Unsolvable:
		result.Reason = "the agents cannot get past each other: add a passing place or change a goal"
	case s.outOfMemory:
		result.Reason = "the search reached its memory limit: raise it, or use fewer agents"
	case !s.stopped:
		result.Reason = "the search reached its limit on expansions: raise it, or use fewer agents"
	}
	return result
}

func newSearch(w *workspace, config Config) *search {
	agents := len(w.problem.Agents)
	return &search{
		workspace: w, config: config, traffic: newTraffic(w.problem.Grid.Len()),
		routes: make([]*route, agents), wanted: make([]*route, agents),
	}
}

// plantRoot plans each agent alone, avoiding the others where that is free. The
// first agents cannot see the later ones, so those that collide get a second try.
func (s *search) plantRoot() bool {
	for agent, a := range s.problem.Agents {
		s.bound += s.distances[agent][a.Start]
	}
	s.rootCost = s.bound
	for agent := range s.routes {
		if !s.replanRoot(unconstrained(int32(agent))) {
			return false
		}
	}
	for _, r := range s.routes {
		if len(s.traffic.appendConflicts(s.found[:0], r)) > 0 && !s.replanRoot(r.rules) {
			return false
		}
	}
	root := &node{cost: s.bound, bound: s.bound}
	for _, r := range s.routes {
		for _, c := range s.traffic.appendConflicts(s.found[:0], r) {
			if c.agents[1] < r.agent {
				root.conflicts = append(root.conflicts, c)
				s.bytes += conflictBytes
			}
		}
		if s.mustStop() {
			return false
		}
	}
	s.rootRoutes = append(s.rootRoutes, s.routes...)
	s.enqueue(root)
	return true
}

func (s *search) replanRoot(rules *rules) bool {
	r := s.findRoute(rules, s.traffic)
	if s.mustStop() {
		return false
	}
	s.setRoute(r)
	return true
}

// hardAfter is the number of expansions at which a search starts to doubt that there is a plan.
const hardAfter = 256

// run searches until the current node is a plan, or there can be none, or it must stop.
func (s *search) run(hopeless func() bool) mapf.Status {
	for !s.mustStop() {
		if s.open.Len() == 0 {
			return mapf.Unsolvable
		}
		n := s.open.Pop()
		s.bound = n.bound
		s.visit(n)
		if !n.evaluated {
			if s.evaluate(n); s.stopped || n.bound > s.bound {
				s.enqueue(n)
				continue
			}
		}
		branches := s.branchesOf(n)
		if branches == nil {
			return mapf.Optimal
		}
		if s.expanded == s.limits.Expansions && s.expanded > 0 {
			break
		}
		if s.expanded++; s.expanded == hardAfter && hopeless != nil && hopeless() {
			return mapf.Unsolvable
		}
		s.expand(n, branches)
	}
	return mapf.Timeout
}

// branchesOf returns how to split the current node, or nil if its paths are a plan.
func (s *search) branchesOf(n *node) []branch {
	switch {
	case len(n.conflicts) > 0:
		return s.split(s.choose(n.conflicts))
	case s.problem.NoRotations:
		return s.splitRotation()
	}
	return nil
}

func (s *search) expand(n *node, branches []branch) {
	for _, b := range branches {
		if child := s.child(n, b); child != nil {
			s.enqueue(child)
		}
	}
	s.bytes -= 8 * len(n.conflicts)
	n.conflicts = nil
}
