package motion

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"mapf_planner/mapf_planner/motion/internal/traffic"
)

// ErrSearch is in every failure that came of a search, and so took time to find.
var ErrSearch = errors.New("no plan")

// ErrTimeLimit is the failure of a goal whose search was cut short.
var ErrTimeLimit = fmt.Errorf("%w was found within the time limit: raise time_limit", ErrSearch)

// Serve looks for ways for the robots that the plan does not bring to their goals.
// Other robots are replanned or step aside as needed.
func (p *Planner) Serve(ctx context.Context) {
	var waiting []*robot
	for _, late := range []bool{false, true} {
		for i, r := range p.robots {
			if r.failure = nil; r.New == late && r.Fixed == nil && !p.settled(r, p.ways[i]) {
				waiting = append(waiting, r)
			}
		}
	}
	p.hurryAt = afterShare(ctx, 0.5)
	waiting = p.serveAll(ctx, waiting, 1, 4, restartAfter, serveTries)
	// The ways of the others may be what rules a goal out.
	stuck := slices.DeleteFunc(slices.Clone(waiting), func(r *robot) bool { return r.Yields || r.solo.Load() == nil })
	for round, others := 0, p.underWay(); round < freshStarts && len(stuck) > 0 && len(others) <= smallFleet && ctx.Err() == nil; round++ {
		if p.shuffle(others); p.planAnew(ctx, slices.Concat(stuck, others)) {
			break
		}
	}
	waiting = slices.DeleteFunc(waiting, func(r *robot) bool { return p.settled(r, p.ways[r.index]) })
	p.inParallel(ctx, min(len(waiting), 1), func(w *worker) {
		for _, r := range waiting {
			// What it was still to drive for an earlier goal is needless now.
			r.failure = w.explain(r)
			if w.catchUp(); w.try(&attempt{legs: []leg{{robot: r}}, style: hurried, budget: traffic.Forever}) < 0 {
				w.commit([]int{r.index}, 0)
			}
		}
	})
}

// settled reports whether a way ends where the robot can stay.
func (p *Planner) settled(r *robot, w *traffic.Way) bool {
	if r.homeless {
		return !p.wanted(r, w.End)
	}
	return r.atGoal(w)
}

// Served reports whether the plan has no Failure.
func (p *Planner) Served() bool {
	return !slices.ContainsFunc(p.robots, func(r *robot) bool { return p.Failure(r.index) != nil })
}

// serveTries bounds the attempts for one goal.
const serveTries = 160

// A fleet of up to smallFleet robots under way is planned anew so many times for the goals that are left.
const smallFleet, freshStarts = 30, 12

var hurried = style{greed: 0.15, caution: wary, effort: rough}

// restartAfter is after how many repairs an attempt is first begun anew. Later ones get up to four times as many.
const restartAfter = 20

// serve repairs an attempt for one robot until it works.
func (w *worker) serve(r *robot, tries int) {
	var a attempt
	for try, restart := 0, 0; try < tries && w.ctx.Err() == nil; try++ {
		if w.catchUp(); w.settled(r, w.seen[r.index]) || try > 0 && !r.homeless && w.soloWay(r) == nil {
			return
		}
		if try == restart {
			restart += min(max(try, restartAfter), 4*restartAfter)
			a = attempt{legs: []leg{{robot: r}}, leader: r, style: hurried, grace: 1, budget: traffic.Forever}
		}
		if time.Now().After(w.hurryAt) {
			a.greed = 1
		}
		if a.exhaustive = tries >= restartAfter; try >= restartAfter/2 {
			a.caution, a.grace = w.rng.Float64(), 1+5*w.rng.Float64()
		}
		stuck := w.try(&a)
		for stuck < 0 && w.commit(a.group(), 0) == overtaken {
			w.catchUp()
			stuck = w.try(&a)
		}
		if stuck < 0 && (r.homeless || r.atGoal(w.table.Way(r.index))) {
			return
		}
		if stuck >= 0 && try+1 < tries {
			w.repair(&a, stuck)
		}
	}
}

// serveAll returns the robots that it could not serve, in passes with so many tries for each. Easy
// goals come first, so that a hard one costs them no time, and their robots are out of its way.
func (p *Planner) serveAll(ctx context.Context, waiting []*robot, passes ...int) []*robot {
	for _, tries := range passes {
		next := counter(len(waiting))
		p.inParallel(ctx, len(waiting), func(w *worker) {
			for k, more := next(); more; k, more = next() {
				w.serve(waiting[k], tries)
			}
		})
		waiting = slices.DeleteFunc(slices.Clone(waiting), func(r *robot) bool { return p.settled(r, p.ways[r.index]) })
	}
	return waiting
}

// afterShare returns when a share of the time that is left will have passed, which is far off if there is no limit.
func afterShare(ctx context.Context, share float64) time.Time {
	deadline, limited := ctx.Deadline()
	if !limited {
		deadline = time.Now().AddDate(1, 0, 0)
	}
	return time.Now().Add(time.Duration(share * float64(time.Until(deadline))))
}

// explain says why a robot is not served.
func (w *worker) explain(r *robot) error {
	if err := r.terrain().CheckTrip(r.Start, r.Goal); err != nil {
		return err
	}
	if w.ctx.Err() != nil {
		return ErrTimeLimit
	}
	if w.soloWay(r) != nil {
		return fmt.Errorf("%w was found, as the robots cannot get past each other: move one of them out of the way, or change the goal", ErrSearch)
	}
	// Of the fixed robots on its way across the empty floor, that nearest the goal is named.
	why := fmt.Errorf("%w was found, although the floor has a way: move the robot or the goal a little", ErrSearch)
	if r.Footprint != nil {
		why = errors.New("the footprint has no room to turn from its heading or to the goal's, and cannot reverse: make room, or change the goal's heading")
	}
	if way := w.find(w.toGoal(w.newTable(), r, alone), r.base); way != nil {
		for _, hold := range way.Holds[len(r.driver.Kept)+way.Committed:] {
			hold.Still = false
			w.fixed.EachConflict(hold, r.base, func(other int) { why = w.robots[other].Fixed })
		}
	}
	return why
}
