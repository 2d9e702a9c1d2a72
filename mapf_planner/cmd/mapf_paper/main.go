// Command mapf_paper repeats the experiments of the CBSH-RM paper. It is apart
// from mapf, so that only it loads the plotting library.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"

	"mapf_planner/mapf_planner/internal/lab/paper"
)

func main() {
	cmd := &cobra.Command{Use: "mapf_paper", Short: "Repeat the experiments of the CBSH-RM paper", Args: cobra.NoArgs, SilenceUsage: true}
	out := cmd.Flags().String("out", "build/paper", "folder for the runs, tables and figures; runs that it holds are not repeated")
	maps := cmd.Flags().String("maps", "", "folder with den520d.map and lak503d.map, for Figure 6")
	instances := cmd.Flags().Int("instances", 20, "instances per grid and number of agents; the paper has 50")
	limit := cmd.Flags().Duration("time-limit", 250*time.Millisecond, "per run; the paper's is 5m")
	jobs := cmd.Flags().Int("jobs", 1, "runs at a time")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if *instances < 1 || *instances > 1000 || *limit <= 0 || *jobs < 1 || *jobs > 1000 {
			return errors.New("give --instances and --jobs from 1 to 1000, and a --time-limit above zero")
		}
		e, err := paper.Open(*out, *maps, *instances, *limit)
		if err != nil {
			return err
		}
		bar := progressbar.Default(int64(max(e.Left(), 1)))
		if err := e.Run(cmd.Context(), *jobs, func() { _ = bar.Add(1) }); err != nil {
			return fmt.Errorf("the runs so far are kept, so the same command goes on from here: %w", err)
		}
		cmd.PrintErrln("writing tables and figures to", *out)
		return e.Report()
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := cmd.ExecuteContext(ctx)
	if stop(); err != nil {
		os.Exit(1)
	}
}
