package fleet

import (
	"slices"

	"mapf_planner/mapf_planner/geom"
)

// attendance is what is known of a robot before its first pose.
type attendance struct {
	absent bool
	// remembered is set if an earlier coordinator saw it. It was then on lastFloor, or on its way if that is empty.
	remembered bool
	lastFloor  []geom.Segment
	missed     bool
}

// Remember tells of a robot that an earlier coordinator saw, with what Whereabouts last returned. Such a
// robot is never absent. If it has sent no pose by AbsentAfter it keeps that floor, or without any holds up the start.
func (c *Coordinator) Remember(name string, floor []geom.Segment) error {
	r, err := c.find(name)
	if err == nil {
		r.attendance = attendance{remembered: true, lastFloor: slices.Clone(floor)}
	}
	return err
}

// Forget undoes Remember for all robots that have sent no pose.
func (c *Coordinator) Forget() {
	for _, r := range c.robots {
		r.attendance = attendance{absent: r.absent}
	}
}

// Whereabouts reports whether a robot was ever seen, and returns the floor that it
// is on if it is parked or silent. That holds until a Tick releases more to it.
func (c *Coordinator) Whereabouts(name string) (seen bool, floor []geom.Segment) {
	switch r := c.byName[name]; {
	case r == nil:
		return false, nil
	case !r.located:
		return r.remembered, r.lastFloor
	case r.halted && r.silent:
		return true, append([]geom.Segment{geom.Stay(r.pose.Point)}, r.held...)
	case !r.halted && !c.starting && (r.silent || r.finished()):
		return true, append(r.stretch(), geom.Stay(r.base))
	}
	return true, nil
}

// callRoll decides what becomes of a robot that has sent no pose. It was halted when it joined.
func (c *Coordinator) callRoll(r *robot) {
	if r.absent && r.located {
		r.absent = false
		c.inform("%s has appeared, and joins the fleet once it stands still", r.name)
	}
	if !r.located && c.floor == nil {
		// A host may need the map's frame to locate robots.
		r.haltedAt = c.now
	}
	if r.located || r.missed || c.config.AbsentAfter == 0 || c.now-r.haltedAt < c.config.AbsentAfter {
		return
	}
	switch r.missed = true; {
	case !r.remembered:
		r.absent = true
		c.warn("%s has sent no pose for %v, so it counts as absent: the fleet drives without it, and it must be off the floor", r.name, c.config.AbsentAfter)
	case len(r.lastFloor) > 0:
		r.pose.Point, r.held = r.lastFloor[0].From, r.lastFloor
		r.located, r.silent, r.seenMoving, r.seenStanding = true, true, true, true
		c.warn("%s has sent no pose since the restart, and keeps its floor at %v: if it is gone, take it out of robots", r.name, r.pose.Point)
	default:
		c.warn("%s was under way before the restart and has sent no pose since, so it could be anywhere: locate it, or take it off the floor and out of robots", r.name)
	}
}
