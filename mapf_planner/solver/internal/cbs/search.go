// Package cbs is conflict-based search with heuristics and symmetry reasoning.
//
// Section and equation numbers refer to Li, Harabor, Stuckey, Ma and Koenig,
// "Symmetry-Breaking Constraints for Grid-Based Multi-Agent Path Finding", AAAI 2019.
package cbs

import (
	"cmp"
	"context"
	"slices"

	"mapf_planner/mapf_planner/internal/base/queue"
	"mapf_planner/mapf_planner/mapf"
	"mapf_planner/mapf_planner/solver/internal/compass"
)

// Hooks ties a search to others that run beside it. Any may be nil.
type Hooks struct {
	// Stuck is called when the search has proved hard, and again each time that its work has grown fourfold.
	// It gets the agents that were split most often, and ends the search by returning true.
	Stuck func(suspects []int) bool
	// Bound is told each rise of the lower bound.
	Bound func(bound int)
	// Pause is called often, and may block to let other work run.
	Pause func()
}

// search is the high level: best-first search over the constraint tree (section 3).
// Heuristics run further searches, on a few of the agents, in the same workspace.
type search struct {
	*workspace
	config  Config
	members []int32
	// The search gives up when the workspace has made lastSplit splits, unless that is zero.
	lastSplit int
	// pairs and groups are the searches nested in this one.
	nested        bool
	pairs, groups *search

	open       queue.Queue[*node]
	rootCost   int32
	rootRoutes []*route
	// routes, by agent, describes the current node, and inTraffic the one that the traffic is of.
	routes, inTraffic []*route
	traffic           *traffic

	// bound is that of the current node, and proven the highest so far.
	bound, proven         int32
	expanded, restartedAt int
	treeBytes             int
	serial                uint64
	// splitCounts has, per agent, the splits that it was in. stuckAt is when the hook is next told.
	splitCounts []int
	stuckAt     int

	lineage   []*route
	found     []*conflict
	children  []*node
	demands   []demand
	branches  []branch
	plainBans [2]constraint
	clusters
	history
}

// Solve searches for an optimal plan. Goals must be distinct and reachable. The plan keeps clear
// of the paths in avoid, which are other agents', but may rotate with them.
func Solve(ctx context.Context, p mapf.Problem, compasses []compass.Compass, avoid mapf.Plan, config Config, limits Limits, hooks Hooks) mapf.Result {
	s := newSearch(newWorkspace(ctx, p, compasses, limits, hooks, config.Seed), config)
	s.lastSplit, s.stuckAt, s.splitCounts = limits.Expansions, hardAfter, make([]int, len(p.Agents))
	// Mutex barriers are found ahead of a conflict. With late ones, a crossing would be split cell by cell from its end.
	s.lateConflicts = !config.Mutex
	result := mapf.Result{Status: mapf.Timeout}
	switch planned := s.planAlone(bansFor(avoid)); {
	case planned && s.plantRoot():
		result.Status = s.run()
	case !s.stopped:
		result.Status = mapf.Unsolvable
	}
	result.LowerBound, result.Expanded = int(max(s.bound, s.proven)), s.expanded
	switch {
	case result.Status == mapf.Optimal:
		result.Plan = make(mapf.Plan, len(s.routes))
		for agent, r := range s.routes {
			result.Plan[agent] = r.path
		}
	case result.Status == mapf.Unsolvable:
		result.Reason = mapf.CannotPass
	case s.outOfMemory:
		result.Reason = mapf.OutOfMemory
	case !s.stopped:
		result.Reason = mapf.OutOfExpansions
	}
	return result
}

func newSearch(w *workspace, config Config) *search {
	agents := len(w.problem.Agents)
	return &search{
		workspace: w, config: config, traffic: newTraffic(w.problem.Grid.Len()),
		routes: make([]*route, agents), inTraffic: make([]*route, agents), history: history{records: map[pair]record{}, unit: 1},
	}
}

// planAlone plans each agent, avoiding the others where that is free. The first
// agents cannot see the later ones, so those that collide get a second try.
func (s *search) planAlone(bans []constraint) bool {
	replan := func(rules *rules) bool {
		r := s.findRoute(rules, s.traffic, forever)
		if s.mustStop() || r == nil {
			return false
		}
		s.setRoute(r)
		return true
	}
	for agent := range s.problem.Agents {
		s.members = append(s.members, int32(agent))
		s.bound += s.compasses[agent].Trip
	}
	for _, agent := range s.members {
		if !replan(s.extend(unconstrained(agent), bans)) {
			return false
		}
	}
	for _, r := range s.routes {
		if len(s.traffic.appendConflicts(s.found[:0], r)) > 0 && !replan(r.rules) {
			return false
		}
	}
	return true
}

