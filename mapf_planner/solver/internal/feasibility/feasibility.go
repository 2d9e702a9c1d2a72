// Package feasibility proves that a problem has no plan, where that is cheap.
package feasibility

import (
	"context"
	"fmt"
	"slices"

	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/mapf"
)

// Obstacle returns why a problem plainly has no plan, or "" if nothing is plain.
// It takes O(cells + agents).
func Obstacle(p mapf.Problem) string {
	label, _ := p.Grid.Components()
	wantedBy := make(map[grid.Cell]int, len(p.Agents))
	for i, a := range p.Agents {
		if label[a.Start] != label[a.Goal] {
			return fmt.Sprintf("agent %d has no way from %s to %s: open one, or change its goal", i, p.Grid.Name(a.Start), p.Grid.Name(a.Goal))
		}
		if other, taken := wantedBy[a.Goal]; taken {
			return fmt.Sprintf("agents %d and %d both have the goal %s: give each its own", other, i, p.Grid.Name(a.Goal))
		}
		wantedBy[a.Goal] = i
	}
	return ""
}

// Hopeless reports whether it can prove that the agents of some connected
// component never all reach their goals. False means nothing. The problem
// must have no Obstacle.
func Hopeless(ctx context.Context, p mapf.Problem) bool {
	label, sizes := p.Grid.Components()
	agents := make([][]mapf.Agent, len(sizes))
	for _, a := range p.Agents {
		agents[label[a.Start]] = append(agents[label[a.Start]], a)
	}
	cells := make([][]grid.Cell, len(sizes))
	for c, l := range label {
		if len(agents[l]) > 1 {
			cells[l] = append(cells[l], grid.Cell(c))
		}
	}
	for l := range sizes {
		part := mapf.Problem{Grid: p.Grid, Agents: agents[l], NoRotations: p.NoRotations}
		if len(part.Agents) > 1 && (mustOvertake(part, cells[l]) || outOfReach(ctx, part, cells[l])) {
			return true
		}
	}
	return false
}

// mustOvertake reports whether the cells are a single lane, open or closed to
// a ring, along which the goals lie in another order than the starts.
func mustOvertake(p mapf.Problem, cells []grid.Cell) bool {
	first, ring := cells[0], true
	for _, c := range cells {
		switch degree := p.Grid.Degree(c); {
		case degree > 2:
			return false
		case degree == 1:
			first, ring = c, false
		}
	}
	if ring {
		for _, n := range p.Grid.Neighbours(first) {
			if n != first {
				p.Grid = p.Grid.Restrict([]grid.Edge{{first, n}})
				break
			}
		}
	}
	along := p.Grid.Distances(first)
	agents := slices.Clone(p.Agents)
	slices.SortFunc(agents, func(a, b mapf.Agent) int { return int(along[a.Start] - along[b.Start]) })
	// Going once round the agents in order, the goals fall back exactly once.
	descents := 0
	for i, a := range agents {
		if along[agents[(i+1)%len(agents)].Goal] < along[a.Goal] {
			descents++
		}
	}
	return descents > 1 || !ring && along[agents[0].Goal] > along[agents[len(agents)-1].Goal]
}
