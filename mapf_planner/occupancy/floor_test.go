package occupancy_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/internal/lab/testmap"
	"mapf_planner/mapf_planner/occupancy"
)

func ExampleNewFloor() {
	room := &occupancy.Map{Width: 60, Height: 40, Resolution: 0.05, Data: make([]int8, 60*40)}
	floor, _ := occupancy.NewFloor(room, occupancy.DefaultSettings())
	fmt.Println(floor.Grid.Len(), "cells")
	fmt.Println(floor.CheckTrip(geom.Point{X: 1, Y: 1}, geom.Point{X: 2.9, Y: 1}))
	// Output:
	// 15 cells
	// the goal (2.90, 1.00) is 0.100 m from an obstacle, unknown space or the map's edge: move it at least 0.22 m away
}

func floorOf(t testing.TB, m *occupancy.Map) *occupancy.Floor {
	return testmap.Must(occupancy.NewFloor(m, occupancy.DefaultSettings()))(t)
}

func TestCellsAndEdgesMatchBruteForce(t *testing.T) {
	const radius, cell, samples = 0.22, 0.54, 100
	for seed := range uint64(30) {
		m := testmap.Cluttered(rand.New(rand.NewPCG(seed, 0)))
		f := floorOf(t, m)
		gap := func(x, y float64) float64 {
			return testmap.Clearance(m, f.Origin().ToParent(geom.Point{X: x + 0.5, Y: y + 0.5}.Scale(cell)), 1) - radius
		}
		for i := range f.Grid.Width() * f.Grid.Height() {
			x, y := i%f.Grid.Width(), i/f.Grid.Width()
			c := f.Grid.At(x, y)
			if g := gap(float64(x), float64(y)); math.Abs(g) > 1e-6 && g > 0 != (c != grid.NoCell) {
				t.Fatalf("seed %d: cell (%d, %d) is %d, with a gap of %g", seed, x, y, c, g)
			}
			for _, d := range [][2]int{{1, 0}, {0, 1}} {
				n, least := f.Grid.At(x+d[0], y+d[1]), 1.0
				if c == grid.NoCell || n == grid.NoCell {
					continue
				}
				for k := range samples + 1 {
					least = min(least, gap(float64(x)+float64(k*d[0])/samples, float64(y)+float64(k*d[1])/samples))
				}
				if math.Abs(least) > 1e-4 && least > 0 != f.Grid.Adjacent(c, n) {
					t.Fatalf("seed %d: the edge from (%d, %d) along %v is wrong, with a gap of %g", seed, x, y, d, least)
				}
			}
		}
	}
}

// walled returns rooms in a row, 2 m wide, with doors of half a metre at these heights in centimetres.
func walled(doors ...int) *occupancy.Map {
	m := testmap.Empty(200*(len(doors)+1), 400, 0.01)
	for i, door := range doors {
		testmap.Fill(m, 200*(i+1), 0, 3, 400, occupancy.Occupied)
		testmap.Fill(m, 200*(i+1), door, 3, 50, occupancy.Free)
	}
	return m
}

func TestTheOffsetFindsADoorWhereverItIs(t *testing.T) {
	for door := 100; door < 160; door += 3 {
		if regions := floorOf(t, walled(door)).Regions(); len(regions) != 1 {
			t.Errorf("with the door at %d cm the regions are %v", door, regions)
		}
	}
}

func TestAnUnreachableGoalNamesItsCause(t *testing.T) {
	start, goal := geom.Point{X: 1, Y: 1}, geom.Point{X: 3, Y: 1}
	for want, change := range map[string]func(*occupancy.Map){
		"allow_unknown": func(m *occupancy.Map) { testmap.Fill(m, 200, 100, 3, 50, occupancy.Unknown) },
		"narrower":      func(m *occupancy.Map) { testmap.Fill(m, 200, 100, 3, 15, occupancy.Occupied) },
		"close it off":  func(m *occupancy.Map) { testmap.Fill(m, 200, 100, 3, 50, occupancy.Occupied) },
	} {
		m := walled(100)
		change(m)
		f := floorOf(t, m)
		testmap.WantError(t, f.CheckTrip(start, goal), "unreachable", want)
		if survey := f.Survey(); len(survey.Missed) > 0 {
			t.Errorf("%s: floor that no robot can reach counts as missed", want)
		}
	}
}

func TestAdviceConnectsFloorThatTheGridMisses(t *testing.T) {
	// The doors are 2.32 m apart, which is no multiple of the default cell.
	m, start, goal := walled(50, 282), geom.Point{X: 0.4, Y: 2}, geom.Point{X: 5.6, Y: 2}
	f := floorOf(t, m)
	testmap.WantError(t, f.CheckTrip(start, goal), occupancy.ErrGridGap.Error())
	survey := f.Survey()
	if area := survey.MissedArea(); area < 3 || area > 8 {
		t.Errorf("%g m² are missed, of a room of 8", area)
	}
	for _, advice := range []string{survey.Advice, f.Advise(start, goal)} {
		words, settings := strings.Fields(advice), occupancy.DefaultSettings()
		if len(words) < 2 || words[0] != "cell_size:" {
			t.Fatalf("the advice is %q", advice)
		}
		settings.CellSize = testmap.Must(strconv.ParseFloat(words[1], 64))(t)
		if err := testmap.Must(occupancy.NewFloor(m, settings))(t).CheckTrip(start, goal); err != nil {
			t.Errorf("%q does not help: %v", advice, err)
		}
	}
}

func TestMalformedMapsAndSettingsAreRefused(t *testing.T) {
	for want, change := range map[string]func(*occupancy.Map, *occupancy.Settings){
		"one per pixel": func(m *occupancy.Map, _ *occupancy.Settings) { m.Width++ },
		"resolution":    func(m *occupancy.Map, _ *occupancy.Settings) { m.Resolution = math.NaN() },
		"origin":        func(m *occupancy.Map, _ *occupancy.Settings) { m.Origin.X = math.Inf(1) },
		"0 to 100":      func(m *occupancy.Map, _ *occupancy.Settings) { m.Data[3] = 101 },
		"limit":         func(m *occupancy.Map, _ *occupancy.Settings) { m.Resolution = 100 },
		"raise it":      func(_ *occupancy.Map, s *occupancy.Settings) { s.CellSize = 0.5 },
	} {
		m, s := testmap.Empty(50, 50, 0.1), occupancy.DefaultSettings()
		change(m, &s)
		_, err := occupancy.NewFloor(m, s)
		testmap.WantError(t, err, want)
	}
}