// plantRoot makes the members' current routes the root.
func (s *search) plantRoot() bool {
	root := &node{credited: true}
	s.rootRoutes = s.rootRoutes[:0]
	for _, agent := range s.members {
		r := s.routes[agent]
		s.rootRoutes, root.cost = append(s.rootRoutes, r), root.cost+r.cost
		s.found = s.traffic.appendConflicts(s.found[:0], r)
		for _, c := range s.found {
			if c.agents[1] < agent {
				root.conflicts = append(root.conflicts, c)
				s.hold(conflictBytes)
			}
		}
		if s.mustStop() {
			return false
		}
	}
	s.rootCost, s.bound, root.bound = root.cost, root.cost, root.cost
	s.enqueue(root)
	return true
}

func bansFor(avoid mapf.Plan) (bans []constraint) {
	for _, path := range avoid {
		last := int32(len(path) - 1)
		for t := int32(1); t <= last; t++ {
			if bans = append(bans, cellBan(path[t], t, t)); path[t] != path[t-1] {
				bans = append(bans, moveBan(path[t], path[t-1], t))
			}
		}
		bans = append(bans, cellBan(path[last], last, forever))
	}
	return bans
}

// hardAfter is the number of expansions, nested ones too, at which a search first counts as stuck.
const hardAfter = 256

func (s *search) isGivenUp(split []branch) bool {
	for _, b := range split {
		s.splitCounts[b.agent]++
	}
	if s.hooks.Stuck == nil || s.splits < s.stuckAt {
		return false
	}
	var suspects []int
	for agent, count := range s.splitCounts {
		if count > 0 {
			suspects = append(suspects, agent)
		}
	}
	slices.SortStableFunc(suspects, func(a, b int) int { return cmp.Compare(s.splitCounts[b], s.splitCounts[a]) })
	s.stuckAt *= 4
	return s.hooks.Stuck(suspects)
}

// run searches until the current node is a plan, or there can be none, or it must stop.
func (s *search) run() mapf.Status {
	for !s.mustStop() {
		if s.open.Len() == 0 {
			return mapf.Unsolvable
		}
		n := s.open.Pop()
		if s.bound = n.bound; !s.nested && s.bound > s.proven {
			s.prove()
		}
		branches := s.examine(n)
		switch {
		case s.stopped:
		case n.bound >= forever:
		case n.bound > s.bound:
			s.enqueue(n)
		case branches == nil:
			return mapf.Optimal
		case s.splits >= s.lastSplit && s.lastSplit > 0:
			return mapf.Timeout
		default:
			if s.expand(n); !s.nested && s.isGivenUp(branches) {
				s.stopped = true
			} else if s.config.Restarts {
				s.restartIfDue()
			}
		}
	}
	return mapf.Timeout
}

func (s *search) prove() {
	s.proven, s.roseAt = s.bound, [2]int{s.expanded, s.roseAt[0]}
	if s.hooks.Bound != nil {
		s.hooks.Bound(int(s.bound))
	}
}

// examine makes n the current node, and evaluates it. Unless that raises its bound, it returns
// how the node is split, with the children in s.children, or nil for a plan.
func (s *search) examine(n *node) (branches []branch) {
	if n.unplanned != nil {
		s.visit(n.parent)
		s.updateTraffic()
		if !s.plan(n, n.unplanned, forever) || n.bound > s.bound {
			return nil
		}
	}
	s.visit(n)
	if s.evaluate(n); s.stopped || n.bound > s.bound {
		return nil
	}
	s.updateTraffic()
	var chosen *conflict
	if len(n.conflicts) > 0 {
		chosen = s.choose(n.conflicts)
		branches = s.split(chosen)
	} else if s.problem.NoRotations && !s.nested {
		branches = s.splitRotation()
	}
	s.children = s.children[:0]
	for _, b := range branches {
		child := s.child(n, b)
		if chosen == nil {
			child.split, child.credited = pair{b.agent, b.agent}, true
		} else if child.split = chosen.pair(); child.bound > n.bound {
			s.credit(child, child.bound-n.bound)
		}
		if child.bound < forever {
			s.children = append(s.children, child)
		}
	}
	return branches
}

func (s *search) expand(n *node) {
	s.expanded++
	s.splits++
	for _, child := range s.children {
		s.enqueue(child)
	}
	s.hold(-8 * len(n.conflicts))
	n.conflicts, n.clusterDemands = nil, nil
}

// hold counts memory that the tree keeps. That of a nested search is soon garbage.
func (s *search) hold(bytes int) {
	if !s.nested {
		s.bytes, s.treeBytes = s.bytes+bytes, s.treeBytes+bytes
	}
}
