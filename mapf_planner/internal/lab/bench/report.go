package bench

import (
	"context"
	"fmt"
	"io"
	"math"
	"text/tabwriter"
	"time"
)

// Row is every program's run on one case.
type Row struct {
	Case    string `json:"case"`
	Optimum int    `json:"optimum,omitempty"`
	Runs    []Run  `json:"runs"`
}

// Summary is one program's figures over all cases.
type Summary struct {
	Program string `json:"program"`
	Solved  int    `json:"solved"`
	Optimal int    `json:"optimal"`
	PeakMiB int    `json:"peak_mib"`
	// Wrong lists the cases whose cost contradicts the known optimum.
	Wrong []string `json:"wrong,omitempty"`
	// Speedup is the geometric mean of this program's time over the first one's,
	// on the Timed cases: those that either solves and that take either
	// leastTimed or more. A case that is not solved counts as the limit.
	Speedup float64 `json:"speedup,omitempty"`
	Timed   int     `json:"timed_cases,omitempty"`
	// CostRatio is the geometric mean of the first program's cost over this
	// one's, on the cases that both solve.
	CostRatio float64 `json:"cost_ratio,omitempty"`
}

// leastTimed, in seconds, keeps process start-up out of the comparison.
const leastTimed = 0.05

// Report is a whole benchmark.
type Report struct {
	Rows      []Row     `json:"cases"`
	Summaries []Summary `json:"summary"`
	// Variants compares each further run of ours with each peer.
	Variants []Comparison `json:"variants,omitempty"`
}

// Comparison is a Summary's Speedup, with another program in the place of the first.
type Comparison struct {
	Program string  `json:"program"`
	Peer    string  `json:"peer"`
	Speedup float64 `json:"speedup"`
	Timed   int     `json:"timed_cases"`
}

// Compare runs each case with each program in turn, never two at once.
func Compare(ctx context.Context, cases []Case, programs []Program, limit time.Duration, caseDone func()) (*Report, error) {
	report := &Report{}
	for _, c := range cases {
		row := Row{Case: c.Name, Optimum: c.Optimum}
		for _, p := range programs {
			run, err := p.Run(ctx, c, limit)
			if err != nil {
				return nil, err
			}
			row.Runs = append(row.Runs, run)
		}
		report.Rows = append(report.Rows, row)
		caseDone()
	}
	for i, p := range programs {
		report.Summaries = append(report.Summaries, summarise(report.Rows, 0, i, p.Name, limit.Seconds()))
		for j := 1; j < i; j++ {
			if programs[j].binary == programs[0].binary && p.binary != programs[0].binary {
				s := summarise(report.Rows, j, i, p.Name, limit.Seconds())
				report.Variants = append(report.Variants, Comparison{programs[j].Name, p.Name, s.Speedup, s.Timed})
			}
		}
	}
	return report, nil
}

func summarise(rows []Row, first, program int, name string, limit float64) Summary {
	s := Summary{Program: name}
	var speedups, costs []float64
	for _, row := range rows {
		ours, run := row.Runs[first], row.Runs[program]
		s.PeakMiB = max(s.PeakMiB, run.PeakMiB)
		if run.Solved {
			s.Solved++
		}
		if run.Optimal {
			s.Optimal++
		}
		if row.Optimum > 0 && run.Solved && (run.Cost < row.Optimum || run.Optimal && run.Cost > row.Optimum) {
			s.Wrong = append(s.Wrong, row.Case)
		}
		if a, b := ours.charged(limit), run.charged(limit); (ours.Solved || run.Solved) && max(a, b) >= leastTimed {
			speedups = append(speedups, b/a)
		}
		if ours.Solved && run.Solved && run.Cost > 0 {
			costs = append(costs, float64(ours.Cost)/float64(run.Cost))
		}
	}
	if program > 0 {
		s.Speedup, s.Timed, s.CostRatio = geometricMean(speedups), len(speedups), geometricMean(costs)
	}
	return s
}

func (r Run) charged(limit float64) float64 {
	if !r.Solved {
		return limit
	}
	return r.Seconds
}

func geometricMean(values []float64) float64 {
	if len(values) == 0 {
		return 0
	}
	sum := 0.0
	for _, v := range values {
		sum += math.Log(v)
	}
	return math.Exp(sum / float64(len(values)))
}

// Print writes the report as a table for people.
func (r *Report) Print(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprint(table, "case")
	for _, s := range r.Summaries {
		fmt.Fprintf(table, "\t%s\tnodes\tseconds\tMiB", s.Program)
	}
	for _, row := range r.Rows {
		fmt.Fprintf(table, "\n%s", row.Case)
		for _, run := range row.Runs {
			cost := "-"
			if run.Solved {
				cost = fmt.Sprint(run.Cost)
			}
			fmt.Fprintf(table, "\t%s\t%d\t%.3f\t%d", cost, run.Expanded, run.Seconds, run.PeakMiB)
		}
	}
	fmt.Fprint(table, "\n\n")
	for i, s := range r.Summaries {
		fmt.Fprintf(table, "%s: %d of %d solved, %d proven optimal, %d against the known optimum, peak %d MiB\n",
			s.Program, s.Solved, len(r.Rows), s.Optimal, len(s.Wrong), s.PeakMiB)
		if i > 0 {
			fmt.Fprintf(table, "  %s is %.2fx as fast on %d timed cases, at %.4fx the cost\n", r.Summaries[0].Program, s.Speedup, s.Timed, s.CostRatio)
		}
	}
	for _, c := range r.Variants {
		fmt.Fprintf(table, "%s is %.2fx as fast as %s on %d timed cases\n", c.Program, c.Speedup, c.Peer, c.Timed)
	}
	return table.Flush()
}
