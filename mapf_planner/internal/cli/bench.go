package cli

import (
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/spf13/cobra"

	"mapf_planner/mapf_planner/internal/lab/bench"
	"mapf_planner/mapf_planner/solver"
)

type benchFlags struct {
	table, only     string
	peers, variants []string
	options         solver.Options
	json            bool
}

func benchCommand() *cobra.Command {
	f := benchFlags{options: solver.Options{Solver: solver.Default, TimeLimit: 10 * time.Second}}
	cmd := &cobra.Command{
		Use: "bench", Short: "Time a solver on a table of cases, beside other solvers' binaries", Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return f.run(cmd) },
	}
	requiredFile(cmd, &f.table, "cases", "table with the columns map, scen and agents, beside the folders maps and scens")
	cmd.Flags().StringVar(&f.only, "only", "", "run the cases whose name, SCEN/AGENTS, matches this regular expression")
	cmd.Flags().StringArrayVar(&f.peers, "peer", nil, "KIND=BINARY to run beside ours; may repeat. Kinds: "+bench.PeerKinds())
	cmd.Flags().StringArrayVar(&f.variants, "also", nil, "flags of mapf solve for one more run of ours, such as '--threads 1'; may repeat")
	addSolverFlags(cmd, &f.options)
	cmd.Flags().BoolVar(&f.json, "json", false, "print every run and the summary as JSON")
	return cmd
}

func (f *benchFlags) run(cmd *cobra.Command) error {
	if err := f.options.Check(); err != nil {
		return err
	}
	cases, err := bench.LoadCases(f.table, f.only)
	if err != nil {
		return err
	}
	self, err := os.Executable()
	if err != nil {
		return err
	}
	programs := []bench.Program{bench.Ours(self, f.options, "")}
	for _, flags := range f.variants {
		programs = append(programs, bench.Ours(self, f.options, flags))
	}
	for _, spec := range f.peers {
		peer, err := bench.Peer(spec)
		if err != nil {
			return err
		}
		programs = append(programs, peer)
	}
	bar := newProgressBar(cmd, len(cases))
	report, err := bench.Compare(cmd.Context(), cases, programs, f.options.TimeLimit, func() { _ = bar.Add(1) })
	_ = bar.Finish()
	if err != nil {
		return err
	}
	if f.json {
		err = printJSON(cmd, report)
	} else {
		err = report.Print(cmd.OutOrStdout())
	}
	if wrong := report.Summaries[0].Wrong; err == nil && len(wrong) > 0 {
		err = failure{errors.New(fmt.Sprint("these results contradict the table's optimum: ", wrong))}
	}
	return err
}
