package paper

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Report writes tables.md, figure5.svg and figure6.svg. It fails if two algorithms disagree on an optimum.
func (e *Experiment) Report() error {
	optima := map[trial]int{}
	for t, o := range e.done {
		if t.Algorithm = ""; o.Solved {
			if known, ok := optima[t]; ok && known != o.Cost {
				return fmt.Errorf("%+v has the optima %d and %d, please report this", t, known, o.Cost)
			}
			optima[t] = o.Cost
		}
	}
	var text bytes.Buffer
	fmt.Fprintf(&text, "Limit %v (%v in Table 1), %d instances per row.\n", e.limit, rectangleShare*e.limit, e.instances)
	e.writeRectangles(&text)
	e.writeComparison(&text, "Table 2, left", []string{"CBSH", "CBSH-RM"})
	e.writeComparison(&text, "Table 2, right", algorithms[2:])
	e.writeComparison(&text, "Ablation", ablation)
	return errors.Join(os.WriteFile(filepath.Join(e.folder, "tables.md"), text.Bytes(), 0o644), e.plot("figure5.svg", e.small), e.plot("figure6.svg", e.large))
}

func writeHeader(w io.Writer, title string, columns ...string) {
	fmt.Fprintf(w, "\n## %s\n\n| %s |\n|%s\n", title, strings.Join(columns, " | "), strings.Repeat("---|", len(columns)))
}

func (e *Experiment) writeRectangles(w io.Writer) {
	writeHeader(w, "Table 1: nodes expanded by CBSH", strings.Fields("width 1 2 3 4 5 6 7 8 9")...)
	most := 0
	for width := 1; width <= widestArea; width++ {
		fmt.Fprintf(w, "| %d |%s", width, strings.Repeat(" |", width-1))
		for length := width; length <= longestArea; length++ {
			o := e.done[trial{rectangle, "CBSH", width, length, rectangleShare * e.limit}]
			fmt.Fprintf(w, " %s%d |", map[bool]string{false: ">"}[o.Solved], o.Expanded)
			most = max(most, e.done[trial{rectangle, "CBSH-RM", width, length, rectangleShare * e.limit}].Expanded)
		}
		fmt.Fprintln(w)
	}
	fmt.Fprintf(w, "\nCBSH-RM expands at most %d.\n", most)
}

// writeComparison gives means over the instances that all the algorithms solve.
func (e *Experiment) writeComparison(w io.Writer, title string, names []string) {
	writeHeader(w, title+": mean milliseconds / nodes", append([]string{"grid", "agents", "solved by all"}, names...)...)
	for _, s := range e.small {
		for _, agents := range s.agents[len(s.agents)-4:] {
			count, seconds, nodes := 0, make([]float64, len(names)), make([]int, len(names))
			for number := range e.instances {
				run := func(name string) outcome { return e.done[trial{s.name, name, agents, number, e.limit}] }
				if slices.ContainsFunc(names, func(name string) bool { return !run(name).Solved }) {
					continue
				}
				count++
				for i, name := range names {
					seconds[i], nodes[i] = seconds[i]+run(name).Seconds, nodes[i]+run(name).Expanded
				}
			}
			fmt.Fprintf(w, "| %s | %d | %d |", s.name, agents, count)
			for i := range names {
				if count == 0 {
					fmt.Fprint(w, " - |")
				} else {
					fmt.Fprintf(w, " %.1f / %d |", 1000*seconds[i]/float64(count), nodes[i]/count)
				}
			}
			fmt.Fprintln(w)
		}
	}
}
