package occupancy_test

import (
	"testing"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/lab/testmap"
	"mapf_planner/mapf_planner/occupancy"
)

func TestIndoors(t *testing.T) {
	// Lengths are in pixels of 0.1 m, on a white canvas of 300 a side. The room has a door to the left.
	for name, c := range map[string]struct {
		x, y, side, door int
		shelf, inside    bool
	}{
		"a building":                      {x: 80, y: 60, side: 150, inside: true},
		"a small building":                {x: 100, y: 100, side: 60, inside: true},
		"a building at the canvas's edge": {x: 80, y: 0, side: 150, inside: true},
		"a building with an open door":    {x: 80, y: 60, side: 150, door: 18, inside: true},
		"a closet in a hall":              {x: 100, y: 100, side: 20},
		"an office in a furnished hall":   {x: 100, y: 100, side: 60, shelf: true},
	} {
		m := testmap.Empty(300, 300, 0.1)
		m.Origin = geom.At(5, -3, 0.4)
		testmap.Fill(m, c.x, c.y, c.side, c.side, occupancy.Occupied)
		testmap.Fill(m, c.x+1, c.y+1, c.side-2, c.side-2, occupancy.Free)
		testmap.Fill(m, c.x, c.y+c.side/2, 1, c.door, occupancy.Free)
		if c.shelf {
			testmap.Fill(m, 50, 220, 200, 10, occupancy.Occupied)
		}
		f := testmap.Must(occupancy.NewFloor(m, occupancy.DefaultSettings()))(t)
		cells, main := f.Indoors(), f.InMainRegion()
		if len(cells) < 50 {
			t.Errorf("%s: only %d cells", name, len(cells))
		}
		for _, cell := range cells {
			p := m.Origin.ToLocal(f.Centre(cell)).Scale(10).Sub(geom.Point{X: float64(c.x), Y: float64(c.y)})
			// A doorway may count either way.
			if inside := p.X > -float64(c.door)/3 && p.Y > 0 && max(p.X, p.Y) < float64(c.side); inside != c.inside || !main(cell) {
				t.Errorf("%s: took the cell at %v from the room's corner", name, p)
				break
			}
		}
	}
}
