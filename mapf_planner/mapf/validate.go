package mapf

import (
	"fmt"
)

// Validate returns the first rule of the problem that the plan breaks, or nil.
// It shares no code with the solvers and takes O(agents x makespan).
func Validate(p Problem, plan Plan) error {
	if err := p.Check(); err != nil {
		return err
	}
	if len(plan) != len(p.Agents) {
		return fmt.Errorf("the plan has %d paths for %d agents", len(plan), len(p.Agents))
	}
	for i, path := range plan {
		if err := validatePath(p, p.Agents[i], path); err != nil {
			return fmt.Errorf("agent %d: %w", i, err)
		}
	}
	return validateTogether(p, plan)
}

func validatePath(p Problem, agent Agent, path Path) error {
	if len(path) == 0 || path[0] != agent.Start {
		return fmt.Errorf("the path does not begin at the start %s", p.Grid.Name(agent.Start))
	}
	if path[len(path)-1] != agent.Goal {
		return fmt.Errorf("the path does not end at the goal %s", p.Grid.Name(agent.Goal))
	}
	for t := 1; t < len(path); t++ {
		if path[t] != path[t-1] && !p.Grid.Adjacent(path[t-1], path[t]) {
			return fmt.Errorf("step %d leaves %s by no open edge", t, p.Grid.Name(path[t-1]))
		}
	}
	return nil
}

func validateTogether(p Problem, plan Plan) error {
	// occupant holds agent numbers plus one, so that zero is an empty cell.
	occupant := make([]int32, p.Grid.Len())
	walkedAt := make([]int, len(plan))
	for t, last := 0, plan.Makespan(); t <= last; t++ {
		for i, path := range plan {
			if other := occupant[path.At(t)]; other != 0 {
				return fmt.Errorf("agents %d and %d are both on %s at step %d", other-1, i, p.Grid.Name(path.At(t)), t)
			}
			occupant[path.At(t)] = int32(i + 1)
		}
		// Each agent follows the one whose cell it enters. No cell is entered
		// twice in a valid step, so a ring leads back to where the walk began.
		for first := range plan {
			length, i := 0, first
			for i >= 0 && walkedAt[i] <= t {
				walkedAt[i] = t + 1
				length++
				i = int(occupant[plan[i].At(t+1)]) - 1
			}
			switch {
			case i == first && length == 2:
				return fmt.Errorf("agents %d and %d swap cells at step %d", i, occupant[plan[i].At(t+1)]-1, t+1)
			case i == first && length > 2 && p.NoRotations:
				return fmt.Errorf("agent %d and %d others rotate at step %d", i, length-1, t+1)
			}
		}
		for _, path := range plan {
			occupant[path.At(t)] = 0
		}
	}
	return nil
}
