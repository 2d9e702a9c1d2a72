package grid_test

import (
	"fmt"
	"slices"
	"testing"

	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/internal/lab/testmap"
)

func Example() {
	g, _ := grid.Parse(
		"...",
		".@.",
	)
	fmt.Println(g.Distances(g.At(0, 1))[g.At(2, 1)])
	// Output: 4
}

func TestAClosedEdgeIsClosedBothWaysAndOnlyInTheCopy(t *testing.T) {
	g := testmap.Must(grid.Parse("..."))(t)
	cut := g.Restrict([]grid.Edge{{1, 2}})
	if _, sizes := cut.Components(); !slices.Equal(sizes, []int{2, 1}) || cut.Adjacent(2, 1) || cut.Distances(0)[2] != grid.Unreachable {
		t.Errorf("the components have %v cells", sizes)
	}
	if !g.Adjacent(1, 2) || g.Degree(1) != 2 {
		t.Error("the original changed")
	}
}

func TestBadSizesAreRefused(t *testing.T) {
	_, err := grid.New(1<<20, 1<<20, nil)
	testmap.WantError(t, err, "limit")
	_, err = grid.Parse("..", ".")
	testmap.WantError(t, err, "row 2")
}
