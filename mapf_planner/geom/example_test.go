package geom_test

import (
	"fmt"
	"math"

	"mapf_planner/mapf_planner/geom"
)

func Example() {
	robot := geom.At(1, 1, math.Pi/2)
	ahead := robot.ToParent(geom.Point{X: 2})
	fmt.Println(ahead, geom.Segment{From: robot.Point, To: ahead}.Within(geom.Stay(geom.Point{X: 1.5, Y: 2}), 0.54))
	// Output: (1.00, 3.00) true
}
