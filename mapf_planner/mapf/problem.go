// Package mapf defines multi-agent path finding problems and their plans.
//
// The rules are those of section 2 of Li, Harabor, Stuckey, Ma and Koenig,
// "Symmetry-Breaking Constraints for Grid-Based Multi-Agent Path Finding",
// AAAI 2019. In each step an agent moves to a neighbouring cell or waits. No
// two agents share a cell or swap cells, and an agent stays on its goal for ever.
package mapf

import (
	"errors"
	"fmt"

	"mapf_planner/mapf_planner/grid"
)

// MaxAgents is the largest number of agents in a Problem.
const MaxAgents = 50_000

// Agent must get from Start to Goal.
type Agent struct{ Start, Goal grid.Cell }

// Problem asks for collision-free paths with the least sum of costs.
type Problem struct {
	Grid   *grid.Grid
	Agents []Agent
	// NoRotations also forbids a closed ring of agents that all advance in one
	// step. Robots need this: none of them could be the first to move.
	NoRotations bool
}

// Check reports a problem that is malformed, as opposed to unsolvable.
func (p Problem) Check() error {
	if p.Grid == nil {
		return errors.New("the problem has no grid")
	}
	if len(p.Agents) > MaxAgents {
		return fmt.Errorf("%d agents are more than the limit of %d", len(p.Agents), MaxAgents)
	}
	startedBy := make(map[grid.Cell]int, len(p.Agents))
	for i, a := range p.Agents {
		if !p.Grid.Has(a.Start) || !p.Grid.Has(a.Goal) {
			return fmt.Errorf("agent %d: start and goal must be free cells of the grid", i)
		}
		if other, taken := startedBy[a.Start]; taken {
			return fmt.Errorf("agents %d and %d both start at %s: give each its own cell", other, i, p.Grid.Name(a.Start))
		}
		startedBy[a.Start] = i
	}
	return nil
}

// Path is an agent's cell at each step. It stays on the last one afterwards.
type Path []grid.Cell

// At returns the agent's cell at step t.
func (p Path) At(t int) grid.Cell { return p[min(t, len(p)-1)] }

// Cost is the step of the final arrival on the last cell.
func (p Path) Cost() int {
	cost := max(len(p)-1, 0)
	for cost > 0 && p[cost-1] == p[cost] {
		cost--
	}
	return cost
}

// Plan has one path per agent.
type Plan []Path

// SumOfCosts is what solvers minimise.
func (p Plan) SumOfCosts() int {
	sum := 0
	for _, path := range p {
		sum += path.Cost()
	}
	return sum
}

// Makespan is the step at which the last agent arrives.
func (p Plan) Makespan() int {
	last := 0
	for _, path := range p {
		last = max(last, path.Cost())
	}
	return last
}
