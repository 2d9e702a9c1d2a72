package fleet

import (
	"math"
	"slices"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/schedule"
)

// Release is what a robot may drive now, at any pace. It begins at or just
// behind the robot and never doubles back. The robot stops at the last pose and
// turns to its heading; with no pose it stops at once.
type Release struct {
	Robot string
	Poses []geom.Pose
}

// release gives each robot the moves it needs next, as far as they are safe.
func (c *Coordinator) release() {
	halted := c.haltedRobots()
	for _, r := range c.robots {
		r.waitsFor = ""
		if c.starting || c.paused || r.halted || r.late() {
			continue
		}
		for r.released < r.committed && r.distanceTo(r.released) < c.config.releaseDistance() {
			task := &r.route[r.released]
			if blocker := c.blocker(task, halted, func(other *robot) int { return other.done }); blocker != nil {
				r.waitsFor = blocker.name
				break
			}
			if c.doublesBack(r, task.Segment) || c.obstructed(task.Segment) {
				break
			}
			r.released++
			r.releaseChanged = true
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

// blocker returns a robot that a task must wait for, or nil. Another robot's
// moves count as made up to the number that made returns.
func (c *Coordinator) blocker(task *schedule.Task, halted []*robot, made func(*robot) int) *robot {
	for _, step := range task.After {
		if other := c.slots[step.Robot]; step.Index >= made(other) && !c.ignoreDependencies {
			return other
		}
	}
	for _, other := range halted {
		if task.Encroaches(geom.Stay(other.pose.Point), c.config.Floor.Spacing()) {
			return other
		}
	}
	return nil
}

// sharpTurn is the largest turn, in radians, that a release may contain.
const sharpTurn = 100 * math.Pi / 180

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
	return slices.ContainsFunc(r.route[r.done:last], func(t schedule.Task) bool { return t.Within(move, near) })
}

func (c *Coordinator) publishReleases() {
	for _, r := range c.robots {
		if !r.releaseChanged {
			continue
		}
		r.releaseChanged = false
		release := Release{Robot: r.name}
		if !r.halted && !r.silent && !c.paused && !c.starting {
			release.Poses = c.releasedPoses(r)
		}
		c.out.Releases = append(c.out.Releases, release)
	}
}

func (c *Coordinator) releasedPoses(r *robot) []geom.Pose {
	moves := r.stretch()
	// A move counts as finished a little early, and the robot still has to drive the rest.
	if rest := (geom.Segment{From: r.lastMove.Nearest(r.pose.Point), To: r.base}); r.lastMove.Length() > 0 && rest.Length() > geom.Epsilon {
		if len(moves) == 0 || rest.DistanceTo(r.pose.Point) < moves[0].DistanceTo(r.pose.Point)-geom.Epsilon {
			if moves = slices.Insert(moves, 0, rest); len(moves) > 1 {
				moves[1].From = r.base
			}
		}
	}
	if len(moves) == 0 && r.lastMove.Length() == 0 && !r.served {
		return nil
	}
	var poses []geom.Pose
	end := geom.Pose{Point: r.base, Yaw: r.pose.Yaw}
	for _, move := range moves {
		if end.Point = move.To; move.Length() > geom.Epsilon {
			end.Yaw = move.Heading()
			poses = append(poses, geom.Pose{Point: move.From, Yaw: end.Yaw})
		}
	}
	// A robot that has to wait turns to its next move meanwhile.
	if r.released < len(r.route) {
		end.Yaw = r.route[r.released].Heading()
	} else if yaw := r.finalYaw(); yaw != nil {
		end.Yaw = *yaw
	}
	return append(poses, end)
}
