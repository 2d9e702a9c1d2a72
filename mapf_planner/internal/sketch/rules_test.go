package sketch

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/lab/testmap"
	"mapf_planner/mapf_planner/occupancy"
)

func zoneAt(zones []Zone, p geom.Point) int {
	return slices.IndexFunc(zones, func(z Zone) bool {
		return slices.ContainsFunc(z.Patches, func(patch geom.Polygon) bool { return patch.Contains(p) })
	})
}

func TestZonesLieWhereATurnedMaskDoesAndDarkenWithTheLimit(t *testing.T) {
	mask := &occupancy.Map{Width: 5, Height: 1, Resolution: 2, Origin: geom.At(1, 1, math.Pi/2), Data: []int8{-1, 0, 10, 90, 100}}
	for name, c := range map[string]struct {
		rules occupancy.Rules
		want  []int
	}{
		"keep-out": {occupancy.Rules{KeepOut: mask}, []int{-1, -1, -1, -1, 0}},
		"percent":  {occupancy.Rules{Speed: mask, SpeedScale: occupancy.DefaultSpeedScale()}, []int{-1, -1, 0, 1, -1}},
		"m/s":      {occupancy.Rules{Speed: mask, SpeedScale: occupancy.SpeedScale{Type: occupancy.Absolute, Multiplier: 0.008}}, []int{-1, -1, 1, 0, 0}},
	} {
		for pixel, want := range c.want {
			if got := zoneAt(Zones(c.rules), geom.Point{Y: 2 + 2*float64(pixel)}); got != want {
				t.Errorf("%s: pixel %d is in zone %d, not %d", name, pixel, got, want)
			}
		}
	}
}

func TestASpeckledMaskIsMergedAndLosesNoPixel(t *testing.T) {
	mask, rng := testmap.Empty(901, 901, 1), rand.New(rand.NewPCG(1, 1))
	var last geom.Point
	for range 2 * maxPatches {
		x, y := rng.IntN(mask.Width), rng.IntN(mask.Height)
		mask.Data[y*mask.Width+x], last = occupancy.Occupied, geom.Point{X: float64(x) + 0.5, Y: float64(y) + 0.5}
	}
	if zones := Zones(occupancy.Rules{KeepOut: mask}); len(zones[0].Patches) > maxPatches || zoneAt(zones, last) != 0 {
		t.Errorf("there are %d patches, and %v is in zone %d", len(zones[0].Patches), last, zoneAt(zones, last))
	}
}

func TestArrowsPointAlongTheLaneFromInsideIt(t *testing.T) {
	lane := occupancy.Lane{Polygon: geom.Polygon{{}, {X: 6}, {X: 6, Y: 1}, {X: 1, Y: 1}, {X: 1, Y: 6}, {Y: 6}}, Heading: math.Pi}
	arrows := Lines([]occupancy.Lane{lane})[len(lane.Polygon):]
	if len(arrows) == 0 || slices.ContainsFunc(arrows, func(s geom.Segment) bool { return !lane.Polygon.Contains(s.To) || s.To.X >= s.From.X }) {
		t.Errorf("the arrows are %v", arrows)
	}
}
