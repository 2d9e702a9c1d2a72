package cli

import (
	"bytes"
	"fmt"
	"image/color"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/lab/testmap"
)

// tiltedRooms writes a map of 12 m a side. Round its middle, at an angle, is a row of three rooms of 3 m
// a side. Between the first two is a door with 6 cm to spare on each side, and the next is too narrow.
func tiltedRooms(t *testing.T) (path string, inRoom func(room int) geom.Point) {
	const side, resolution = 1200, 0.01
	building := geom.At(6, 6, 0.6)
	pixels := make([]byte, side*side)
	for i := range pixels {
		p := building.ToLocal(geom.Point{X: float64(i%side) + 0.5, Y: float64(side-i/side) - 0.5}.Scale(resolution))
		halfWidth := 1.5
		if math.Abs(p.X+1.5) < 0.2 {
			halfWidth = 0.28
		} else if math.Abs(p.X-1.5) < 0.2 {
			halfWidth = 0.2
		}
		if math.Abs(p.X) < 4.5 && math.Abs(p.Y) < halfWidth {
			pixels[i] = 255
		}
	}
	folder := t.TempDir()
	testmap.Write(t, folder, "m.pgm", fmt.Sprintf("P5 %d %d 255\n%s", side, side, pixels))
	path = testmap.Write(t, folder, "m.yaml", "{image: m.pgm, resolution: 0.01, origin: [0, 0, 0], negate: 0, occupied_thresh: 0.65, free_thresh: 0.196}")
	return path, func(room int) geom.Point { return building.ToParent(geom.Point{X: 3 * float64(room-1)}) }
}

func TestGridTellsWhatEachMotionReaches(t *testing.T) {
	path, inRoom := tiltedRooms(t)
	file := filepath.Join(t.TempDir(), "grid.png")
	got := runJSON(t, 0, "grid", "--map", path, "--picture", file)
	// A robot's centre has about 6 m² in each room.
	for key, rooms := range map[string]float64{"reachable_area": 2, "missed_area": 1, "tight_area": 0} {
		if area := got[key].(float64); math.Abs(area-6*rooms) > 1.5 {
			t.Errorf("%s is %g m², for %g rooms", key, area, rooms)
		}
	}
	reader := bytes.NewReader(testmap.Must(os.ReadFile(file))(t))
	picture, shades := testmap.Must(png.Decode(reader))(t), map[color.Color]bool{}
	for room := range 3 {
		counts, commonest, centre := map[color.Color]int{}, color.Color(nil), inRoom(room).Scale(1000.0/12)
		for i := range 50 * 50 {
			shade := picture.At(int(centre.X)+i%50, 1000-int(centre.Y)+i/50)
			if counts[shade]++; counts[shade] > counts[commonest] {
				commonest = shade
			}
		}
		shades[commonest] = true
	}
	if len(shades) != 3 {
		t.Errorf("the three rooms have the shades %v", shades)
	}
	if text, _ := run(t, 0, "grid", "--map", path); !strings.Contains(text, "with motion: grid") {
		t.Error(text)
	}
}

func TestFleetFillsTheFloorThatItsMotionReaches(t *testing.T) {
	path, _ := tiltedRooms(t)
	// One room has about 20 cells.
	run(t, 2, "fleet", "--map", path, "--obstacle-margin", "0", "--robots", "15", "--motion", "grid")
	run(t, 0, "fleet", "--map", path, "--obstacle-margin", "0", "--robots", "15")
	run(t, 2, "fleet", "--map", path, "--obstacle-margin", "0", "--robots", "25")
	for _, motion := range []string{"free", "grid"} {
		fleet, _ := run(t, 0, "fleet", "--map", path, "--robots", "3", "--motion", motion, "--obstacle-margin", "0")
		run(t, 0, "plan", "--map", path, "--fleet", testmap.Write(t, t.TempDir(), "f.yaml", fleet))
	}
}
