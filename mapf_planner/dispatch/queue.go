package dispatch

import (
	"cmp"
	"slices"
	"time"
)

const (
	// recheckPeriod is how often a way that is shut is tried again on an unchanged floor, as the robot may have been moved.
	recheckPeriod = 5 * time.Second
	// patience is for how long a robot that does not get on keeps others from its station, and then lets them go first.
	patience = 30 * time.Second
)

func (d *Dispatcher) newTurn() Turn {
	d.tickets, d.unsaved = d.tickets+1, true
	return Turn{Ticket: d.tickets}
}

// rivals visits the other robots that have asked for a place where r's stop leaves no room, and asked before a ticket.
func (d *Dispatcher) rivals(r *robot, stop Stop, ticket int, visit func(*robot)) {
	for _, other := range d.robots {
		if other != r && other.busy() && other.turn().Ticket < ticket && d.clash(r, stop.Point, other, other.target().Point) {
			visit(other)
		}
	}
}

// joinQueue keeps a robot from going first twice.
func (d *Dispatcher) joinQueue(r *robot) {
	d.reorder, d.unsaved = true, true
	d.rivals(r, r.target(), r.turn().Ticket, func(other *robot) {
		if priority := r.priority(); priority > other.priority() && slices.Contains(other.turn().PassedBy, r.name) {
			other.turn().Raised = &priority
		}
	})
}

func (d *Dispatcher) notePassing(r *robot) {
	d.rivals(r, r.work.Stops[r.work.Stop], r.work.Turn.Ticket, func(other *robot) {
		if turn := other.turn(); !slices.Contains(turn.PassedBy, r.name) {
			turn.PassedBy = append(slices.Clip(turn.PassedBy), r.name)
		}
	})
}

// review finds out whether a robot can take its turn.
func (d *Dispatcher) review(r *robot) {
	if r.work == nil || !r.Located {
		r.soundAt = d.now
		return
	}
	if now := d.now; d.began == nil {
		d.began = &now
	}
	if r.work.restored && r.work.Visited && r.sent == 0 && !d.clash(r, r.Pose.Point, r, r.target().Point) {
		// It was done, and has been moved since.
		d.replaceWork(r, nil, Done, nil)
		return
	}
	if r.work.Waits && !r.work.Visited && d.now >= r.checkAt {
		d.checkWay(r)
	}
	if !r.Hindered || d.paused {
		r.soundAt = d.now
	} else if d.now-r.soundAt >= patience {
		r.benchedUntil = d.now + patience
	}
	if benched := d.now < r.benchedUntil; benched != r.benched {
		r.benched, d.reorder = benched, true
	}
}

func (d *Dispatcher) checkWay(r *robot) {
	was := r.obstacle
	if r.obstacle, r.checkAt = nil, never; r.Visiting != r.turn().Ticket {
		r.obstacle = d.config.Terrain(d.floor, r.name).CheckTrip(r.From, r.target().Point)
	}
	if r.obstacle != nil {
		if r.checkAt = d.now + recheckPeriod; was == nil {
			d.warn("the goal of %s waits: %v", r.name, r.obstacle)
		}
	}
	d.reorder = d.reorder || (was == nil) != (r.obstacle == nil)
}

const never = time.Duration(1<<63 - 1)

// class orders the turns before their priorities do.
func (r *robot) class() int {
	switch {
	case r.work.expired:
		return 3
	case r.turn().Held:
		return 0
	case r.benched:
		return 2
	}
	return 1
}

func (d *Dispatcher) compete(a, b *robot) bool { return d.clash(a, a.station, b, b.station) }

// allot lets each robot go to its stop unless one that goes first needs the place. A robot
// that still waits counts too, or a stop that overlaps two others might never be free.
func (d *Dispatcher) allot() {
	if !d.reorder && (d.now-d.allottedAt < gapPeriod || !slices.ContainsFunc(d.queue, (*robot).queued)) {
		return
	}
	d.reorder, d.allottedAt, d.queue = false, d.now, d.queue[:0]
	for _, r := range d.robots {
		if r.work != nil && r.Located && r.obstacle == nil {
			d.queue = append(d.queue, r)
		} else if r.granted, r.holder = false, nil; r.work != nil && r.obstacle != nil {
			r.turn().Held = false
		}
	}
	slices.SortFunc(d.queue, func(a, b *robot) int {
		if a.class() != b.class() || a.class() == 0 {
			return cmp.Or(a.class()-b.class(), a.turn().Ticket-b.turn().Ticket)
		}
		return cmp.Or(cmp.Compare(b.priority(), a.priority()), a.turn().Ticket-b.turn().Ticket)
	})
	for _, r := range d.queue {
		r.station = r.target().Point
	}
	d.fillGaps()
	for i, r := range d.queue {
		r.ahead, r.holder = 0, nil
		for _, other := range d.queue[:i] {
			if d.compete(r, other) {
				if r.holder = cmp.Or(r.holder, other); !other.granted {
					r.ahead++
				}
			}
		}
		r.granted = r.holder == nil
		r.turn().Held = r.turn().Held && r.granted
	}
}
