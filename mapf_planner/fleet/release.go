package fleet

import (
	"cmp"
	"math"
	"slices"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/schedule"
)

// Release is what a robot may drive now, at any pace. It begins at or just
// behind the robot and never doubles back. The robot stops at the last pose and
// turns to its heading; with no pose it stops at once.
type Release struct {
	Robot string
	Poses []geom.Pose
	// SpeedLimits, unless it is nil, holds for each pose the limit on the way to it, in m/s, or zero.
	SpeedLimits []float64
}

// release gives each robot the moves it needs next, braking included, as far as they are safe.
func (c *Coordinator) release() {
	halted, done := c.haltedRobots(), func(other *robot) int { return other.done }
	for _, r := range c.robots {
		r.waitsFor = nil
		if c.starting || c.paused || r.halted || r.late() {
			continue
		}
		for ahead := r.distanceTo(r.released); r.released < r.committed && !r.heldAt(r.released, c.now) && ahead < c.config.releaseDistance(r.limits()); r.released++ {
			task := &r.route[r.released]
			if r.waitsFor, r.awaited = c.blocker(r, task, halted, done); r.waitsFor != nil || c.doublesBack(r, task.Segment) || c.obstructed(r, task) {
				break
			}
			ahead, r.releaseChanged = ahead+task.Length(), true
		}
	}
}

func (c *Coordinator) haltedRobots() []*robot {
	var halted []*robot
	for _, r := range c.robots {
		if r.halted && r.located {
			halted = append(halted, r)
		}
	}
	return halted
}

// blocker returns a robot that r's task must wait for, or nil, and the move of that robot, or -1 if it
// is halted. Another robot's moves count as made up to the number that made returns.
func (c *Coordinator) blocker(r *robot, task *schedule.Task, halted []*robot, made func(*robot) int) (*robot, int) {
	for _, step := range task.After {
		if other := c.slots[step.Robot]; step.Index >= made(other) && !c.ignoreDependencies {
			return other, step.Index
		}
	}
	for _, other := range halted {
		if task.Encroaches(geom.Stay(other.pose.Point), c.spacing(r, other)) {
			return other, -1
		}
	}
	return nil, -1
}

func (c *Coordinator) mayDrive(r *robot, task *schedule.Task, halted []*robot, made func(*robot) int) bool {
	blocker, _ := c.blocker(r, task, halted, made)
	return blocker == nil && !c.obstructed(r, task)
}

// sharpTurn is the largest turn, in radians, that a release may contain.
const sharpTurn = 100 * math.Pi / 180

// mostDetour is how much longer than their distance the way between two near places of a release may be. A half circle has 1.57.
const mostDetour = 1.6

// doublesBack reports whether a move comes back near the robot's unfinished
// ones. A pose could then not tell them apart, so it waits until they are done.
func (c *Coordinator) doublesBack(r *robot, move geom.Segment) bool {
	if r.done == r.released {
		return false
	}
	last := r.released - 1
	if math.Abs(geom.Turn(r.route[last].Heading(), move.Heading())) > sharpTurn {
		return true
	}
	near := min(2*c.config.stray(), c.config.Floor.Cell())
	between := 0.0
	for i := last; i >= r.done; i-- {
		if t := &r.route[i]; t.Within(move, near) && t.Gap(move)*mostDetour < between {
			return true
		}
		between += r.route[i].Length()
	}
	return false
}

func (c *Coordinator) publishReleases() {
	for _, r := range c.robots {
		if !r.releaseChanged {
			continue
		}
		r.releaseChanged = false
		release := Release{Robot: r.name}
		if !r.halted && !r.silent && !c.paused && !c.starting {
			release.Poses, release.SpeedLimits = r.releasedPoses(c.floor)
		}
		c.out.Releases = append(c.out.Releases, release)
	}
}

// ahead returns the moves that the robot has yet to drive, from where it is.
func (r *robot) ahead() []schedule.Task {
	moves, at := slices.Concat(r.behind, r.route[r.done:r.released]), r.pose.Point
	on := min(len(r.behind), len(moves)-1)
	for i := on - 1; i >= 0; i-- {
		if moves[i].DistanceTo(at) < moves[on].DistanceTo(at)-geom.Epsilon {
			on = i
		}
	}
	if moves = moves[max(on, 0):]; len(moves) > 0 {
		moves[0].From = moves[0].Nearest(at)
	}
	return moves
}

func (r *robot) releasedPoses(floor *occupancy.Floor) (poses []geom.Pose, limits []float64) {
	moves := r.ahead()
	if len(moves) == 0 && !r.served && r.stop == nil {
		return nil, nil
	}
	end, limited := geom.Pose{Point: r.base, Yaw: r.pose.Yaw}, false
	limits = []float64{0}
	for _, move := range moves {
		if end.Point = move.To; move.Length() > geom.Epsilon {
			end.Yaw = move.Heading()
			limit := floor.SpeedLimit(move.Segment, r.body.Limits.MaxSpeed)
			if r.eased > 0 && (limit == 0 || r.eased < limit) {
				limit = r.eased
			}
			poses, limits, limited = append(poses, geom.Pose{Point: move.From, Yaw: end.Yaw}), append(limits, limit), limited || limit > 0
		}
	}
	switch {
	case r.stop != nil && r.stop.halts() && r.stop.after == r.released:
		end.Yaw = *cmp.Or(r.stop.Yaw, &end.Yaw)
	case r.released < len(r.route):
		// A robot that has to wait turns to its next move meanwhile.
		end.Yaw = r.route[r.released].Heading()
	default:
		end.Yaw = *cmp.Or(r.finalYaw(), &end.Yaw)
	}
	if !limited {
		limits = nil
	}
	return append(poses, end), limits
}
