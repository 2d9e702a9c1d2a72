package statefile

import (
	"bytes"
	"fmt"
	"slices"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/occupancy"
)

// Sketch is a coarse picture of a map, by which it is known again although SLAM has added to it or a pallet has moved.
type Sketch struct {
	Frame  string
	Origin geom.Pose
	// Cell is the width of a character of Rows, in metres. The first row is at the origin.
	Cell float64
	Rows []string
}

const (
	sketchSide = 64
	// A cell shows the worst that is in it. The map's edge is a wall where free floor meets it.
	unknownCell, freeCell, wallCell = '?', '.', '#'
	// likeness is the share of a sketch's walls that may differ in the same map.
	likeness = 0.1
)

// SketchOf draws a floor's map.
func SketchOf(floor *occupancy.Floor, frame string) Sketch {
	m := floor.Map
	pixels := (max(m.Width, m.Height) + sketchSide - 1) / sketchSide
	s := Sketch{Frame: frame, Origin: m.Origin, Cell: float64(pixels) * m.Resolution}
	s.Rows = s.draw(floor, (m.Width+pixels-1)/pixels, (m.Height+pixels-1)/pixels)
	return s
}

func (s Sketch) draw(floor *occupancy.Floor, width, height int) []string {
	m, cells := floor.Map, bytes.Repeat([]byte{unknownCell}, width*height)
	place := func(x, y float64) geom.Point {
		return s.Origin.ToLocal(m.Origin.ToParent(geom.Point{X: x + 0.5, Y: y + 0.5}.Scale(m.Resolution))).Scale(1 / s.Cell)
	}
	step := place(1, 0).Sub(place(0, 0))
	for y := range m.Height {
		first := place(0, float64(y))
		for x, value := range m.Data[y*m.Width:][:m.Width] {
			p := first.Add(step.Scale(float64(x)))
			if value == occupancy.Unknown || !(p.X >= 0 && p.X < float64(width) && p.Y >= 0 && p.Y < float64(height)) {
				continue
			}
			if cell := &cells[int(p.Y)*width+int(p.X)]; floor.Settings.Blocks(value) || x == 0 || y == 0 || x == m.Width-1 || y == m.Height-1 {
				*cell = wallCell
			} else if *cell == unknownCell {
				*cell = freeCell
			}
		}
	}
	rows := make([]string, height)
	for y := range rows {
		rows[y] = string(cells[y*width:][:width])
	}
	return rows
}

func (s Sketch) equal(other Sketch) bool {
	return s.Frame == other.Frame && s.Origin == other.Origin && s.Cell == other.Cell && slices.Equal(s.Rows, other.Rows)
}

func (s Sketch) wellFormed() bool {
	return s.Cell > 0 && len(s.Rows) > 0 && len(s.Rows) <= sketchSide &&
		!slices.ContainsFunc(s.Rows, func(row string) bool { return len(row) != len(s.Rows[0]) || len(row) > sketchSide })
}

// Fits returns an error if a floor's map is another than the one that was sketched.
func (s Sketch) Fits(floor *occupancy.Floor, frame string) error {
	if frame != s.Frame {
		return fmt.Errorf("it is from another map, in the frame %.100q and not %.100q", s.Frame, frame)
	}
	walls, changed := 0, 0
	for y, row := range s.draw(floor, len(s.Rows[0]), len(s.Rows)) {
		for x, was := range []byte(s.Rows[y]) {
			if was == wallCell {
				walls++
			}
			if was != unknownCell && row[x] != was {
				changed++
			}
		}
	}
	if float64(changed) > likeness*float64(walls) {
		return fmt.Errorf("it is from another map: %d squares of %.2g m differ, and its walls take up %d", changed, s.Cell, walls)
	}
	return nil
}
