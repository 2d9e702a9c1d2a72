package cli

import (
	"fmt"
	"io"
	"time"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"

	"mapf_planner/mapf_planner/solver"
)

// newProgressBar counts finished work on standard error, if that is a terminal.
func newProgressBar(cmd *cobra.Command, total int) *progressbar.ProgressBar {
	out := cmd.ErrOrStderr()
	if !isTerminal(out) {
		out = io.Discard
	}
	return progressbar.NewOptions(total, progressbar.OptionSetWriter(out), progressbar.OptionShowCount(),
		progressbar.OptionClearOnFinish(), progressbar.OptionSetRenderBlankState(true))
}

// showProgress has a long search show its bounds on a terminal. Call erase when it has ended.
func showProgress(out io.Writer, o *solver.Options) (erase func()) {
	if !isTerminal(out) {
		return func() {}
	}
	const quiet = 300 * time.Millisecond
	limit := o.TimeLimit
	bar := progressbar.NewOptions64(int64(limit), progressbar.OptionSetWriter(out), progressbar.OptionSetWidth(20),
		progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false))
	o.Progress = func(p solver.Progress) {
		best := "none"
		if p.Cost > 0 {
			best = fmt.Sprint(p.Cost)
		}
		if p.Elapsed > quiet {
			bar.Describe(fmt.Sprintf("bound %d, best %s, %.1f s", p.LowerBound, best, p.Elapsed.Seconds()))
			_ = bar.Set64(int64(min(p.Elapsed, limit-1)))
		}
	}
	return func() { _ = bar.Clear() }
}
