package dispatch

import "time"

const (
	// leadTime is how long before the end of a dwell a robot asks for its next stop, and the next robot is
	// let come. That is time enough to plan both and to drive in from a waiting place.
	leadTime = 10 * time.Second
	// dwellStep is how much of a dwell a restart can repeat.
	dwellStep = 10 * time.Second
)

// advance moves a robot's task on by what the coordinator has seen it do.
func (d *Dispatcher) advance(r *robot, elapsed time.Duration) {
	w := r.work
	if w == nil || !r.Located {
		return
	}
	if r.busy() && !r.granted && !r.Dwelling && r.Pose.Distance(r.End) < r.body.Radius {
		r.turn().Waited += elapsed
	}
	if r.Visited == w.Turn.Ticket && !w.Visited {
		d.completeStop(r)
	}
	_, _, more := w.following()
	switch visiting := r.Visiting == w.Turn.Ticket; {
	case w.Visited:
		d.finish(r)
	case visiting && more && !w.onward && r.DwellLeft <= leadTime:
		d.goOnward(r)
	case visiting && !w.Turn.Held:
		w.Turn.Held, d.reorder, d.unsaved = true, true, true
	case !visiting && w.onward:
		// It was stopped on the way, and has to go there again.
		w.onward, r.checkAt, d.reorder = false, d.now, true
	}
	if r.Dwelling && r.Visiting == w.Turn.Ticket {
		if dwelt := (w.Stops[w.Stop].Dwell - r.DwellLeft).Truncate(dwellStep); dwelt > w.Dwelt {
			w.Dwelt, d.unsaved = dwelt, true
		}
	}
}

func (d *Dispatcher) goOnward(r *robot) {
	w := r.work
	w.Turn.Held, w.onward, r.granted, r.obstacle, r.checkAt = true, true, false, nil, d.now
	if w.NextTurn.Ticket == 0 {
		w.NextTurn = d.newTurn()
	}
	d.joinQueue(r)
}

func (d *Dispatcher) completeStop(r *robot) {
	w := r.work
	d.notePassing(r)
	d.stations.add(w.Stops[w.Stop].Point)
	d.count(w.Turn.Waited)
	stop, round, more := w.following()
	if w.Visited, d.unsaved = !more, true; w.Visited {
		w.Turn.Held, r.obstacle, d.reorder = true, nil, true
		return
	}
	if !w.onward {
		d.goOnward(r)
	}
	w.Stop, w.Round, w.Turn, w.NextTurn, w.Dwelt, w.onward = stop, round, w.NextTurn, Turn{}, 0, false
}

// finish ends a task whose stops are made. It keeps its last station until another robot needs that.
func (d *Dispatcher) finish(r *robot) {
	w := r.work
	// The coordinator drops the goal of a robot that is carried off it.
	moved := r.Goal == nil && r.sent != 0
	if !w.Finished && (r.Arrived || moved) {
		d.end(r, w, Done, nil)
		w.Finished, w.finishedAt = true, d.now
	}
	if moved {
		d.replaceWork(r, nil, Done, nil)
	} else if expired := w.Finished && !d.config.PinParked && d.now-w.finishedAt >= d.config.MakeWayAfter; expired != w.expired {
		w.expired, d.reorder = expired, true
	}
}
