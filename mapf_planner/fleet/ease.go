package fleet

import (
	"math"
	"slices"

	"mapf_planner/mapf_planner/internal/pace"
)

const (
	// leastEased is the lowest share of its top speed to which a robot eases off.
	leastEased = 0.15
	// handOver is the time, in seconds, from a robot's leaving a place until the next is told of it.
	handOver = 0.2
	// lookAhead is the number of a robot's next moves that others make way for.
	lookAhead = 60
)

// easeOff slows each robot that has to give way, if it can then roll on without a stop. It loses
// no time: when the way opens, it is just able to stop at the end of its release.
func (c *Coordinator) easeOff() {
	var makingWay []bool
	if slices.ContainsFunc(c.robots, (*robot).givesWay) {
		makingWay = c.makingWay()
	}
	for _, r := range c.robots {
		eased := 0.0
		if r.givesWay() && !makingWay[r.slot] {
			other, limits := r.waitsFor, pace.Limits(r.body.Limits).Finite()
			wait := max(c.untilFinished(other, r.awaited), other.distanceTo(r.awaited+1)/other.limits().MaxSpeed) + handOver
			eased = limits.MaxAcceleration * (math.Sqrt(wait*wait+2*r.distanceTo(r.released)/limits.MaxAcceleration) - wait)
			if eased < leastEased*limits.MaxSpeed {
				eased = min(r.eased, leastEased*limits.MaxSpeed)
			} else if eased > 0.95*r.limits().MaxSpeed {
				eased = 0
			}
		}
		if math.Abs(eased-r.eased) > 0.1*r.eased {
			r.eased, r.releaseChanged = eased, true
		}
	}
}

// givesWay reports whether a robot drives toward a place where it must let another, which is under way, go first.
func (r *robot) givesWay() bool {
	return r.waitsFor != nil && r.awaited >= 0 && !r.waitsFor.halted && !r.waitsFor.late() && r.done < r.released
}

// makingWay marks, by slot, the robots whose release is all that another waits for. They must not dawdle.
// A robot that follows another also waits for its later moves, and gains nothing by its haste.
func (c *Coordinator) makingWay() []bool {
	marks, awaited := make([]bool, len(c.slots)), map[int]int{}
	for _, r := range c.slots {
		clear(awaited)
		for _, task := range r.route[r.released:min(r.released+lookAhead, len(r.route))] {
			for _, step := range task.After {
				awaited[step.Robot] = max(awaited[step.Robot], step.Index)
			}
		}
		for slot, move := range awaited {
			marks[slot] = marks[slot] || move >= c.slots[slot].done && move < c.slots[slot].released
		}
	}
	return marks
}

// untilFinished returns the seconds until a move ends by the timetable, or zero if that is out of date.
func (c *Coordinator) untilFinished(r *robot, move int) float64 {
	if c.restamp || c.summary.Number == 0 {
		return 0
	}
	return -c.lateness(r.slot, move, 0).Seconds()
}
