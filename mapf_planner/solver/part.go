package solver

import (
	"mapf_planner/mapf_planner/mapf"
)

// part returns the problem of some agents, and the sum of their distances.
func (r *race) part(agents []int) (p mapf.Problem, direct int) {
	p = mapf.Problem{Grid: r.Grid, NoRotations: r.NoRotations}
	for _, agent := range agents {
		p.Agents, direct = append(p.Agents, r.Agents[agent]), direct+int(r.compasses.of(agent).Trip)
	}
	return p, direct
}

func (r *race) allBut(leftOut func(agent int) bool) (agents []int) {
	for agent := range r.Agents {
		if !leftOut(agent) {
			agents = append(agents, agent)
		}
	}
	return agents
}

func place(plan mapf.Plan, agents []int, paths mapf.Plan) {
	for i, path := range paths {
		plan[agents[i]] = path
	}
}
