package steps

import (
	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/mapf"
)

// previousPlan turns the running plan's moves back into a grid plan for the
// agents, with each step as early as the moves' order allows. It is nil if no
// agent has any. The solver drops the paths that no longer fit.
func (s *stage) previousPlan(agents []int, problem mapf.Problem) mapf.Plan {
	plan, agentOf, used := make(mapf.Plan, len(agents)), make(map[int]int, len(agents)), false
	for a, robot := range agents {
		plan[a], agentOf[robot] = mapf.Path{problem.Agents[a].Start}, a
	}
	leftAt := map[grid.Cell]int{}
	for _, move := range s.Running {
		a, isAgent := agentOf[move.Robot]
		if !isAgent {
			continue
		}
		from, to := plan[a].At(len(plan[a])), s.Floor.CellsNear(geom.Stay(move.To), 1e-6)
		if len(to) == 0 || s.Floor.Centre(from).Distance(move.From) > 1e-6 {
			continue
		}
		for len(plan[a]) < leftAt[to[0]] {
			plan[a] = append(plan[a], from)
		}
		leftAt[from], plan[a], used = len(plan[a]), append(plan[a], to[0]), true
	}
	if !used {
		return nil
	}
	return plan
}
