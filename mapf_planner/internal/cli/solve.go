package cli

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"mapf_planner/mapf_planner/format"
	"mapf_planner/mapf_planner/mapf"
	"mapf_planner/mapf_planner/render"
	"mapf_planner/mapf_planner/solver"
)

type solveFlags struct {
	mapPath, scenario, replay string
	agents, memoryMiB         int
	noRotations, json         bool
	options                   solver.Options
}

func solveCommand() *cobra.Command {
	f := solveFlags{options: solver.Options{Solver: solver.Default, TimeLimit: 10 * time.Second}}
	cmd := &cobra.Command{
		Use: "solve", Short: "Solve a MovingAI scenario", Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return f.run(cmd) },
	}
	requiredFile(cmd, &f.mapPath, "map", "MovingAI .map file")
	requiredFile(cmd, &f.scenario, "scen", "MovingAI .scen file")
	cmd.Flags().IntVar(&f.agents, "agents", 0, "use the scenario's first N agents (default all)")
	addSolverFlags(cmd, &f.options)
	cmd.Flags().IntVar(&f.memoryMiB, "memory-limit", solver.DefaultMemoryLimit>>20, "search memory, in MiB")
	cmd.Flags().BoolVar(&f.noRotations, "no-rotations", false, "forbid rings of agents that advance at once, as plans for robots do")
	cmd.Flags().BoolVar(&f.json, "json", false, "print the result and the paths as JSON")
	addReplayFlag(cmd, &f.replay)
	return cmd
}

func addSolverFlags(cmd *cobra.Command, o *solver.Options) {
	cmd.Flags().StringVar(&o.Solver, "solver", o.Solver, "one of "+strings.Join(solver.Names(), ", "))
	cmd.Flags().Var((*seconds)(&o.TimeLimit), "time-limit", "when to stop searching")
	cmd.Flags().IntVar(&o.Threads, "threads", 0, "cores to use (default all)")
	cmd.Flags().StringSliceVar(&o.Without, "without", nil, "techniques to turn off: "+strings.Join(solver.Techniques(), ", "))
	cmd.Flags().Uint64Var(&o.Seed, "seed", 0, "settles ties in the search")
}

func (f *solveFlags) run(cmd *cobra.Command) error {
	if cmd.Flags().Changed("agents") && f.agents < 1 {
		return fmt.Errorf("--agents is %d: give 1 or more, or leave it out for all", f.agents)
	}
	if f.memoryMiB < 1 || f.memoryMiB > 1<<20 {
		return fmt.Errorf("--memory-limit is %d: give MiB, from 1 to %d", f.memoryMiB, 1<<20)
	}
	f.options.MemoryLimit = f.memoryMiB << 20
	problem, err := format.LoadProblem(f.mapPath, f.scenario, f.agents)
	if err != nil {
		return err
	}
	problem.NoRotations = f.noRotations
	tuneCollector(problem, f.options)
	erase := showProgress(cmd.ErrOrStderr(), &f.options)
	result, err := solver.Solve(cmd.Context(), problem, f.options)
	erase()
	if err != nil {
		return err
	}
	if f.json {
		err = printJSON(cmd, newSolveReport(problem, result))
	} else {
		printResult(cmd, problem, result)
	}
	if err == nil && !result.Solved() {
		err = failure{errors.New("no plan: " + result.Reason)}
	}
	if err == nil && f.replay != "" {
		title := fmt.Sprintf("%s: %d agents, %s, cost %d", filepath.Base(f.scenario), len(problem.Agents), result.Status, result.Plan.SumOfCosts())
		err = render.SceneOf(title, problem, result.Plan).Save(f.replay)
	}
	return err
}

type solveReport struct {
	Status     mapf.Status `json:"status"`
	SumOfCosts *int        `json:"sum_of_costs"`
	LowerBound int         `json:"lower_bound"`
	Makespan   *int        `json:"makespan"`
	Expanded   int         `json:"expanded"`
	Runtime    float64     `json:"runtime_s"`
	Reason     string      `json:"reason,omitempty"`
	Paths      cellPaths   `json:"paths"`
}

func newSolveReport(p mapf.Problem, r mapf.Result) solveReport {
	report := solveReport{
		Status: r.Status, LowerBound: r.LowerBound, Expanded: r.Expanded, Runtime: r.Runtime.Seconds(),
		Reason: r.Reason, Paths: make(cellPaths, len(r.Plan)),
	}
	if r.Solved() {
		cost, makespan := r.Plan.SumOfCosts(), r.Plan.Makespan()
		report.SumOfCosts, report.Makespan = &cost, &makespan
	}
	for i, path := range r.Plan {
		report.Paths[i] = make([][2]int, len(path))
		for t, cell := range path {
			report.Paths[i][t][0], report.Paths[i][t][1] = p.Grid.XY(cell)
		}
	}
	return report
}

type cellPaths [][][2]int

func printResult(cmd *cobra.Command, p mapf.Problem, r mapf.Result) {
	out := cmd.OutOrStdout()
	fmt.Fprintf(out, "status        %s\nagents        %d\n", r.Status, len(p.Agents))
	if r.Solved() {
		fmt.Fprintf(out, "sum of costs  %d\nmakespan      %d\n", r.Plan.SumOfCosts(), r.Plan.Makespan())
	}
	fmt.Fprintf(out, "lower bound   %d\nexpanded      %d\nruntime       %.3f s\n", r.LowerBound, r.Expanded, r.Runtime.Seconds())
}
