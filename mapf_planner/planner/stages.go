package planner

import (
	"cmp"
	"context"
	"runtime"
	"time"

	"mapf_planner/mapf_planner/motion"
	"mapf_planner/mapf_planner/planner/internal/steps"
	"mapf_planner/mapf_planner/solver"
)

// stages is a Plan in the making. Its times are in shares of the time limit.
type stages struct {
	Request
	fleet  *admitted
	first  steps.Result
	second *motion.Planner
	began  time.Time
}

func (s *stages) newSecond(robots []motion.Robot) *motion.Planner {
	cores := runtime.GOMAXPROCS(0)
	return motion.New(motion.Problem{
		Floor: s.fleet.ground.floor(), OnGrid: s.Motion != Free, Robots: robots, Committed: s.Committed,
		Threads: min(cmp.Or(s.Solver.Threads, cores), cores), Seed: s.Solver.Seed,
	})
}

// within runs a step until some multiple of the time limit has passed since the beginning.
func (s *stages) within(ctx context.Context, limits float64, step func(context.Context)) {
	if s.Solver.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, s.began.Add(time.Duration(limits*float64(s.Solver.TimeLimit))))
		defer cancel()
	}
	step(ctx)
}

func (s *stages) solveGrid(ctx context.Context, options solver.Options) (err error) {
	s.first, err = steps.Solve(ctx, steps.Problem{Floor: s.fleet.ground.gridFloor(), Robots: s.fleet.robots, Running: s.Running, Solver: options})
	// The grid knows nothing of lanes, so a robot may have to leave its plan.
	s.first.Optimal = s.second.Offer(s.first.Moves) && s.first.Optimal
	return err
}

func (s *stages) runOnGrid(ctx context.Context) error {
	if err := s.solveGrid(ctx, s.Solver); err != nil {
		return err
	}
	if !s.second.Served() {
		s.second.Offer(s.Running)
	}
	s.within(ctx, 2.5, s.second.Serve)
	s.giveWay(ctx)
	// Nor does it know of speed limits, and the ways that were mended for lanes can be bettered.
	if rules := s.Floor.Rules; rules.Speed != nil || len(rules.Lanes) > 0 {
		s.within(ctx, s.spent()+0.5, func(ctx context.Context) { s.second.Improve(ctx, s.Solver.MaxExpansions) })
	}
	return nil
}

// giveWay lets higher priorities go first. In haste that is only done for new goals.
func (s *stages) giveWay(ctx context.Context) {
	s.within(ctx, s.spent()+0.2, func(ctx context.Context) { s.second.GiveWay(ctx, s.Solver.Patience > 0) })
}

// With free motion, the grid stage first gets these times to find its best plan, and any plan.
const (
	gridPatience = 0.05
	gridLimit    = 0.5
)

// rebuildRounds bounds the orders in which a crowded fleet is planned anew.
const rebuildRounds = 100

// runFree makes haste if the solver's patience is set: a running plan is then
// only mended, and goals that are hard to serve get no more than the time limit.
func (s *stages) runFree(ctx context.Context) error {
	hasty := s.Solver.Patience > 0
	if len(s.Running) > 0 {
		s.second.Offer(s.Running)
		s.within(ctx, 0.5, s.second.Serve)
	}
	// A limit on the work replaces patience, so that a run can be repeated exactly.
	patience, until := s.Solver.Patience, 1.0
	if s.Solver.MaxExpansions > 0 {
		patience = 0
	}
	if !hasty || len(s.Running) == 0 || !s.second.Served() {
		var err error
		if until, err = s.planAfresh(ctx, hasty, patience); err != nil {
			return err
		}
	}
	s.giveWay(ctx)
	if patience > 0 {
		// That is enough to polish the new ways, and leaves time to check the plan.
		until = s.spent() + float64(patience/4)/float64(s.Solver.TimeLimit)
	}
	s.within(ctx, until, func(ctx context.Context) { s.second.Improve(ctx, s.Solver.MaxExpansions) })
	return nil
}

// planAfresh runs the grid stage and serves what that leaves. It returns until when the
// plan is to be improved: time that went into what is hard is not taken from the rest.
func (s *stages) planAfresh(ctx context.Context, hasty bool, patience time.Duration) (until float64, err error) {
	options, limit := s.Solver, float64(s.Solver.TimeLimit)
	options.TimeLimit, options.Patience = time.Duration(gridLimit*limit), cmp.Or(patience, time.Duration(gridPatience*limit))
	if err := s.solveGrid(ctx, options); err != nil {
		return 0, err
	}
	serveUntil, rounds := 2.25, rebuildRounds
	if hasty {
		serveUntil = 1
	}
	if hasty || s.Solver.MaxExpansions > 0 {
		rounds = 0
	}
	s.within(ctx, serveUntil, s.second.Serve)
	until = max(1, s.spent()+0.5)
	gaveUp := false
	s.within(ctx, until, func(ctx context.Context) { gaveUp = s.second.Rebuild(ctx, rounds) })
	// A fleet too large or tangled for that stands on the grid's plan, which must then be as good as with grid motion.
	if gaveUp && !hasty && s.first.Cost > s.first.LowerBound && s.spent() < 1.5 {
		err = s.solveGrid(ctx, s.Solver)
		until = s.spent() + 0.5
	}
	s.within(ctx, until, s.second.Smooth)
	return until, err
}

// spent returns the time since the beginning.
func (s *stages) spent() float64 { return float64(time.Since(s.began)) / float64(s.Solver.TimeLimit) }
