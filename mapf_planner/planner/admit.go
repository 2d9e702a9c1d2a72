package planner

import (
	"cmp"
	"errors"
	"fmt"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/motion"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/schedule"
)

// admitted is a request's robots without the goals that no search could serve.
type admitted struct {
	ground   ground
	robots   []motion.Robot
	failures []error
}

func describe(request Request) *admitted {
	a := &admitted{ground: ground{given: request.Floor, motion: request.Motion}, failures: make([]error, len(request.Robots))}
	for _, r := range request.Robots {
		body := Settings{Floor: request.Floor.Settings, Limits: cmp.Or(r.Body.Limits, schedule.DefaultLimits())}.complete(r.Body)
		a.ground.largest = max(a.ground.largest, body.Radius)
		a.robots = append(a.robots, motion.Robot{
			Name: r.Name, Body: body, Pose: r.Pose, Speed: r.Speed, Start: r.Start, Goal: r.Goal, FinalYaw: r.FinalYaw,
			Yields: r.Yields, Eager: r.Eager, New: r.New, Holds: r.Holds, Stopover: r.Stopover,
		})
	}
	return a
}

// admit parks the robots whose goals fail, and fixes those that must not move.
func (a *admitted) admit(request Request) {
	// The second stage finds out for itself if a goal that was being served no longer can be.
	underway := make([]bool, len(a.robots))
	for _, m := range request.Running {
		underway[m.Robot] = !a.robots[m.Robot].New && m.To == a.robots[m.Robot].Goal
	}
	for i, given := range request.Robots {
		r := &a.robots[i]
		if !given.Lost {
			a.failures[i] = a.checkGoal(i, startPose(request, i), underway[i])
		}
		if given.Lost || a.failures[i] != nil {
			r.Goal, r.Yields, r.FinalYaw = r.Start, true, nil
		}
		r.Fixed = whyFixed(given, arrived(r))
	}
}

func whyFixed(r Robot, parked bool) error {
	if r.Lost {
		return fmt.Errorf("%s is in the way, and cannot be moved until it stands still and reports its pose", r.Name)
	}
	if r.Pinned && parked {
		return fmt.Errorf("%s is in the way and is pinned: send it elsewhere, or let parked robots step aside", r.Name)
	}
	return nil
}

// startPose returns a robot's pose after the committed moves.
func startPose(request Request, robot int) geom.Pose {
	r := &request.Robots[robot]
	pose, moves := geom.Pose{Point: r.Start, Yaw: r.Pose.Yaw}, 0
	for i := range request.Committed {
		if m := &request.Committed[i]; m.Robot == robot {
			pose, moves = geom.Pose{Point: m.To, Yaw: m.Heading()}, moves+1
		}
	}
	if stop := r.Stopover; stop != nil && stop.After == moves && stop.Yaw != nil {
		pose.Yaw = *stop.Yaw
	}
	return pose
}

func arrived(r *motion.Robot) bool { return r.Start.Distance(r.Goal) <= geom.Epsilon }

func (a *admitted) checkGoal(i int, start geom.Pose, underway bool) error {
	r := &a.robots[i]
	trail := schedule.Trail{Shape: r.On(a.ground.given), Pose: start}
	switch {
	case arrived(r) && trail.CanTurnTo(r.FinalYaw):
		return nil
	case arrived(r):
		return errors.New("the footprint has no room to turn to the goal's heading: send it elsewhere first, or leave the heading free")
	case trail.Shape.Caught(start):
		return errors.New("the robot is in a keep-out zone and has no way out: move those that are in its way, or open the zone")
	case !underway:
		if err := a.ground.terrain(r.Body).CheckTrip(r.Start, r.Goal); err != nil {
			return err
		}
	}
	for j := range a.robots {
		if other := &a.robots[j]; (j < i || arrived(other)) && !other.Yields && !r.Yields && j != i {
			if err := checkApart(r.Goal, other.Goal, other.Name, r.Radius+other.Radius+a.ground.given.Settings.SafetyMargin); err != nil {
				return err
			}
		}
	}
	return nil
}

// CheckApart returns an error if a goal is too close to the named robot's goal, for robots of one size.
func CheckApart(goal, other geom.Point, otherName string, s occupancy.Settings) error {
	return checkApart(goal, other, otherName, s.Spacing())
}

// CheckApart returns an error if the goals of two robots are too close.
func (s Settings) CheckApart(name string, goal geom.Point, otherName string, other geom.Point) error {
	return checkApart(goal, other, otherName, s.Spacing(name, otherName))
}

func checkApart(goal, other geom.Point, otherName string, spacing float64) error {
	if gap := goal.Distance(other); gap < spacing-geom.Epsilon {
		return fmt.Errorf("the goal %v is on the goal of %s, %.2f m from it: keep goals %.3g m apart", goal, otherName, gap, spacing)
	}
	return nil
}
