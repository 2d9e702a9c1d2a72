package cli

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/spf13/cobra"

	"mapf_planner/mapf_planner/format"
	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/sim/scatter"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/planner"
)

type fleetFlags struct {
	mapPath, motion string
	robots          int
	seed            uint64
	settings        occupancy.Settings
}

func fleetCommand() *cobra.Command {
	f := fleetFlags{settings: occupancy.DefaultSettings()}
	f.settings.ObstacleMargin = 0.05
	cmd := &cobra.Command{
		Use: "fleet", Short: "Print a fleet file with random starts and goals on a map", Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return f.run(cmd) },
	}
	requiredFile(cmd, &f.mapPath, "map", "map_server YAML file")
	cmd.Flags().IntVar(&f.robots, "robots", 8, "number of robots")
	cmd.Flags().Uint64Var(&f.seed, "seed", 0, "chooses the places")
	cmd.Flags().StringVar(&f.motion, "motion", planner.Free, "free, or grid for places that the grid joins")
	addFloorFlags(cmd, &f.settings)
	return cmd
}

func (f *fleetFlags) run(cmd *cobra.Command) error {
	if f.robots < 1 || f.robots > planner.MaxRobots {
		return fmt.Errorf("--robots is %d: give from 1 to %d", f.robots, planner.MaxRobots)
	}
	settings := planner.DefaultSettings()
	settings.Motion = f.motion
	if err := settings.Check(); err != nil {
		return err
	}
	floor, err := loadFloor(cmd, f.mapPath, f.settings, format.RuleFiles{})
	if err != nil {
		return err
	}
	places := scatter.PlacesFor(f.motion, floor, rand.New(rand.NewPCG(f.seed, 0)))
	if len(places) < 2*f.robots {
		return fmt.Errorf("the map's main floor has %d cells, and each robot needs two: lower --robots or --robot-radius", len(places))
	}
	out, s := cmd.OutOrStdout(), f.settings
	if f.motion != planner.Free {
		fmt.Fprintln(out, "motion:", planner.Grid)
	}
	fmt.Fprintf(out, "robot_radius: %g\nsafety_margin: %g\nobstacle_margin: %g\ncell_size: %g\nallow_unknown: %t\noccupied_threshold: %d\nrobots:\n",
		s.RobotRadius, s.SafetyMargin, s.ObstacleMargin, s.CellSize, s.AllowUnknown, s.OccupiedThreshold)
	// Coarser rounding could move a place nearer to a wall or a neighbour than is allowed.
	text := func(p geom.Point) string { return fmt.Sprint(math.Round(p.X*1e9)/1e9, ", ", math.Round(p.Y*1e9)/1e9) }
	for i := range f.robots {
		fmt.Fprintf(out, "  - {name: robot%d, start: [%s, 0], goal: [%s]}\n", i+1, text(places[2*i]), text(places[2*i+1]))
	}
	return nil
}
