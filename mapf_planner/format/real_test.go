package format_test

import (
	"context"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"mapf_planner/mapf_planner/format"
	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/lab/testmap"
	"mapf_planner/mapf_planner/internal/sim/scatter"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/planner"
)

func Example() {
	m, warnings, _ := format.LoadMap("../../sim/warehouse.yaml")
	fleet, _ := format.LoadFleet("../../sim/fleet.yaml")
	fmt.Println(m.Width, m.Height, len(warnings), fleet.Names()[:2])
	// Output: 231 159 0 [amber birch]
}

func TestRealMapsLoadAndPlan(t *testing.T) {
	folder := testmap.Shared(t, "ros-maps")
	table := testmap.Must(os.ReadFile(filepath.Join(folder, "maps.tsv")))(t)
	for _, row := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		columns := strings.Split(row, "\t")
		var counts []string
		testmap.Must(0, filepath.WalkDir(filepath.Join(folder, columns[0]), func(path string, _ fs.DirEntry, err error) error {
			if err != nil || filepath.Ext(path) != ".yaml" {
				return err
			}
			m, _, err := format.LoadMap(path)
			pixels := testmap.Must(m, err)(t).Count(occupancy.DefaultSettings().OccupiedThreshold)
			// Where a folder has several files, the table counts one of them.
			if counts = append(counts, fmt.Sprint(pixels.Free, pixels.Occupied, pixels.Unknown)); counts[len(counts)-1] == strings.Join(columns[1:4], " ") {
				planOn(t, path, m)
			}
			return nil
		}))(t)
		if !slices.Contains(counts, strings.Join(columns[1:4], " ")) {
			t.Errorf("%s has the pixels %q, not %v", columns[0], counts, columns[1:4])
		}
	}
}

func planOn(t *testing.T, name string, m *occupancy.Map) {
	settings := planner.DefaultSettings()
	if side := float64(m.Width) * m.Resolution; side < 2 {
		settings.Floor.RobotRadius, settings.Floor.SafetyMargin = side/20, side/50
	}
	floor := testmap.Must(occupancy.NewFloor(m, settings.Floor))(t)
	places := scatter.Places(floor, rand.New(rand.NewPCG(1, 1)))
	trips := make([]planner.Trip, 4)
	for i := range trips {
		trips[i] = planner.Trip{Start: geom.Pose{Point: places[2*i]}, Goal: &planner.Goal{Point: places[2*i+1]}}
	}
	for _, why := range testmap.Must(planner.SolveTrips(context.Background(), floor, trips, settings))(t).Failures {
		if why != nil {
			t.Errorf("%s: %v", name, why)
		}
	}
}
