package solver

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"mapf_planner/mapf_planner/mapf"
	"mapf_planner/mapf_planner/solver/internal/cbs"
	"mapf_planner/mapf_planner/solver/internal/compass"
	"mapf_planner/mapf_planner/solver/internal/feasibility"
	"mapf_planner/mapf_planner/solver/internal/lns"
)

// race is the searches of one Solve, and what they share.
type race struct {
	mapf.Problem
	Options
	// The joint search needs tables of distances, and the others only compasses.
	distances *perAgent[[]int32]
	compasses *perAgent[compass.Compass]
	began     time.Time
	// ctx ends when the race is decided or out of time.
	ctx context.Context
	end context.CancelFunc

	best    lns.Shared
	bound   atomic.Int64
	runners sync.WaitGroup
	// cores holds a token for each runner that may compute.
	cores chan struct{}

	mutex sync.Mutex
	// verdict is the first Optimal or Unsolvable result, and until then the last that gave a reason.
	verdict  mapf.Result
	expanded int
}

func newRace(ctx context.Context, p mapf.Problem, o Options, began time.Time) *race {
	r := &race{Problem: p, Options: o, began: began, cores: make(chan struct{}, o.Threads)}
	r.verdict.Status = mapf.Timeout
	r.ctx, r.end = context.WithCancel(ctx)
	maker := sync.OnceValue(func() *compass.Maker { return compass.NewMaker(p.Grid) })
	r.distances = newPerAgent(len(p.Agents), func(agent int) []int32 { return p.Grid.Distances(p.Agents[agent].Goal) })
	r.compasses = newPerAgent(len(p.Agents), func(agent int) compass.Compass { return maker().Compass(p.Agents[agent].Start, p.Agents[agent].Goal) })
	return r
}

// timeSlice is how long a runner keeps a core that another waits for.
const timeSlice = 2 * time.Millisecond

// runner is one goroutine of a race.
type runner struct {
	*race
	since time.Time
}

func (r *race) start(work func(*runner)) {
	r.runners.Add(1)
	go func() {
		defer r.runners.Done()
		r.cores <- struct{}{}
		work(&runner{r, time.Now()})
		<-r.cores
	}()
}

// await gives up the runner's core until something happens, or the race ends.
func await[T any](r *runner, event <-chan T) {
	<-r.cores
	select {
	case <-event:
	case <-r.ctx.Done():
	}
	r.cores <- struct{}{}
	r.since = time.Now()
}

// share lets a waiting runner have a turn.
func (r *runner) share() {
	if r.Threads == 1 && time.Since(r.since) > timeSlice {
		<-r.cores
		r.cores <- struct{}{}
		r.since = time.Now()
	}
}

func (r *runner) mustStop() bool {
	r.share()
	return r.ctx.Err() != nil
}

// From lastTurn on, the helpers' turns get no longer.
const lastTurn = 9

// prove runs one conflict-based search. Each time that it has worked four times as long, the helpers get a turn.
func (r *runner) prove(ctx context.Context, config cbs.Config, memory int, helpers ...func(turn int, suspects []int)) {
	compasses, made := r.compasses.all(func() bool { return r.mustStop() || ctx.Err() != nil })
	if !made {
		return
	}
	turn := 0
	hooks := cbs.Hooks{Bound: r.raiseBound, Stuck: func(suspects []int) bool {
		// Conflict-based search alone may run for ever on a problem that has no plan.
		if turn == 0 && feasibility.Hopeless(ctx, r.Problem) {
			r.report(mapf.Result{Status: mapf.Unsolvable, Reason: mapf.CannotPass})
		}
		for i := 0; i < len(helpers) && r.ctx.Err() == nil; i++ {
			helpers[i](min(turn, lastTurn), suspects)
		}
		turn++
		return r.ctx.Err() != nil
	}}
	if r.Solver == Auto {
		hooks.Pause = r.share
	}
	r.report(cbs.Solve(ctx, r.Problem, compasses, nil, config, cbs.Limits{Memory: memory, Expansions: r.MaxExpansions}, hooks))
}

func (r *race) raiseBound(bound int) {
	for known := r.bound.Load(); int64(bound) > known && !r.bound.CompareAndSwap(known, int64(bound)); {
		known = r.bound.Load()
	}
	r.endIfBoundsMeet()
}

func (r *race) hasPlan() bool {
	_, found := r.best.Cost()
	return found
}

func (r *race) endIfBoundsMeet() {
	if cost, found := r.best.Cost(); found && int64(cost) == r.bound.Load() {
		r.end()
	}
}

// report takes a search's result, and ends the race if that decides it.
func (r *race) report(result mapf.Result) {
	r.raiseBound(result.LowerBound)
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.expanded += result.Expanded; r.verdict.Status == mapf.Timeout && (result.Status != mapf.Timeout || result.Reason != "") {
		r.verdict = result
	}
	if r.verdict.Status != mapf.Timeout {
		r.end()
	}
}

const (
	watchPeriod    = 2 * time.Millisecond
	progressPeriod = 100 * time.Millisecond
)

// wait returns when all runners have. Meanwhile it reports progress, and calls watch if that is not nil.
func (r *race) wait(watch func()) {
	done := make(chan struct{})
	go func() {
		r.runners.Wait()
		close(done)
	}()
	period := watchPeriod
	if watch == nil {
		period = progressPeriod
	}
	ticker := time.NewTicker(period)
	defer ticker.Stop()
	for reported := time.Now(); ; {
		select {
		case <-done:
			return
		case <-ticker.C:
		}
		if watch != nil {
			watch()
		}
		if cost, _ := r.best.Cost(); r.Progress != nil && time.Since(reported) >= progressPeriod {
			reported = time.Now()
			r.Progress(Progress{LowerBound: int(r.bound.Load()), Cost: cost, Elapsed: time.Since(r.began)})
		}
	}
}

// result is the race's answer, once all runners have returned.
func (r *race) result() mapf.Result {
	result := r.verdict
	result.LowerBound, result.Expanded = int(r.bound.Load()), r.expanded
	if cost, found := r.best.Cost(); found && result.Status == mapf.Timeout && (r.Solver == Auto || cost == result.LowerBound) {
		result.Plan, result.Status, result.Reason = r.best.Plan(), mapf.Feasible, ""
		if cost == result.LowerBound {
			result.Status = mapf.Optimal
		}
	}
	return result
}
