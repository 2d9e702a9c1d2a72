package format_test

import (
	"fmt"
	"testing"

	"mapf_planner/mapf_planner/format"
	"mapf_planner/mapf_planner/internal/lab/testmap"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/planner"
)

// tiled writes a map file that repeats m, with gaps in the outer walls so that the copies connect.
func tiled(b *testing.B, m *occupancy.Map, width, height int) string {
	const border = 40
	picture := fmt.Appendf(nil, "P5 %d %d 255\n", width, height)
	for y := range height {
		for x := range width {
			u, v, grey := x%m.Width, y%m.Height, byte(254)
			if m.Data[v*m.Width+u] != occupancy.Free && min(u, v, m.Width-u, m.Height-v) > border {
				grey = 0
			}
			picture = append(picture, grey)
		}
	}
	folder := b.TempDir()
	testmap.Write(b, folder, "map.pgm", string(picture))
	return testmap.Write(b, folder, "map.yaml", fmt.Sprintf("{image: map.pgm, resolution: %g, origin: [0, 0, 0], occupied_thresh: 0.65, free_thresh: 0.196}", m.Resolution))
}

// BenchmarkMapSize loads a map and prepares it for planning: grid, clearance field and roadmap.
func BenchmarkMapSize(b *testing.B) {
	m, _, err := format.LoadMap(testmap.Shared(b, "ros-maps", "nav2-warehouse", "warehouse.yaml"))
	m = testmap.Must(m, err)(b)
	settings := planner.DefaultSettings()
	for _, size := range [][2]int{{m.Width, m.Height}, {5 * m.Width, 2 * m.Height}, {10_000, 10_000}} {
		path := tiled(b, m, size[0], size[1])
		b.Run(fmt.Sprint(size[0], "x", size[1]), func(b *testing.B) {
			b.ReportAllocs()
			for range b.N {
				large, _, err := format.LoadMap(path)
				floor := testmap.Must(occupancy.NewFloor(testmap.Must(large, err)(b), settings.Floor))(b)
				settings.Prepare(floor)
			}
		})
	}
}
