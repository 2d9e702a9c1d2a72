// Package cli is the mapf command.
package cli

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"mapf_planner/mapf_planner/format"
	"mapf_planner/mapf_planner/occupancy"
)

// Exit statuses.
const (
	exitOK       = 0
	exitNoPlan   = 1
	exitBadInput = 2
)

// failure is an error that is not the input's fault.
type failure struct{ error }

// Run runs the command and returns its exit status.
func Run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root := &cobra.Command{
		Use:           "mapf",
		Short:         "Multi-agent path finding for robot fleets",
		Long:          "Multi-agent path finding for robot fleets.\n\nExit status: 0 with a plan, 1 without, 2 for bad input.",
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w: see `%s --help`", err, cmd.CommandPath())
	})
	root.AddCommand(solveCommand(), planCommand(), gridCommand(), fleetCommand(), paramsCommand(), worldCommand(), benchCommand())
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)
	err := root.ExecuteContext(ctx)
	if err == nil {
		return exitOK
	}
	fmt.Fprintln(stderr, "mapf:", err)
	if errors.As(err, &failure{}) || ctx.Err() != nil {
		return exitNoPlan
	}
	return exitBadInput
}

// requiredFile adds a flag that names a file which must be given.
func requiredFile(cmd *cobra.Command, path *string, name, help string) {
	cmd.Flags().StringVar(path, name, "", help+" (required)")
	cobra.CheckErr(cmd.MarkFlagRequired(name))
}

func addFloorFlags(cmd *cobra.Command, s *occupancy.Settings) {
	flags := cmd.Flags()
	flags.Float64Var(&s.RobotRadius, "robot-radius", s.RobotRadius, "metres")
	flags.Float64Var(&s.SafetyMargin, "safety-margin", s.SafetyMargin, "gap between robots, in metres")
	flags.Float64Var(&s.ObstacleMargin, "obstacle-margin", s.ObstacleMargin, "gap to obstacles, in metres")
	flags.Float64Var(&s.CellSize, "cell-size", 0, "metres (default 2 * radius + safety margin)")
	flags.BoolVar(&s.AllowUnknown, "allow-unknown", false, "let robots drive over unknown space")
	flags.IntVar(&s.OccupiedThreshold, "occupied-threshold", s.OccupiedThreshold, "lowest map value that is an obstacle")
}

func addRuleFlags(cmd *cobra.Command, files *format.RuleFiles) {
	cmd.Flags().StringVar(&files.KeepOut, "keepout", "", "map_server YAML file of a mask whose occupied pixels robots keep out of")
	cmd.Flags().StringVar(&files.Speed, "speed", "", "map_server YAML file of a mask of speed limits")
	cmd.Flags().StringVar(&files.Lanes, "lanes", "", "YAML file of one-way lanes")
}

func addReplayFlag(cmd *cobra.Command, path *string) {
	cmd.Flags().StringVar(path, "replay", "", "write a replay to this .html file, or an animation to this .gif file")
}

// seconds is a duration flag that also takes a bare number of seconds.
type seconds time.Duration

func (s *seconds) String() string { return time.Duration(*s).String() }
func (s *seconds) Type() string   { return "duration" }

func (s *seconds) Set(text string) error {
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += "s"
	}
	d, err := time.ParseDuration(text)
	if err != nil || d <= 0 {
		return errors.New("give a time above zero, such as 10s or 500ms")
	}
	*s = seconds(d)
	return nil
}

func printJSON(cmd *cobra.Command, value any) error {
	return json.NewEncoder(cmd.OutOrStdout()).Encode(value)
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// loadFloor reads a map_server map and the site's rules, prints their warnings and lays the grid over it.
func loadFloor(cmd *cobra.Command, path string, settings occupancy.Settings, files format.RuleFiles) (*occupancy.Floor, error) {
	if err := settings.Check(); err != nil {
		return nil, err
	}
	m, warnings, err := format.LoadMap(path)
	if err != nil {
		return nil, err
	}
	printWarnings(cmd, warnings)
	files.SpeedScale = cmp.Or(files.SpeedScale, occupancy.DefaultSpeedScale())
	rules, warnings, err := files.Load()
	if err != nil {
		return nil, err
	}
	printWarnings(cmd, warnings)
	return occupancy.NewFloorWithRules(m, settings, rules)
}

// loadFleet reads a fleet file and prints its warnings.
func loadFleet(cmd *cobra.Command, path string) (*format.Fleet, error) {
	fleet, err := format.LoadFleet(path)
	if err == nil {
		printWarnings(cmd, fleet.Warnings)
	}
	return fleet, err
}

func printWarnings(cmd *cobra.Command, warnings []string) {
	for _, warning := range warnings {
		cmd.PrintErrln("warning:", warning)
	}
}
