package dispatch

import (
	"math"
	"slices"
	"time"

	"mapf_planner/mapf_planner/fleet"
	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/motion"
)

// parking is where a robot waits.
type parking struct {
	// spot was chosen for the turn with ticket, when so many robots waited ahead. It is nil if none was found.
	spot          *geom.Point
	ticket, place int
	// A spot that does not work out is chosen anew, ever less often.
	retryAt, backoff time.Duration
}

const minBackoff, maxBackoff = 2 * time.Second, time.Minute

// steer tells the coordinator where each robot is to go.
func (d *Dispatcher) steer() {
	sent := false
	for _, r := range d.robots {
		if !r.granted {
			r.sent = 0
		} else if r.sent != r.turn().Ticket || r.Goal == nil && r.Visiting == 0 && !r.work.Visited {
			stop := r.target()
			if r.work.Visited {
				stop.Dwell = 0
			}
			r.sent, r.parking, r.End, sent = r.turn().Ticket, parking{}, stop.Point, true
			_ = d.fleet.Send(r.name, fleet.Order{Goal: stop.Goal, Dwell: stop.Dwell, Tag: r.sent})
		}
	}
	for _, r := range d.robots {
		switch {
		case r.granted || !r.Located:
		case r.queued():
			d.wait(r)
		case r.work != nil && r.work.Finished:
			d.inform("%s makes way for %s", r.name, r.holder.name)
			d.replaceWork(r, nil, Done, nil)
			d.park(r, r.End)
		case r.Goal != nil:
			_ = d.fleet.Park(r.name, nil)
		case sent && !d.config.PinParked && d.isWanted(r):
			d.park(r, r.End)
		}
	}
}

// isWanted reports whether the place where a robot without a turn will stand is another's stop.
func (d *Dispatcher) isWanted(r *robot) bool {
	return slices.ContainsFunc(d.queue, func(other *robot) bool {
		return other.granted && other.work.Waits && d.clash(r, r.End, other, other.End)
	})
}

// wait keeps a queued robot at a good place.
func (d *Dispatcher) wait(r *robot) {
	switch ticket := r.turn().Ticket; {
	case r.ticket != ticket || r.Goal != nil:
		r.parking = parking{ticket: ticket}
	case d.now < r.retryAt || r.Hindered:
		return
	case r.spot != nil && *r.spot == r.End && !d.shouldCloseUp(r):
		return
	}
	r.backoff = min(max(2*r.backoff, minBackoff), maxBackoff)
	r.retryAt, r.place = d.now+r.backoff, r.ahead
	d.park(r, r.target().Point)
}

// shouldCloseUp is true of a robot that has come near the front of a long queue, and would not be in time from where it is.
func (d *Dispatcher) shouldCloseUp(r *robot) bool {
	return r.ahead <= 1 && r.place > 1 && r.End.Distance(r.target().Point) > r.body.Limits.MaxSpeed*leadTime.Seconds()/2
}

// park sends a robot to stand near a place. If there is no good spot it stops where it can, and steps aside when it must.
func (d *Dispatcher) park(r *robot, near geom.Point) {
	wish := motion.Parking{From: r.From, Near: near, Stations: slices.Clone(d.stations)}
	for _, other := range d.robots {
		wish.Spacing = max(wish.Spacing, r.body.Radius+other.body.Radius+d.config.Floor.SafetyMargin)
		if other.work != nil {
			wish.Stations = append(wish.Stations, other.target().Point)
		}
		if other != r && other.Located && !other.granted && (!other.queued() || other.ticket == other.turn().Ticket) {
			wish.Parked = append(wish.Parked, other.End)
		}
	}
	for _, other := range d.robots {
		if way, _, _ := d.fleet.Route(other.name); other != r && len(way) > 1 {
			wish.Ways = append(wish.Ways, evenly(way, wish.Spacing))
		}
	}
	spot, found := d.config.Terrain(d.floor, r.name).Park(wish)
	switch {
	case found && (spot != r.End || r.Goal != nil):
		_ = d.fleet.Park(r.name, &geom.Pose{Point: spot, Yaw: geom.Segment{From: spot, To: near}.Heading()})
	case !found && r.Goal != nil:
		_ = d.fleet.Park(r.name, nil)
	}
	d.look(r)
	if r.spot = nil; found {
		r.spot = &spot
	}
}

// evenly returns points of a line that are no more than step apart.
func evenly(line []geom.Point, step float64) []geom.Point {
	points := line[:1:1]
	for k, to := range line[1:] {
		from := line[k]
		for i, count := 1.0, math.Ceil(from.Distance(to)/step); i <= count; i++ {
			points = append(points, from.Add(to.Sub(from).Scale(i/count)))
		}
	}
	return points
}

// stations holds the stops that were made last, the latest at the end.
type stations []geom.Point

const mostStations = 64

func (s stations) has(p geom.Point) bool { return slices.Contains(s, p) }

func (s *stations) add(p geom.Point) {
	*s = slices.DeleteFunc(*s, func(known geom.Point) bool { return known == p })
	*s = append((*s)[max(len(*s)+1-mostStations, 0):], p)
}
