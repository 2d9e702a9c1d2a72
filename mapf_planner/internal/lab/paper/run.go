package paper

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"sync"
	"time"

	"mapf_planner/mapf_planner/format"
	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/mapf"
	"mapf_planner/mapf_planner/solver"
)

// The algorithms as the paper names them, and its ablation of section 8.1.
var (
	algorithms = []string{"EPEA*", "CBSH", "CBSH-CR", "CBSH-R", "CBSH-RM"}
	ablation   = []string{"CBSH", "heuristic alone", "barriers alone", "CBSH-RM"}
	options    = map[string]solver.Options{
		"EPEA*": {Solver: "epea"}, "CBSH": {Solver: "cbsh"}, "CBSH-CR": {Solver: "cbsh-cr"}, "CBSH-R": {Solver: "cbsh-r"}, "CBSH-RM": {Solver: "cbsh-rm"},
		"heuristic alone": {Solver: "cbsh-rm", Without: []string{"barriers"}},
		"barriers alone":  {Solver: "cbsh-rm", Without: []string{"rectangle-heuristic"}},
	}
)

// series is one grid with its numbers of agents.
type series struct {
	name   string
	grid   *grid.Grid
	agents []int
}

// trial is one run. For Table 1, Map is "rectangle", Agents the width and Instance the length.
type trial struct {
	Map, Algorithm   string
	Agents, Instance int
	Limit            time.Duration
}

type outcome struct {
	trial
	Solved         bool
	Cost, Expanded int
	Seconds        float64
}

// Experiment is the whole set of runs, with those that are done.
type Experiment struct {
	folder       string
	instances    int
	limit        time.Duration
	small, large []series
	done         map[trial]outcome
}

const (
	logName   = "runs.jsonl"
	rectangle = "rectangle"
	// rectangleShare multiplies the limit for Table 1, which has few runs.
	rectangleShare          = 5
	widestArea, longestArea = 8, 9
)

// Open reads the runs that an output folder holds already. mapFolder is one with
// den520d.map and lak503d.map, or empty to leave out Figure 6.
func Open(folder, mapFolder string, instances int, limit time.Duration) (*Experiment, error) {
	e := &Experiment{folder: folder, instances: instances, limit: limit, done: map[trial]outcome{}, small: []series{
		{"20x20, empty", small(0), []int{10, 20, 30, 40, 50, 60}}, {"20x20, 10% blocked", small(10), []int{10, 20, 30, 40, 50}},
	}}
	for _, name := range []string{"den520d", "lak503d"} {
		if mapFolder == "" {
			break
		}
		g, err := format.LoadGrid(filepath.Join(mapFolder, name+".map"))
		if err != nil {
			return nil, err
		}
		e.large = append(e.large, series{name, g, []int{10, 30, 50, 70}})
	}
	log, err := os.ReadFile(filepath.Join(folder, logName))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	for _, line := range bytes.Split(log, []byte("\n")) {
		// An interruption may have cut a line short. That run is repeated.
		if o := (outcome{}); json.Unmarshal(line, &o) == nil {
			e.done[o.trial] = o
		}
	}
	return e, os.MkdirAll(folder, 0o755)
}

func (e *Experiment) each(visit func(trial, func() mapf.Problem)) {
	for width := 1; width <= widestArea; width++ {
		for length := width; length <= longestArea; length++ {
			for _, algorithm := range []string{"CBSH", "CBSH-RM"} {
				visit(trial{rectangle, algorithm, width, length, rectangleShare * e.limit}, func() mapf.Problem { return Rectangle(width, length) })
			}
		}
	}
	over := func(all []series, names []string) {
		for _, s := range all {
			for _, agents := range s.agents {
				for number := range e.instances {
					for _, algorithm := range names {
						visit(trial{s.name, algorithm, agents, number, e.limit}, func() mapf.Problem { return instance(s.grid, agents, number) })
					}
				}
			}
		}
	}
	over(e.small, append(ablation[1:3:3], algorithms...))
	over(e.large, algorithms)
}

// Left counts the runs that are not done.
func (e *Experiment) Left() (left int) {
	e.each(func(t trial, _ func() mapf.Problem) {
		if _, done := e.done[t]; !done {
			left++
		}
	})
	return left
}

// Run does the runs that are left, so many at a time, and logs each as it ends.
func (e *Experiment) Run(ctx context.Context, jobs int, runDone func()) error {
	log, err := os.OpenFile(filepath.Join(e.folder, logName), os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o644)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintln(log)
	var mutex sync.Mutex
	slots, before := make(chan struct{}, jobs), maps.Clone(e.done)
	e.each(func(t trial, problem func() mapf.Problem) {
		if _, done := before[t]; done || ctx.Err() != nil {
			return
		}
		slots <- struct{}{}
		go func() {
			defer func() { <-slots }()
			o := options[t.Algorithm]
			o.TimeLimit, o.Threads = t.Limit, 1
			result, failure := solver.Solve(ctx, problem(), o)
			mutex.Lock()
			defer mutex.Unlock()
			if err = cmp.Or(err, failure, ctx.Err()); err == nil {
				e.done[t] = outcome{t, result.Solved(), result.LowerBound, result.Expanded, result.Runtime.Seconds()}
				err = json.NewEncoder(log).Encode(e.done[t])
				runDone()
			}
		}()
	})
	for range jobs {
		slots <- struct{}{}
	}
	return errors.Join(cmp.Or(err, ctx.Err()), log.Close())
}
