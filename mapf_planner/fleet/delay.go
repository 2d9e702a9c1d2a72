package fleet

import (
	"slices"
	"time"
)

// longestYield is how much time higher priorities can cost a robot on one trip.
const longestYield = 30 * time.Second

// delay keeps a stream of higher priorities from holding a robot up for ever. An overdue one has the highest.
type delay struct {
	// allowance is what is left of the time that its trip may take, and zero between trips.
	allowance time.Duration
	overdue   bool
}

func (c *Coordinator) watchDelay(r *robot) {
	switch {
	case r.halted || r.finished() || r.stop != nil || r.request != nil:
		r.delay = delay{}
	case r.overdue || r.late() || c.paused || c.starting:
	case r.allowance == 0:
		r.allowance = longestYield + time.Duration(r.distanceTo(len(r.route))/r.limits().MaxSpeed*float64(time.Second))
	case r.allowance > c.lastStep:
		r.allowance -= c.lastStep
	case slices.ContainsFunc(c.robots, func(other *robot) bool { return other.body.Priority > r.body.Priority }):
		r.overdue, c.improvable = true, true
	}
}
