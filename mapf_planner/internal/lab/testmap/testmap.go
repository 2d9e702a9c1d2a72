// Package testmap draws maps for tests, checks paths against them by brute force, and has their small helpers.
package testmap

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/occupancy"
)

// Draw returns a map of square pixels from rows of text, the last being y = 0.
// '#' is occupied, '?' is unknown and all else is free.
func Draw(resolution float64, rows ...string) *occupancy.Map {
	m := &occupancy.Map{Width: len(rows[0]), Height: len(rows), Resolution: resolution}
	for y := len(rows) - 1; y >= 0; y-- {
		for _, c := range rows[y] {
			m.Data = append(m.Data, map[rune]int8{'#': occupancy.Occupied, '?': occupancy.Unknown}[c])
		}
	}
	return m
}

// Empty returns a map of free floor.
func Empty(width, height int, resolution float64) *occupancy.Map {
	return &occupancy.Map{Width: width, Height: height, Resolution: resolution, Data: make([]int8, width*height)}
}

// Fill sets a rectangle of pixels, as far as it is on the map.
func Fill(m *occupancy.Map, x, y, width, height int, value int8) {
	for row := max(y, 0); row < min(y+height, m.Height); row++ {
		for column := max(x, 0); column < min(x+width, m.Width); column++ {
			m.Data[row*m.Width+column] = value
		}
	}
}

// Clearance returns the distance from p to the nearest pixel that is not free,
// or to the map's edge, or limit if that is less.
func Clearance(m *occupancy.Map, p geom.Point, limit float64) float64 {
	p = m.Origin.ToLocal(p).Scale(1 / m.Resolution)
	least := min(limit/m.Resolution, p.X, p.Y, float64(m.Width)-p.X, float64(m.Height)-p.Y)
	reach := least
	for y := max(int(p.Y-reach), 0); y < min(int(p.Y+reach)+1, m.Height); y++ {
		for x := max(int(p.X-reach), 0); x < min(int(p.X+reach)+1, m.Width); x++ {
			if m.Data[y*m.Width+x] != occupancy.Free {
				least = min(least, math.Hypot(max(float64(x)-p.X, p.X-float64(x+1), 0), max(float64(y)-p.Y, p.Y-float64(y+1), 0)))
			}
		}
	}
	return least * m.Resolution
}

// Approach returns how close two points come that drive their segments evenly in the same time.
func Approach(a, b geom.Segment) float64 {
	return geom.Segment{From: a.From.Sub(b.From), To: a.To.Sub(b.To)}.DistanceTo(geom.Point{})
}

// Shared returns a path in the folder of benchmark data, or skips the test if MAPF_SHARED names none.
func Shared(t testing.TB, parts ...string) string {
	t.Helper()
	folder := os.Getenv("MAPF_SHARED")
	if folder == "" {
		t.Skip("MAPF_SHARED is not set, so there are no benchmark maps")
	}
	return filepath.Join(append([]string{folder}, parts...)...)
}

// WantError fails the test unless err has all the given parts.
func WantError(t testing.TB, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("got the error %v, want one with %q", err, part)
		}
	}
}

// Must returns a function that fails a test on err, and otherwise gives it the value.
func Must[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

// Write puts a file into a folder and returns its path.
func Write(t testing.TB, folder, name, content string) string {
	t.Helper()
	path := filepath.Join(folder, name)
	return Must(path, os.WriteFile(path, []byte(content), 0o600))(t)
}

// Cluttered returns a map of 8 by 6 metres with random walls, at a random origin.
func Cluttered(rng *rand.Rand) *occupancy.Map {
	m := Empty(80, 60, 0.1)
	m.Origin = geom.At(10*rng.Float64(), -10*rng.Float64(), 6*rng.Float64())
	for i := range 10 {
		size := [2]int{1 + rng.IntN(20), 1 + rng.IntN(3)}
		Fill(m, rng.IntN(m.Width), rng.IntN(m.Height), size[i%2], size[1-i%2], []int8{occupancy.Occupied, occupancy.Unknown}[i/8])
	}
	return m
}

// Paint sets each pixel of which the centre, measured from the map's origin, is inside.
func Paint(m *occupancy.Map, value int8, inside func(geom.Point) bool) {
	for i := range m.Data {
		if inside(geom.Point{X: float64(i%m.Width) + 0.5, Y: float64(i/m.Width) + 0.5}.Scale(m.Resolution)) {
			m.Data[i] = value
		}
	}
}

// Door returns a map six metres square with a wall of some thickness along the y axis of a frame. No
// pixel of the wall reaches into a door of this width at the frame's origin.
func Door(resolution float64, frame geom.Pose, width, thickness float64) *occupancy.Map {
	m := Empty(int(6/resolution), int(6/resolution), resolution)
	sin, cos := math.Sincos(frame.Yaw)
	overhang := resolution / 2 * (math.Abs(sin) + math.Abs(cos))
	Paint(m, occupancy.Occupied, func(p geom.Point) bool {
		p = frame.ToLocal(p)
		return math.Abs(p.X) < thickness/2+overhang && math.Abs(p.Y) >= width/2+overhang
	})
	return m
}
