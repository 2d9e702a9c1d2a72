package fleet

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/planner"
)

// request is a goal that has been neither accepted nor refused.
type request struct {
	planner.Goal
	serial int
	// checkedAt is when it was first found to be on another robot's goal.
	checkedAt *time.Duration
}

// swapGrace is how long a goal that lies on another robot's goal waits for that
// robot to get a new one. Goals that swap places may come as separate messages.
const swapGrace = 500 * time.Millisecond

// SetGoal sends a robot to a goal in the map's frame. The goal is kept until
// there is a floor and a pose to judge it by. If it is refused, the Status says
// why and the robot keeps the goal it had. The error is for an unknown name.
func (c *Coordinator) SetGoal(name string, goal planner.Goal) error {
	r, err := c.find(name)
	if err != nil {
		return err
	}
	if !geom.Finite(goal.X, goal.Y) || goal.Yaw != nil && !geom.Finite(*goal.Yaw) {
		c.refuse(r, errors.New("the goal has NaN or an infinity in it: give finite numbers"))
		return nil
	}
	if r.request == nil || !sameGoal(r.request.Goal, goal) {
		c.goalSerial++
		r.request = &request{Goal: goal, serial: c.goalSerial}
	}
	return nil
}

func sameGoal(a, b planner.Goal) bool {
	return a.Point == b.Point && (a.Yaw == b.Yaw || a.Yaw != nil && b.Yaw != nil && *a.Yaw == *b.Yaw)
}

// RefuseGoal records that the host could not make a goal of a message.
func (c *Coordinator) RefuseGoal(name string, why error) error {
	r, err := c.find(name)
	if err == nil {
		c.refuse(r, why)
	}
	return err
}

func (c *Coordinator) refuse(r *robot, why error) {
	r.refusal = why.Error()
	c.warn("the goal of %s is refused: %v", r.name, why)
}

// Withdraw drops a goal that is neither accepted nor refused yet.
func (c *Coordinator) Withdraw(name string) {
	if r := c.byName[name]; r != nil {
		r.request = nil
	}
}

// Cancel drops a robot's goal. It drives what is committed and parks there.
func (c *Coordinator) Cancel(name string) error {
	r, err := c.find(name)
	if err != nil {
		return err
	}
	if r.goal != nil && !r.finished() {
		c.replan()
	}
	if r.goal != nil {
		r.home = nil
	}
	r.errand = errand{home: r.home, settled: r.settled}
	c.endStopover(r)
	return nil
}

// admitGoals accepts or refuses the requests. They are judged together, so that
// robots can take over each other's goals.
func (c *Coordinator) admitGoals() {
	var asking []*robot
	for _, r := range c.robots {
		if r.request == nil || !r.located {
			continue
		}
		goal := r.request.Point
		if err := c.config.Terrain(c.floor, r.name).CheckTrip(r.origin(), goal); err != nil {
			if r.request = nil; r.body.On(c.floor.WithoutKeepOut()).CheckEnds(goal, goal) == nil {
				err = couldWait(err)
			}
			c.refuse(r, err)
		} else {
			asking = append(asking, r)
		}
	}
	// Of two requests for one place the later one gives way, so it is looked at first.
	slices.SortFunc(asking, func(a, b *robot) int { return b.request.serial - a.request.serial })
	for i := 0; i < len(asking); i++ {
		r := asking[i]
		if err := c.clash(r, asking); err != nil {
			c.postpone(r, err)
			// Its old goal stands, which may clash with a request already passed.
			asking, i = slices.Delete(asking, i, i+1), -1
		}
	}
	for _, r := range asking {
		c.accept(r)
	}
}

// clash returns an error if r asks for a place that another robot has or is about to get.
func (c *Coordinator) clash(r *robot, asking []*robot) error {
	for _, other := range c.robots {
		goal := other.goal
		if other != r && other.request != nil && slices.Contains(asking, other) {
			goal = &other.request.Goal
		}
		if other != r && goal != nil {
			if err := c.config.CheckApart(r.name, r.request.Point, other.name, goal.Point); err != nil {
				return err
			}
		}
	}
	return nil
}

func (c *Coordinator) postpone(r *robot, why error) {
	if r.request.checkedAt == nil {
		now := c.now
		r.request.checkedAt = &now
	}
	if c.now-*r.request.checkedAt >= swapGrace {
		r.request = nil
		c.refuse(r, couldWait(why))
	}
}

func couldWait(why error) error { return fmt.Errorf("%w; with queue_goals it would wait", why) }

func (c *Coordinator) accept(r *robot) {
	goal := r.request.Goal
	r.request, r.refusal = nil, ""
	// Some senders repeat a goal for as long as it stands.
	if r.goal == nil || !sameGoal(*r.goal, goal) {
		c.endStopover(r)
		c.pursue(r, goal)
	}
}

func (c *Coordinator) pursue(r *robot, goal planner.Goal) {
	r.errand = errand{goal: &goal, request: r.request, refusal: r.refusal}
	c.tasked = true
	c.replan()
}
