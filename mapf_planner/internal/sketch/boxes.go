// Package sketch turns maps and site rules into plain shapes, for pictures, RViz and Gazebo.
package sketch

import (
	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/occupancy"
)

// Box is a rectangle of pixels of one kind, in metres from the map's origin along its rows.
type Box struct {
	Centre, Size geom.Point
	Kind         int8
}

// Boxes covers exactly the pixels whose kind is not zero: each run of a row extends the
// box below it if that has the same ends. It gives up once there are more than limit.
func Boxes(m *occupancy.Map, kindOf func(value int8) int8, limit int) (boxes []Box, complete bool) {
	type run struct {
		from, to int
		kind     int8
	}
	var below map[run]int
	for y := range m.Height {
		row, here := m.Data[y*m.Width:][:m.Width], map[run]int{}
		for r := (run{}); r.from < m.Width; r.from = r.to {
			for r.kind = kindOf(row[r.from]); r.to < m.Width && kindOf(row[r.to]) == r.kind; {
				r.to++
			}
			if r.kind == 0 {
				continue
			}
			i, extends := below[r]
			if !extends {
				i = len(boxes)
				boxes = append(boxes, Box{geom.Point{X: float64(r.from+r.to) / 2, Y: float64(y)}, geom.Point{X: float64(r.to - r.from)}, r.kind})
			}
			boxes[i].Centre.Y += 0.5
			boxes[i].Size.Y++
			here[r] = i
		}
		if below = here; len(boxes) > limit {
			return nil, false
		}
	}
	for i, b := range boxes {
		boxes[i] = Box{b.Centre.Scale(m.Resolution), b.Size.Scale(m.Resolution), b.Kind}
	}
	return boxes, true
}

// Placed returns an outline that is given in the frame of a pose, in that pose's parent frame.
func Placed(outline geom.Polygon, pose geom.Pose) geom.Polygon {
	placed := make(geom.Polygon, len(outline))
	for i, corner := range outline {
		placed[i] = pose.ToParent(corner)
	}
	return placed
}
