// Package lacam finds a first plan for very many agents, or proves that there is
// none (Okumura, "Improving LaCAM for Scalable Eventually Optimal Multi-Agent
// Pathfinding", IJCAI 2023).
//
// It is a depth-first search over the positions of all agents. PIBT proposes one
// successor at a time; when the search comes back to a position it forces more
// and more agents' moves, so that in the end every successor has been tried.
package lacam

import (
	"hash/maphash"
	"math/rand/v2"
	"slices"
	"unsafe"

	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/mapf"
	"mapf_planner/mapf_planner/solver/internal/compass"
)

// position is where all agents are at one time.
type position struct {
	cells  []grid.Cell
	parent *position
	// order lists the agents by priority. After the first position, so many at its front are away from their goals.
	order []int32
	away  int
	// untried is a queue of the partial assignments that PIBT is yet to complete.
	untried []*assignment
	// sameHash chains positions in the table.
	sameHash *position
}

// assignment forces the moves of the first depth agents of a position's order. Nil forces none.
type assignment struct {
	parent *assignment
	depth  int32
	to     grid.Cell
}

// restartOdds is how rarely a position met again sends the search back to the start.
const restartOdds = 200

type search struct {
	*pibt
	known map[uint64]*position
	seed  maphash.Seed
	// byDistance lists the agents, the one with the longest trip first.
	byDistance []int32
	bytes      int
}

// Solve searches until stop returns true or it has used memory bytes. The status
// is Feasible, Unsolvable or Timeout. With the last come the agents that were off their goals when
// fewest were, the longest first. Goals must be distinct and reachable.
func Solve(p mapf.Problem, compasses []compass.Compass, seed uint64, memory int, stop func() bool) (plan mapf.Plan, status mapf.Status, stragglers []int32) {
	s := &search{pibt: newPIBT(p, compasses, rand.NewPCG(seed, 3)), known: map[uint64]*position{}, seed: maphash.MakeSeed()}
	starts, goals := make([]grid.Cell, len(p.Agents)), make([]grid.Cell, len(p.Agents))
	for i, a := range p.Agents {
		starts[i], goals[i], s.byDistance = a.Start, a.Goal, append(s.byDistance, int32(i))
	}
	slices.SortStableFunc(s.byDistance, func(a, b int32) int { return int(compasses[b].Trip - compasses[a].Trip) })
	first, _ := s.intern(starts, nil)
	for stack := []*position{first}; len(stack) > 0; {
		at := stack[len(stack)-1]
		if slices.Equal(at.cells, goals) {
			return at.plan(), mapf.Feasible, nil
		}
		if at.away > 0 && (stragglers == nil || at.away <= len(stragglers)) {
			stragglers = at.order[:at.away]
		}
		if s.bytes > memory || stop() {
			return nil, mapf.Timeout, stragglers
		}
		if len(at.untried) == 0 {
			stack = stack[:len(stack)-1]
		} else if s.step(at.cells, at.order, s.nextAssignment(at)) {
			next, isNew := s.intern(s.to, at)
			if !isNew && s.rng.Uint64()%restartOdds == 0 {
				next = first
			}
			stack, s.bytes = append(stack, next), s.bytes+8
		}
	}
	return nil, mapf.Unsolvable, nil
}

// nextAssignment takes one from the queue, and queues its extensions by each move of one more agent.
func (s *search) nextAssignment(at *position) *assignment {
	taken, depth := at.untried[0], int32(0)
	if at.untried = at.untried[1:]; taken != nil {
		depth = taken.depth
	}
	if int(depth) < len(at.order) {
		var buffer [5]grid.Cell
		moves := s.moves(buffer[:0], at.cells[at.order[depth]])
		for i := range moves {
			j := i + int(s.rng.Uint64()%uint64(len(moves)-i))
			moves[i], moves[j] = moves[j], moves[i]
			at.untried, s.bytes = append(at.untried, &assignment{taken, depth + 1, moves[i]}), s.bytes+32
		}
	}
	return taken
}

func (s *search) intern(cells []grid.Cell, parent *position) (found *position, isNew bool) {
	hash := maphash.Bytes(s.seed, unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(cells))), 4*len(cells)))
	for found = s.known[hash]; found != nil; found = found.sameHash {
		if slices.Equal(found.cells, cells) {
			return found, false
		}
	}
	found = &position{cells: slices.Clone(cells), parent: parent, order: s.byDistance, untried: []*assignment{nil}, sameHash: s.known[hash]}
	if parent != nil {
		found.order, found.away = s.reorder(parent.order, cells)
	}
	s.known[hash], s.bytes = found, s.bytes+8*len(cells)+160
	return found, true
}

// reorder puts first the agents that have been off their goals the longest.
// Those keep their order from step to step, so no sort is needed.
func (s *search) reorder(before []int32, cells []grid.Cell) (order []int32, away int) {
	order = make([]int32, 0, len(before))
	for _, agent := range before {
		if cells[agent] != s.Agents[agent].Goal {
			order = append(order, agent)
		}
	}
	away = len(order)
	for _, agent := range s.byDistance {
		if cells[agent] == s.Agents[agent].Goal {
			order = append(order, agent)
		}
	}
	return order, away
}

func (last *position) plan() mapf.Plan {
	var steps [][]grid.Cell
	for at := last; at != nil; at = at.parent {
		steps = append(steps, at.cells)
	}
	slices.Reverse(steps)
	plan := make(mapf.Plan, len(last.cells))
	for agent, goal := range last.cells {
		cost := len(steps) - 1
		for cost > 0 && steps[cost-1][agent] == goal {
			cost--
		}
		plan[agent] = make(mapf.Path, cost+1)
		for t := range plan[agent] {
			plan[agent][t] = steps[t][agent]
		}
	}
	return plan
}
