package cli

import (
	"bufio"
	"fmt"

	"github.com/spf13/cobra"

	"mapf_planner/mapf_planner/format"
	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/sim/audit"
	"mapf_planner/mapf_planner/internal/sim/world"
)

type worldFlags struct{ mapPath, fleetPath, format string }

func worldCommand() *cobra.Command {
	var f worldFlags
	cmd := &cobra.Command{
		Use: "world", Short: "Print a Gazebo world for a map_server map and a fleet", Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return f.run(cmd) },
	}
	requiredFile(cmd, &f.mapPath, "map", "map_server YAML file")
	requiredFile(cmd, &f.fleetPath, "fleet", "fleet file, with the robots' sizes and starts")
	cmd.Flags().StringVar(&f.format, "format", world.Classic, "classic, harmonic, or bridge for the ros_gz settings that go with harmonic")
	return cmd
}

func (f *worldFlags) run(cmd *cobra.Command) error {
	fleet, err := loadFleet(cmd, f.fleetPath)
	if err != nil {
		return err
	}
	settings := fleet.Settings.Floor
	floor, err := loadFloor(cmd, f.mapPath, settings, format.RuleFiles{})
	if err != nil {
		return err
	}
	for _, trip := range fleet.Trips {
		body := fleet.Settings.Body(trip.Name)
		gap := audit.Gap(body.On(floor), audit.Track{{Pose: trip.Start}}, 1)
		if gap < -geom.Epsilon || body.Footprint != nil && gap <= 0 {
			return fmt.Errorf("%s starts at %v, where it is not on free floor: move it %.3g m from obstacles and the map's edge", trip.Name, trip.Start.Point, body.Radius)
		}
	}
	if settings.ObstacleMargin == 0 && f.format != world.Bridge {
		cmd.PrintErrln("warning: obstacle_margin is 0, so robots may brush walls: set it to 0.05 in the fleet file")
	}
	out := bufio.NewWriter(cmd.OutOrStdout())
	if err := world.Write(out, f.format, floor.Map, fleet); err != nil {
		return err
	}
	return out.Flush()
}
