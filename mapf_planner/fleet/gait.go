package fleet

import (
	"cmp"
	"math"
	"time"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/pace"
	"mapf_planner/mapf_planner/planner"
	"mapf_planner/mapf_planner/schedule"
)

// gait is how fast a robot is seen to drive, and is asked to. Only forecasts and comfort rest on it.
type gait struct {
	speed     float64
	timedFrom geom.Point
	timedAt   time.Duration
	// share, if not zero, is how much of its limits a robot that is clearly slow achieves.
	share float64
	// bestShare is the most that it has achieved since freeSince, with nothing holding it back.
	bestShare float64
	freeSince time.Duration
	// eased, if not zero, is the speed at which it need not stop for the robot that it waits for.
	eased float64
}

const (
	// speedPeriod is long enough for a localiser's corrections not to swamp a speed.
	speedPeriod = 400 * time.Millisecond
	// A robot is slow below slowShare of its top speed, and taken to manage at least leastShare.
	slowShare, leastShare = 0.6, 0.1
)

// limits returns those that the robot is seen to keep.
func (r *robot) limits() schedule.Limits {
	l, share := r.body.Limits, cmp.Or(r.share, 1)
	l.MaxSpeed, l.MaxTurnRate = share*l.MaxSpeed, share*l.MaxTurnRate
	return l
}

func (c *Coordinator) observeGait(r *robot) {
	elapsed := c.now - r.timedAt
	if elapsed < speedPeriod {
		return
	}
	limits := pace.Limits(r.body.Limits)
	r.speed = min(r.pose.Distance(r.timedFrom)/elapsed.Seconds(), limits.MaxSpeed)
	r.timedFrom, r.timedAt = r.pose.Point, c.now
	if r.done == r.released || r.halted || c.paused || r.late() {
		r.speed, r.bestShare, r.freeSince = 0, 0, c.now
		return
	}
	r.bestShare = max(r.bestShare, r.speed/min(cmp.Or(r.route[r.done].SpeedLimit, limits.MaxSpeed), limits.MaxSpeed))
	// That is time enough to turn about and get up to speed.
	judged := (c.now - r.freeSince).Seconds() > limits.Turn(math.Pi).Duration+2*limits.Lag()+1
	switch {
	case r.bestShare >= slowShare:
		c.setShare(r, 0)
	case judged && r.waitsFor == nil:
		c.setShare(r, max(r.bestShare, leastShare))
	case r.waitsFor == nil:
		return
	}
	r.bestShare, r.freeSince = 0, c.now
}

func (c *Coordinator) setShare(r *robot, share float64) {
	if math.Abs(share-r.share) > r.share/4 {
		r.share, c.restamp = share, true
		c.improvable = c.improvable || c.config.Motion == planner.Free && c.job == nil && c.someoneWaits()
	}
}
