package fleet

import (
	"math"
	"time"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/pace"
	"mapf_planner/mapf_planner/planner"
	"mapf_planner/mapf_planner/schedule"
)

// Order is a visit to a goal, from a caller that has settled who gets which place.
type Order struct {
	planner.Goal
	// Dwell is for how long the robot stays at the least. It does not step aside meanwhile.
	Dwell time.Duration
	// Tag, which is not zero, names the order in an Outlook.
	Tag int
}

// halts is false if the robot may drive through.
func (o *Order) halts() bool { return o.Dwell > 0 || o.Yaw != nil }

// visits is how far a robot has got with its orders.
type visits struct {
	stop *stopover
	// visited is the Tag of the last order that was carried out.
	visited int
}

// stopover is an order to which all the way is released. It stands whatever the robot is told
// next, so the next leg can be planned from there while the robot still drives or dwells.
type stopover struct {
	*Order
	// after is the number of the route's moves that lead there.
	after   int
	boundAt time.Duration
	// Once the robot is there and turned, the dwell has begun, and lasts until ends.
	begun         bool
	begunAt, ends time.Duration
}

// Send gives a robot an order in place of its goal, without judging it. No other robot may have a goal
// there. An earlier order that the Outlook shows as Visiting is still carried out first, unless it is cancelled.
func (c *Coordinator) Send(name string, order Order) error {
	r, err := c.find(name)
	if err != nil {
		return err
	}
	if r.goal == nil || !sameGoal(*r.goal, order.Goal) {
		c.pursue(r, order.Goal)
	}
	r.order = &order
	return nil
}

// Park drops a robot's goal as Send does, and has it stand at a place, or with nil where it can stop.
// It leaves that place to any goal that needs it.
func (c *Coordinator) Park(name string, place *geom.Pose) error {
	r, err := c.find(name)
	if err == nil {
		r.errand, c.tasked = errand{home: place, eager: place != nil, request: r.request, refusal: r.refusal}, true
		c.replan()
	}
	return err
}

func (c *Coordinator) watchVisit(r *robot) {
	if r.stop == nil && r.order != nil && r.served && !r.halted && !c.starting && r.released == len(r.route) {
		r.stop = &stopover{Order: r.order, after: r.released, boundAt: c.now}
		r.releaseChanged = r.releaseChanged || r.stop.halts()
	}
	stop := r.stop
	if stop == nil {
		return
	}
	limits, faces := pace.Limits(r.body.Limits).Finite(), c.faces(r, stop.Yaw, stop.boundAt)
	if !stop.begun && !r.silent && r.done >= stop.after && faces {
		stop.begun, stop.begunAt, stop.ends = true, c.now, c.now
	}
	// A robot counts as there a little early. It may have yet to brake, or to turn for a last short move and back.
	if settling := (c.now - stop.begunAt).Seconds(); stop.begun && stop.Dwell > 0 && (settling == 0 || !faces && settling < 3*limits.Turn(math.Pi).Duration) {
		braking := math.Sqrt(2 * r.pose.Distance(stop.Point) / limits.MaxAcceleration)
		stop.ends = c.now + stop.Dwell + time.Duration(braking*float64(time.Second))
	}
	if stop.begun && c.now >= stop.ends {
		if r.stop, r.visited = nil, stop.Tag; r.order == stop.Order {
			r.order = nil
		}
		r.releaseChanged = r.releaseChanged || stop.halts()
	}
}

// endStopover drops a robot's dwell. If a way on is planned it still makes its turn, which that way begins with.
func (c *Coordinator) endStopover(r *robot) {
	if r.stop == nil {
		return
	}
	if r.stop.Dwell > 0 {
		c.replan()
	}
	if r.stop.Order, r.stop.ends = (&Order{Goal: r.stop.Goal}), 0; r.stop.after == len(r.route) && c.job == nil {
		r.stop = nil
	}
}

// heldAt reports whether a stopover may still keep a move shut at some time.
func (r *robot) heldAt(move int, at time.Duration) bool {
	return r.stop != nil && r.stop.halts() && move >= r.stop.after && (!r.stop.begun || r.stop.ends > at)
}

// longestForecast is how much of a dwell plans allow for. Others go round if they can, and otherwise wait.
const longestForecast = 15 * time.Minute

// stopover returns the stop that plans and stamps must allow for, counted from the robot's next move.
func (c *Coordinator) stopover(r *robot) *schedule.Stopover {
	stop := r.stop
	if stop == nil || !stop.halts() {
		return nil
	}
	forecast := &schedule.Stopover{Yaw: stop.Yaw, Dwell: min(c.dwellLeft(stop), longestForecast).Seconds()}
	if !r.halted {
		forecast.After = max(stop.after-r.done, 0)
	}
	return forecast
}

func (c *Coordinator) dwellLeft(stop *stopover) time.Duration {
	if stop.begun {
		return max(stop.ends-c.now, 0)
	}
	return stop.Dwell
}
