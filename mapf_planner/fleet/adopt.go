package fleet

import (
	"math"
	"slices"
	"time"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/planner"
	"mapf_planner/mapf_planner/schedule"
)

// Summary describes a plan.
type Summary struct {
	// Number counts plans from 1.
	Number int
	// Cost and LowerBound are in grid steps, from the commit cut on.
	Cost, LowerBound int
	Optimal          bool
	// SolveTime is the Elapsed of the plan's Outcome.
	SolveTime time.Duration
}

// Finish takes a job's outcome. That of a job which was replaced is ignored.
func (c *Coordinator) Finish(o Outcome) {
	if o.job != c.job || o.job == nil {
		return
	}
	c.job, c.replaced = nil, 0
	if o.job.improves {
		c.jobTime = c.now - o.job.began
	}
	adopted := o.err == nil && c.worthAdopting(o)
	if adopted {
		c.adopt(o)
		c.improvable = o.job.request.Solver.Patience > 0 && (!o.plan.Optimal || c.config.Motion == planner.Free)
	} else if o.err != nil {
		c.warn("planning failed and the running plan goes on: %v", o.err)
	}
	for _, r := range c.slots {
		r.committed = len(r.route)
	}
	c.recordFailures(o, adopted)
}

// worthAdopting is false if the running plan still works and the new one, having failed some goal, is no better.
func (c *Coordinator) worthAdopting(o Outcome) bool {
	failed, drops, gains := false, false, false
	for i, m := range o.job.members {
		r := m.robot
		if r.halted || r.late() {
			return true
		}
		lost := o.plan.Failures[i] != nil
		failed = failed || lost
		drops = drops || lost && r.served
		cancelled := r.goal == nil && !r.settled
		gains = gains || !lost && !r.served && m.goal != nil || cancelled
	}
	return !failed || gains && !drops || c.runningPlanBroken()
}

func (c *Coordinator) runningPlanBroken() bool {
	return slices.ContainsFunc(c.slots, func(r *robot) bool {
		return r.gone || slices.ContainsFunc(r.route[r.released:], func(t schedule.Task) bool { return c.obstructed(r, &t) }) ||
			r.finished() && r.body.On(c.floor).Caught(geom.Pose{Point: r.base, Yaw: r.pose.Yaw})
	})
}

// adopt makes the outcome the running plan. Its routes begin with the moves
// that were committed, along which robots have driven in the meantime.
func (c *Coordinator) adopt(o Outcome) {
	c.schedule, c.slots, c.adoptedAt = o.plan.Schedule, nil, c.now
	for i, m := range o.job.members {
		r, asked := m.robot, o.job.request.Robots[i]
		c.slots = append(c.slots, r)
		if m.rejoining || asked.Lost {
			r.progress = progress{base: asked.Start, advancedAt: c.now, nearest: math.Inf(1)}
			r.halted = r.gone || !m.rejoining || !c.canRejoin(r) || r.pose.Distance(asked.Start) > c.config.arrival()
		} else {
			r.done, r.released = r.done-m.done, r.released-m.done
		}
		if r.stop != nil {
			r.stop.after = min(max(r.stop.after-m.done, 0), r.released)
			// The job may have begun before the stop was bound.
			c.stale = c.stale || r.stop.halts() && asked.Stopover == nil && r.stop.after < len(c.schedule.Routes[i])
		}
		r.slot, r.route = i, c.schedule.Routes[i]
		if !r.served {
			r.servedAt = c.now
		}
		r.served = m.goal != nil && m.goal == r.goal && o.plan.Failures[i] == nil && !asked.Lost
		r.reached = r.reached && r.served
		// The heading at the end of a release depends on what follows.
		r.releaseChanged = r.releaseChanged || r.released == len(r.route) && (r.done < r.released || r.served && !r.reached)
		if r.goal == nil && m.goal == nil && r.home == m.home && !r.halted {
			c.settleHome(r, o.plan.Ends[i])
		}
	}
	if c.tasked {
		c.summary = Summary{c.summary.Number + 1, o.plan.Cost, o.plan.LowerBound, o.plan.Optimal, o.Elapsed}
		c.restamp = true
	}
}

// settleHome makes the end of its route the home of a robot without a goal.
func (c *Coordinator) settleHome(r *robot, end geom.Point) {
	switch r.settled = true; {
	case r.home != nil:
		r.home = &geom.Pose{Point: end, Yaw: r.home.Yaw}
	case r.released > r.done:
		r.home = &geom.Pose{Point: end, Yaw: r.route[len(r.route)-1].Heading()}
	default:
		r.home = &geom.Pose{Point: end, Yaw: r.pose.Yaw}
	}
}

// recordFailures notes why goals are not served, and when to try them again.
func (c *Coordinator) recordFailures(o Outcome, adopted bool) {
	failed := false
	for i, m := range o.job.members {
		r := m.robot
		if m.goal == nil || m.goal != r.goal {
			continue
		}
		var why error
		switch {
		case r.served || o.job.request.Robots[i].Lost:
		case o.err != nil:
			why = o.err
		case o.plan.Failures[i] != nil:
			why = o.plan.Failures[i]
		case !adopted:
			why = o.plan.Failures[slices.IndexFunc(o.plan.Failures, func(err error) bool { return err != nil })]
		}
		if why != nil && (r.failure == nil || r.failure.Error() != why.Error()) {
			c.warn("the goal of %s is not served yet: %v", r.name, why)
		}
		r.failure, failed = why, failed || why != nil
	}
	switch {
	case failed && c.now >= c.retryAt:
		c.backoff = min(max(2*c.backoff, minBackoff), maxBackoff)
		c.retryAt = c.now + c.backoff
	case !slices.ContainsFunc(c.robots, func(r *robot) bool { return r.failure != nil }):
		c.backoff, c.retryAt = 0, c.now
	}
}
