package fleet

import (
	"time"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/planner"
	"mapf_planner/mapf_planner/schedule"
)

type robot struct {
	name string
	gone bool
	body planner.Body
	sighting
	progress
	gait
	errand
	visits
	attendance
	delay

	// A halted robot has been told to stop, or is new. It is not on its route,
	// and whatever depends on that route waits for the next plan.
	halted     bool
	haltedAt   time.Duration
	haltReason string
	// held is what was released to it when it was halted.
	held []geom.Segment

	// Stalled and silent robots are late: they keep the floor of their release.
	stalled, silent bool

	releaseChanged bool
	// Its release cannot grow before awaited is done, which is a move of the robot that it waitsFor.
	waitsFor *robot
	awaited  int
}

// sighting is what poses have told of a robot.
type sighting struct {
	located        bool
	pose           geom.Pose
	stamp, heardAt time.Duration
	// The robot has been near restPose since restingSince, and at its heading since steadySince.
	restPose                  geom.Pose
	restingSince, steadySince time.Duration
	seenMoving, seenStanding  bool
}

// progress is a robot's place in the running plan. Of its route, the moves
// before done are finished and those before released may be driven. While a
// job runs, no move from committed on is released.
type progress struct {
	slot                      int
	route                     []schedule.Task
	done, released, committed int
	// base is where the first unfinished move begins, and behind holds the last that are finished.
	// They count as that a little early, so the robot may still be on them.
	base   geom.Point
	behind []schedule.Task
	// advancedAt is when the robot last got nearer to the end of its move, which was then nearest away.
	advancedAt time.Duration
	nearest    float64
}

// errand is where a robot is to go.
type errand struct {
	goal *planner.Goal
	// served is set if the route leads to goal, and reached once the robot has been there.
	served, reached bool
	servedAt        time.Duration
	// failure says why the goal is not served.
	failure error
	// home is where a robot without a goal returns to after stepping aside.
	home *geom.Pose
	// settled is set if the route leads there, and eager if it was sent there.
	settled, eager bool
	// order, if not nil, is the visit to the goal that is yet to be made.
	order   *Order
	request *request
	refusal string
}

func (r *robot) late() bool { return r.stalled || r.silent }

func (r *robot) finished() bool { return r.done == len(r.route) }

// origin is from where the robot's goals are judged.
func (r *robot) origin() geom.Point {
	if r.halted {
		return r.pose.Point
	}
	return r.base
}

// finish counts the moves before done as made. The robot may be up to early short of their end.
func (r *robot) finish(done int, early float64) {
	r.behind = append(r.behind, r.route[r.done:done]...)
	r.done, r.base = done, r.route[done-1].To
	for len(r.behind) > 1 && r.behind[0].To.Distance(r.base) > early {
		r.behind = r.behind[1:]
	}
}

// spot is the point of its route at which the robot is.
func (r *robot) spot() geom.Point {
	if r.done == r.released {
		return r.base
	}
	return r.route[r.done].Nearest(r.pose.Point)
}

// stretch returns the released moves that are not finished, from the robot's spot on.
func (r *robot) stretch() []geom.Segment {
	var moves []geom.Segment
	for _, task := range r.route[r.done:r.released] {
		moves = append(moves, task.Segment)
	}
	if len(moves) > 0 {
		moves[0].From = r.spot()
	}
	return moves
}

// distanceTo returns how far the robot has to drive until move end is next.
func (r *robot) distanceTo(end int) float64 {
	at, distance := r.spot(), 0.0
	for _, task := range r.route[r.done:end] {
		at, distance = task.To, distance+at.Distance(task.To)
	}
	return distance
}

// finalYaw returns the heading to end the route with, or nil if any will do.
func (r *robot) finalYaw() *float64 {
	switch {
	case r.goal != nil && r.served:
		return r.goal.Yaw
	case r.goal == nil && r.home != nil:
		return &r.home.Yaw
	}
	return nil
}
