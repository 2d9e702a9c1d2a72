package mapf_test

import (
	"fmt"
	"testing"

	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/internal/lab/testmap"
	"mapf_planner/mapf_planner/mapf"
)

func ExampleValidate() {
	g, _ := grid.Parse("..")
	swap := mapf.Problem{Grid: g, Agents: []mapf.Agent{{Start: 0, Goal: 1}, {Start: 1, Goal: 0}}}
	fmt.Println(mapf.Validate(swap, mapf.Plan{{0, 1}, {1, 0}}))
	// Output: agents 0 and 1 swap cells at step 1
}

func TestValidate(t *testing.T) {
	// Cells 0 1 2 lie above 3 4 5.
	g := testmap.Must(grid.Parse("...", "..."))(t)
	ring := mapf.Plan{{0, 1}, {1, 4}, {4, 3}, {3, 0}}
	for _, c := range []struct {
		plan        mapf.Plan
		noRotations bool
		want        string
	}{
		{mapf.Plan{{0, 1}, {1, 2}}, true, ""},
		{ring, false, ""},
		{ring, true, "rotate"},
		{mapf.Plan{{0, 2}}, false, "no open edge"},
		{mapf.Plan{{0, 1, 2}, {4, 1, 0}}, false, "both on"},
		{mapf.Plan{{1}, {0, 0, 0, 1, 2}}, false, "at step 3"},
	} {
		p := mapf.Problem{Grid: g, NoRotations: c.noRotations}
		for _, path := range c.plan {
			p.Agents = append(p.Agents, mapf.Agent{Start: path[0], Goal: path[len(path)-1]})
		}
		if err := mapf.Validate(p, c.plan); c.want != "" {
			testmap.WantError(t, err, c.want)
		} else if err != nil {
			t.Errorf("%v: %v", c.plan, err)
		}
	}
	one := mapf.Problem{Grid: g, Agents: []mapf.Agent{{Start: 0, Goal: 1}}}
	testmap.WantError(t, mapf.Validate(one, mapf.Plan{{1}}), "start")
	testmap.WantError(t, mapf.Validate(one, mapf.Plan{{0}}), "goal")
	testmap.WantError(t, mapf.Validate(one, nil), "0 paths")
}

func TestCostIsTheFinalArrival(t *testing.T) {
	if plan := (mapf.Plan{{0, 1, 0, 1, 1, 1}, {2, 2}}); plan.SumOfCosts() != 3 || plan.Makespan() != 3 {
		t.Errorf("the cost is %d and the makespan %d", plan.SumOfCosts(), plan.Makespan())
	}
}
