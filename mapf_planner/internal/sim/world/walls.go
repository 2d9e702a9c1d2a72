package world

import (
	"fmt"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/occupancy"
)

// maxWalls is far past what Gazebo simulates at a useful speed.
const maxWalls = 100_000

// wall is a box on the floor, measured from the map's origin.
type wall struct{ Centre, Size geom.Point }

// findWalls covers exactly the occupied pixels with boxes: each run of a row
// extends the box below it if that has the same ends.
func findWalls(m *occupancy.Map, threshold int) ([]wall, error) {
	var walls []wall
	below := map[[2]int]int{}
	for y := range m.Height {
		row, here := m.Data[y*m.Width:][:m.Width], map[[2]int]int{}
		for from, to := 0, 0; from < m.Width; from = to + 1 {
			for to = from; to < m.Width && int(row[to]) >= threshold; {
				to++
			}
			if to == from {
				continue
			}
			i, extends := below[[2]int{from, to}]
			if !extends {
				i = len(walls)
				walls = append(walls, wall{geom.Point{X: float64(from+to) / 2, Y: float64(y)}, geom.Point{X: float64(to - from)}})
			}
			walls[i].Centre.Y += 0.5
			walls[i].Size.Y++
			here[[2]int{from, to}] = i
		}
		if below = here; len(walls) > maxWalls {
			return nil, fmt.Errorf("the map's obstacles need more than %d boxes: crop it, or clean it of speckles", maxWalls)
		}
	}
	for i, w := range walls {
		walls[i] = wall{w.Centre.Scale(m.Resolution), w.Size.Scale(m.Resolution)}
	}
	return walls, nil
}
