package audit

import (
	"math"
	"testing"

	"mapf_planner/mapf_planner/geom"
)

func TestClosestLooksBetweenAndBeyondPoses(t *testing.T) {
	east := Track{{Pose: geom.At(-1, 0, 0), Time: 0}, {Pose: geom.At(1, 0, 0), Time: 2}}
	for want, other := range map[float64]Track{
		0:          {{Pose: geom.At(0, -1, 0), Time: 0}, {Pose: geom.At(0, 3, 0), Time: 4}},
		1:          {{Pose: geom.At(0, -1, 0), Time: 5}, {Pose: geom.At(0, 1, 0), Time: 7}},
		math.Sqrt2: {{Pose: geom.At(2, 1, 0), Time: 1}},
	} {
		if got := Closest(east, other); math.Abs(got-want) > 1e-9 {
			t.Errorf("got %g, want %g", got, want)
		}
	}
}
