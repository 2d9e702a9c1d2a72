package cli

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"mapf_planner/mapf_planner/format"
	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/mapf"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/planner"
	"mapf_planner/mapf_planner/render"
	"mapf_planner/mapf_planner/schedule"
)

type planFlags struct {
	mapPath, fleetPath, replay string
	json                       bool
	rules                      format.RuleFiles
}

func planCommand() *cobra.Command {
	var f planFlags
	cmd := &cobra.Command{
		Use: "plan", Short: "Plan timed waypoints for a fleet on a map_server map", Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return f.run(cmd) },
	}
	requiredFile(cmd, &f.mapPath, "map", "map_server YAML file")
	requiredFile(cmd, &f.fleetPath, "fleet", "fleet file, with the settings and each robot's start and goal")
	cmd.Flags().BoolVar(&f.json, "json", false, "print every waypoint as JSON")
	addRuleFlags(cmd, &f.rules)
	addReplayFlag(cmd, &f.replay)
	return cmd
}

func (f *planFlags) run(cmd *cobra.Command) error {
	fleet, err := loadFleet(cmd, f.fleetPath)
	if err != nil {
		return err
	}
	rules := fleet.Rules
	rules.KeepOut, rules.Speed, rules.Lanes = cmp.Or(f.rules.KeepOut, rules.KeepOut), cmp.Or(f.rules.Speed, rules.Speed), cmp.Or(f.rules.Lanes, rules.Lanes)
	floor, err := loadFloor(cmd, f.mapPath, fleet.Settings.Floor, rules)
	if err != nil {
		return err
	}
	for i, trip := range fleet.Trips {
		if task, given := fleet.Tasks[trip.Name]; given {
			fleet.Trips[i].Goal = &task.Stops[0].Goal
		}
	}
	if len(fleet.Tasks) > 0 {
		printWarnings(cmd, []string{"only the first stop of each sequence is planned, without queues: the planner node and `make demo` run them whole"})
	}
	erase := showProgress(cmd.ErrOrStderr(), &fleet.Settings.Solver)
	plan, err := planner.SolveTrips(cmd.Context(), floor, fleet.Trips, fleet.Settings)
	erase()
	if err != nil {
		return err
	}
	report := newPlanReport(fleet.Trips, plan)
	report.TimeBound = fleet.Settings.TimeBound(floor, fleet.Trips, plan.Plan)
	if f.json {
		err = printJSON(cmd, report)
	} else {
		err = report.print(cmd)
	}
	if err == nil && f.replay != "" {
		err = sceneOf(filepath.Base(f.fleetPath)+" on "+filepath.Base(f.mapPath), floor, fleet, plan).Save(f.replay)
	}
	if err != nil {
		return err
	}
	var failures []error
	for i, why := range plan.Failures {
		if why != nil {
			failures = append(failures, fmt.Errorf("no path for %s: %w", fleet.Trips[i].Name, why))
		}
	}
	if len(failures) > 0 {
		return failure{errors.Join(failures...)}
	}
	return nil
}

func sceneOf(title string, floor *occupancy.Floor, fleet *format.Fleet, plan *planner.TimedPlan) render.Scene {
	scene := render.Scene{Title: title, Map: floor.Map, Threshold: floor.Settings.OccupiedThreshold, Radius: floor.Settings.RobotRadius, Rules: floor.Rules}
	for i, trip := range fleet.Trips {
		body := fleet.Settings.Body(trip.Name)
		track := render.Track{Name: trip.Name, Radius: body.Radius, Footprint: body.Footprint, Waypoints: plan.Paths[i]}
		if trip.Goal != nil {
			track.Goals = []schedule.Waypoint{{Pose: geom.Pose{Point: trip.Goal.Point}}}
		}
		scene.Tracks = append(scene.Tracks, track)
	}
	return scene
}

type planReport struct {
	Status     mapf.Status   `json:"status"`
	SumOfCosts int           `json:"sum_of_costs"`
	LowerBound int           `json:"lower_bound"`
	Duration   float64       `json:"duration_s"`
	SumOfTimes float64       `json:"sum_of_times_s"`
	TimeBound  float64       `json:"time_bound_s"`
	Robots     []robotReport `json:"robots"`
}

type robotReport struct {
	Name      string           `json:"name"`
	Error     string           `json:"error,omitempty"`
	Length    float64          `json:"length_m"`
	Waypoints []waypointReport `json:"waypoints"`
}

type waypointReport struct {
	T   float64 `json:"t"`
	X   float64 `json:"x"`
	Y   float64 `json:"y"`
	Yaw float64 `json:"yaw"`
}

// partial is the status of a plan that leaves some goals out.
const partial mapf.Status = "partial"

func newPlanReport(trips []planner.Trip, plan *planner.TimedPlan) planReport {
	report := planReport{Status: mapf.Feasible, SumOfCosts: plan.Cost, LowerBound: plan.LowerBound, SumOfTimes: plan.SumOfTimes}
	if plan.Optimal {
		report.Status = mapf.Optimal
	}
	for i, path := range plan.Paths {
		robot := robotReport{Name: trips[i].Name}
		if why := plan.Failures[i]; why != nil {
			robot.Error, report.Status = why.Error(), partial
		}
		for k, w := range path {
			robot.Length += w.Distance(path[max(k-1, 0)].Point)
			robot.Waypoints = append(robot.Waypoints, waypointReport{w.Time, w.X, w.Y, w.Yaw})
			report.Duration = max(report.Duration, w.Time)
		}
		report.Robots = append(report.Robots, robot)
	}
	return report
}

func (r planReport) print(cmd *cobra.Command) error {
	table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "robot\twaypoints\tlength\tends at\tafter")
	for _, robot := range r.Robots {
		last := robot.Waypoints[len(robot.Waypoints)-1]
		fmt.Fprintf(table, "%s\t%d\t%.1f m\t(%.2f, %.2f)\t%.1f s\n", robot.Name, len(robot.Waypoints), robot.Length, last.X, last.Y, last.T)
	}
	fmt.Fprintf(table, "%s: %d grid steps, lower bound %d, %.1f s in all\n", r.Status, r.SumOfCosts, r.LowerBound, r.Duration)
	fmt.Fprintf(table, "the trips add up to %.1f s, and no plan goes below %.1f s\n", r.SumOfTimes, r.TimeBound)
	return table.Flush()
}
