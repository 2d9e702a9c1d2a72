package fleet

import (
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/planner"
	"mapf_planner/mapf_planner/solver"
)

// replanning is the state of the coordinator's jobs.
type replanning struct {
	job *Job
	// stale is set when something has changed since the last job began.
	stale bool
	// improvable is set when the running plan was made in haste.
	improvable bool
	// replaced counts the jobs in a row that were given up for a newer one.
	replaced int
	// tasked is set from the first goal on. Before it no plan is worth publishing.
	tasked bool
	// Goals whose search failed are left out until retryAt, so that they do not slow every plan.
	retryAt, backoff time.Duration
	adoptedAt        time.Duration
	// jobTime is how long the last job that had the whole time limit took on the fleet's clock, which may run fast.
	jobTime time.Duration
}

const (
	// maxReplaced lets a job finish under a steady stream of goals.
	maxReplaced = 2
	// patience is how long a change to a running plan is searched for an optimum. The
	// robots then get the best plan so far, and a second job has the whole time limit.
	patience = 25 * time.Millisecond
	// hastyTime is what such a change is expected to take at most.
	hastyTime  = 500 * time.Millisecond
	minBackoff = 2 * time.Second
	maxBackoff = 30 * time.Second
)

// Job is one replanning. It shares nothing that the Coordinator changes.
type Job struct {
	request planner.Request
	members []member
	// improves marks a job that only seeks a cheaper plan.
	improves bool
	began    time.Duration
}

// member is a robot as it was when a job began.
type member struct {
	robot *robot
	// goal is nil if the job leaves the robot's goal out.
	goal      *planner.Goal
	home      *geom.Pose
	done      int
	rejoining bool
}

// Outcome is the result of a Job.
type Outcome struct {
	job  *Job
	plan *planner.Plan
	err  error
	// Elapsed is how long the job took, if the host sets it. It is only reported.
	Elapsed time.Duration
}

// Run does the planning. It may take three times the time limit, and may run on any goroutine.
func (j *Job) Run(ctx context.Context) Outcome {
	plan, err := planner.Solve(ctx, j.request)
	return Outcome{job: j, plan: plan, err: err}
}

// Improves reports whether the job only seeks a quicker plan. It then takes the whole time limit, and nothing waits for it.
func (j *Job) Improves() bool { return j.improves }

func (c *Coordinator) replan() { c.stale = true }

func (c *Coordinator) considerJob() {
	if c.job == nil {
		c.stale = c.stale || slices.ContainsFunc(c.robots, func(r *robot) bool {
			return c.canRejoin(r) || r.failure != nil && c.now >= c.retryAt
		})
	}
	if !c.stale && !c.improvable || c.job != nil && c.replaced == maxReplaced {
		return
	}
	if c.job != nil && !c.job.improves {
		c.replaced++
	}
	c.job, c.stale, c.improvable = c.newJob(), false, false
	c.out.Job = c.job
}

// cut chooses the moves that will be made whatever the next plan is: all that
// are released, and those that robots will need while the job runs, as far as
// the moves they depend on are in the cut too.
func (c *Coordinator) cut(planning time.Duration) {
	halted := c.haltedRobots()
	made := func(r *robot) int {
		if r.halted || r.late() {
			return r.done
		}
		return r.committed
	}
	for _, r := range c.slots {
		r.committed = r.released
	}
	if c.starting || c.paused {
		return
	}
	for _, step := range c.schedule.Order {
		r := c.slots[step.Robot]
		if step.Index != r.committed || r.halted || r.late() || r.heldAt(r.committed, c.now+planning) ||
			r.distanceTo(r.committed) >= c.config.releaseDistance(r.limits())+r.limits().MaxSpeed*planning.Seconds() {
			continue
		}
		if task := &r.route[step.Index]; c.mayDrive(r, task, halted, made) {
			r.committed++
		}
	}
}

// planningTime returns for how long a job is expected to run, and whether it is to make haste.
func (c *Coordinator) planningTime() (expected time.Duration, hasty bool) {
	expected = max(c.config.Solver.TimeLimit, c.jobTime)
	switch retrying := c.now >= c.retryAt && slices.ContainsFunc(c.robots, func(r *robot) bool { return errors.Is(r.failure, planner.ErrSearch) }); {
	case retrying:
		expected *= 3
	case c.stale && c.config.Motion == planner.Free:
		return min(expected, hastyTime), true
	}
	return min(expected, 5*time.Second), false
}

func (c *Coordinator) newJob() *Job {
	planning, hasty := c.planningTime()
	c.cut(planning)
	job := &Job{request: planner.Request{Floor: c.floor, Solver: c.config.Solver, Motion: c.config.Motion}, improves: !c.stale, began: c.now}
	index := make(map[*robot]int, len(c.robots))
	for _, r := range c.robots {
		if !r.located {
			continue
		}
		m := member{robot: r, goal: r.goal, home: r.home, done: r.done, rejoining: c.canRejoin(r)}
		if errors.Is(r.failure, planner.ErrSearch) && c.now < c.retryAt {
			m.goal = nil
		}
		index[r] = len(job.members)
		job.members = append(job.members, m)
		job.request.Robots = append(job.request.Robots, c.describe(m))
	}
	for _, step := range c.schedule.Order {
		r := c.slots[step.Robot]
		if r.halted || step.Index < r.done {
			continue
		}
		move := r.route[step.Index].Move
		if move.Robot = index[r]; step.Index < r.committed {
			job.request.Committed = append(job.request.Committed, move)
		} else {
			job.request.Running = append(job.request.Running, move)
		}
	}
	if hasty || c.stale && c.config.Motion != planner.Free && len(job.request.Running) > 0 && c.config.Solver.Solver == solver.Auto {
		job.request.Solver.Patience = patience
	}
	return job
}

// describe returns a robot as the planner is to see it.
func (c *Coordinator) describe(m member) planner.Robot {
	r := m.robot
	p := planner.Robot{Name: r.name, Start: r.base, Pinned: c.config.PinParked, Yields: m.goal == nil, Eager: r.eager, New: !r.served}
	p.Body, p.Pose, p.Speed = r.body, r.pose, r.speed
	if p.Body.Limits, p.Stopover = r.limits(), c.stopover(r); r.overdue {
		p.Body.Priority = math.MaxInt
	}
	switch {
	case m.rejoining:
		p.Start = r.pose.Point
	case r.halted:
		p.Start, p.Lost = r.pose.Point, true
		p.Holds = append([]geom.Segment{geom.Stay(p.Start)}, r.held...)
	case r.committed > r.done:
		p.Start = r.route[r.committed-1].To
	}
	if !r.halted && r.late() {
		p.Holds = append(r.stretch(), geom.Stay(p.Start))
	}
	switch {
	case m.goal != nil:
		p.Goal, p.FinalYaw = m.goal.Point, m.goal.Yaw
	case r.home != nil:
		yaw := r.home.Yaw
		p.Goal, p.FinalYaw = r.home.Point, &yaw
	default:
		p.Goal = p.Start
	}
	return p
}
