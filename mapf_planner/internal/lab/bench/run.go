package bench

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"
)

// Run is one program's outcome on one case.
type Run struct {
	Solved   bool `json:"solved"`
	Optimal  bool `json:"optimal"`
	Cost     int  `json:"cost"`
	Expanded int  `json:"expanded"`
	// Seconds is the wall time of the whole process, reading its files included.
	Seconds float64 `json:"wall_s"`
	PeakMiB int     `json:"peak_mib"`
}

// grace is how long a program may overrun its limit before it is killed.
const grace = 20 * time.Second

// Run solves a case.
func (p Program) Run(ctx context.Context, c Case, limit time.Duration) (Run, error) {
	folder, err := os.MkdirTemp("", "mapf-bench")
	if err != nil {
		return Run{}, err
	}
	defer os.RemoveAll(folder)
	values := map[string]string{
		"MAP": c.Map, "SCEN": c.Scenario, "AGENTS": strconv.Itoa(c.Agents),
		"SECONDS": strconv.FormatFloat(limit.Seconds(), 'f', -1, 64), "LOG": filepath.Join(folder, "log"),
	}
	args := strings.Fields(p.args)
	for i, arg := range args {
		if value, ok := values[arg]; ok {
			args[i] = value
		}
	}
	bounded, cancel := context.WithTimeout(ctx, limit+grace)
	defer cancel()
	var output bytes.Buffer
	cmd := exec.CommandContext(bounded, p.binary, args...)
	cmd.Stdout, cmd.Stderr = &output, &output
	began := time.Now()
	err = cmd.Run()
	run := Run{Seconds: time.Since(began).Seconds()}
	if ctx.Err() != nil {
		return run, ctx.Err()
	}
	// Status 1, or a signal, is a program that found no plan.
	if cmd.ProcessState == nil || cmd.ProcessState.ExitCode() > 1 {
		return run, fmt.Errorf("%s failed on %s (%w): %.500s", p.Name, c.Name, err, output.String())
	}
	log, _ := os.ReadFile(values["LOG"])
	output.Write(log)
	run.Cost, run.Solved = lastNumber(p.cost, output.Bytes())
	run.Expanded, _ = lastNumber(p.expanded, output.Bytes())
	run.Optimal = p.proof != nil && p.proof.Match(output.Bytes())
	run.PeakMiB = peakMiB(cmd.ProcessState)
	return run, nil
}
