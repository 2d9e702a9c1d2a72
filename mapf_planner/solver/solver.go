// Package solver solves multi-agent path finding problems.
package solver

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"time"

	"mapf_planner/mapf_planner/mapf"
	"mapf_planner/mapf_planner/solver/internal/cbs"
	"mapf_planner/mapf_planner/solver/internal/feasibility"
)

// Default is the solver used when Options names none.
const Default = Auto

// DefaultMemoryLimit is the search memory, in bytes, used when Options sets none.
const DefaultMemoryLimit = 512 << 20

// Options tunes Solve. The zero value runs the default solver until its context ends.
type Options struct {
	// Solver is one of Names.
	Solver string
	// TimeLimit covers all of Solve. Zero sets none.
	TimeLimit time.Duration
	// Threads is the most goroutines to keep busy. Zero is one per core.
	Threads int
	// Seed settles ties. The same problem and seed give the same optimal plan,
	// except where searches race: in auto, and in optimal on several threads.
	Seed uint64
	// MemoryLimit bounds the search's own data, in bytes. A bit per agent and
	// cell comes on top, or 4 bytes with epea.
	MemoryLimit int
	// MaxExpansions ends the search after a fixed amount of work, which unlike
	// a time limit can be repeated exactly. Zero sets none.
	MaxExpansions int
	// Without names techniques to turn off, out of Techniques, to measure what each is worth.
	Without []string
	// Progress, if not nil, is called about ten times a second, on Solve's goroutine.
	Progress func(Progress)

	// Previous, for Auto, holds a path or nil for each agent. Those that still
	// fit are its first plan, and change only for a gain.
	Previous mapf.Plan
	// Patience, if not zero, is when Auto returns if it has any plan by then.
	Patience time.Duration
}

// Progress is the state of a running search.
type Progress struct {
	// Cost is that of the best plan so far, or zero.
	LowerBound, Cost int
	Elapsed          time.Duration
}

// Techniques lists what Options.Without can turn off.
func Techniques() []string {
	names := append(cbs.Techniques(), tangles)
	slices.Sort(names)
	return names
}

// Names lists the solvers.
func Names() []string {
	names := make([]string, 0, len(algorithms))
	for name := range algorithms {
		names = append(names, name)
	}
	slices.Sort(names)
	return names
}

// Check reports options that Solve would refuse.
func (o Options) Check() error {
	if o.Solver != "" && algorithms[o.Solver] == nil {
		return fmt.Errorf("there is no solver %q: use one of %s", o.Solver, strings.Join(Names(), ", "))
	}
	for _, name := range o.Without {
		if !slices.Contains(Techniques(), name) {
			return fmt.Errorf("there is no technique %.60q: use one of %s", name, strings.Join(Techniques(), ", "))
		}
	}
	if o.TimeLimit < 0 || o.Patience < 0 || o.Threads < 0 || o.MemoryLimit < 0 || o.MaxExpansions < 0 {
		return errors.New("time limit, patience, threads, memory limit and expansions must not be negative")
	}
	return nil
}

func (o Options) withDefaults() Options {
	if o.Solver == "" {
		o.Solver = Default
	}
	if cores := runtime.GOMAXPROCS(0); o.Threads == 0 || o.Threads > cores {
		o.Threads = cores
	}
	if o.MemoryLimit == 0 {
		o.MemoryLimit = DefaultMemoryLimit
	}
	return o
}

// Solve searches until it has an answer, a limit is reached or ctx ends. Every
// plan it returns has passed mapf.Validate. Finding no plan is a Result, not an
// error: errors are for malformed problems and options.
func Solve(ctx context.Context, p mapf.Problem, o Options) (mapf.Result, error) {
	began := time.Now()
	if err := errors.Join(o.Check(), p.Check(), checkTableSize(p)); err != nil {
		return mapf.Result{}, err
	}
	if o = o.withDefaults(); o.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, o.TimeLimit)
		defer cancel()
	}
	result := search(ctx, p, o, began)
	if result.Solved() {
		if err := mapf.Validate(p, result.Plan); err != nil {
			return mapf.Result{}, fmt.Errorf("solver %s made an invalid plan, please report this: %w", o.Solver, err)
		}
	}
	if result.Status == mapf.Timeout && result.Reason == "" {
		result.Reason = "the search reached its time limit: raise it, or use fewer agents"
		if errors.Is(ctx.Err(), context.Canceled) {
			result.Reason = "the search was cancelled"
		}
	}
	result.Runtime = time.Since(began)
	return result, nil
}

func search(ctx context.Context, p mapf.Problem, o Options, began time.Time) mapf.Result {
	if reason := feasibility.Obstacle(p); reason != "" {
		return mapf.Result{Status: mapf.Unsolvable, Reason: reason}
	}
	r := newRace(ctx, p, o, began)
	defer r.end()
	algorithms[o.Solver](r)
	return r.result()
}
