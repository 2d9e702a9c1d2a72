package dispatch

import (
	"errors"
	"fmt"
	"slices"

	"mapf_planner/mapf_planner/geom"
)

// Snapshot is what a Dispatcher needs to go on where another left off. It is never changed once made.
type Snapshot struct {
	Paused bool
	Robots []RobotSnapshot
}

// RobotSnapshot is one robot's share of a Snapshot.
type RobotSnapshot struct {
	Name string
	// Work is its task, and Request one that is neither accepted nor refused. Either may be nil.
	Work, Request *Work
	// Standing is the ID of the last task from AssignOnce.
	Standing string
	// Seen and Floor are those of fleet.Coordinator.Whereabouts.
	Seen  bool
	Floor []geom.Segment
}

func (d *Dispatcher) noteWhereabouts(r *robot) {
	if seen, floor := d.fleet.Whereabouts(r.name); seen != r.seen || !slices.Equal(floor, r.floor) {
		r.whereabouts, d.unsaved = whereabouts{seen, floor}, true
	}
}

func (d *Dispatcher) snapshot() *Snapshot {
	copied := func(w *work) *Work {
		if w == nil {
			return nil
		}
		saved := w.Work
		return &saved
	}
	s := &Snapshot{Paused: d.paused}
	for _, r := range d.robots {
		s.Robots = append(s.Robots, RobotSnapshot{r.name, copied(r.work), copied(r.request), r.standing, r.seen, r.floor})
	}
	return s
}

// Check reports a snapshot that no Dispatcher can have made.
func (s *Snapshot) Check() error {
	names, tickets := map[string]bool{}, map[int]bool{}
	for _, r := range s.Robots {
		err := errors.Join(r.Work.check(tickets), r.Request.check(tickets))
		if names[r.Name] || slices.ContainsFunc(r.Floor, func(s geom.Segment) bool { return !(s.From.Distance(geom.Point{})+s.Length() < 1e8) }) {
			err = errors.New("it is listed twice, or on no floor")
		}
		if names[r.Name] = true; err != nil {
			return fmt.Errorf("the robot %.100q: %w", r.Name, err)
		}
	}
	return nil
}

func (w *Work) check(tickets map[int]bool) error {
	if w == nil {
		return nil
	}
	if w.Stop < 0 || w.Stop >= len(w.Stops) || w.Round < 0 || w.Dwelt < 0 || w.Finished && !w.Visited {
		return errors.New("its progress does not fit its task")
	}
	for i, ticket := range []int{w.Turn.Ticket, w.NextTurn.Ticket} {
		if ticket < 1-i || ticket > 1<<53 || tickets[ticket] {
			return errors.New("its place in the queue is no valid one")
		}
		tickets[ticket] = ticket > 0
	}
	return w.Check()
}

// Restore takes over the work of an earlier dispatcher. It is to be called before any goal is given.
// Robots go on from the stop that they had not finished, in the order in which they were queued.
func (d *Dispatcher) Restore(s *Snapshot) error {
	if err := s.Check(); err != nil {
		return err
	}
	restored := func(w *Work) *work {
		if w == nil {
			return nil
		}
		d.tickets = max(d.tickets, w.Turn.Ticket, w.NextTurn.Ticket)
		return &work{Work: *w, restored: true}
	}
	for _, saved := range s.Robots {
		r := d.byName[saved.Name]
		if r == nil {
			if saved.Work != nil && !saved.Work.Finished || saved.Request != nil {
				d.warn("%.100q is no longer in robots, so its goal is dropped", saved.Name)
			}
			continue
		}
		r.work, r.request, r.standing, r.standingRestored = restored(saved.Work), restored(saved.Request), saved.Standing, true
		if saved.Seen {
			_ = d.fleet.Remember(r.name, saved.Floor)
		}
	}
	if d.reorder = true; s.Paused {
		d.Pause()
		d.pauseRestored = true
	}
	return nil
}

// Disown drops all that is left of what Restore brought, for a snapshot that turns out to be of another floor.
func (d *Dispatcher) Disown(why error) {
	for _, r := range d.robots {
		if r.request != nil && r.request.restored {
			d.dropRequest(r, Cancelled, why)
		}
		if r.work != nil && r.work.restored {
			d.dropWork(r, Cancelled, why)
		}
		if r.standingRestored {
			r.standing = ""
		}
	}
	if d.fleet.Forget(); d.pauseRestored {
		d.Resume()
	}
	d.unsaved = true
}
