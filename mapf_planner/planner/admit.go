package planner

import (
	"cmp"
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

func admit(request Request) *admitted {
	a := &admitted{ground: ground{given: request.Floor, motion: request.Motion}, failures: make([]error, len(request.Robots))}
	for _, r := range request.Robots {
		body := Body{Radius: cmp.Or(r.Body.Radius, request.Floor.Settings.RobotRadius), Limits: cmp.Or(r.Body.Limits, schedule.DefaultLimits())}
		a.ground.largest = max(a.ground.largest, body.Radius)
		a.robots = append(a.robots, motion.Robot{
			Name: r.Name, Body: body, Pose: r.Pose, Speed: r.Speed, Start: r.Start, Goal: r.Goal, FinalYaw: r.FinalYaw,
			Yields: r.Yields, New: r.New, Holds: r.Holds,
		})
	}
	for i, given := range request.Robots {
		r := &a.robots[i]
		if !given.Lost && !arrived(r) {
			a.failures[i] = a.checkGoal(i)
		}
		if given.Lost || a.failures[i] != nil {
			r.Goal, r.Yields = r.Start, true
		}
		if given.Lost {
			r.Fixed = fmt.Errorf("%s is in the way, and cannot be moved until it stands still and reports its pose", r.Name)
		} else if given.Pinned && arrived(r) {
			r.Fixed = fmt.Errorf("%s is in the way and is pinned: send it elsewhere, or let parked robots step aside", r.Name)
		}
	}
	return a
}

func arrived(r *motion.Robot) bool { return r.Start.Distance(r.Goal) <= geom.Epsilon }

func (a *admitted) checkGoal(i int) error {
	r := &a.robots[i]
	if err := a.ground.terrain(r.Radius).CheckTrip(r.Start, r.Goal); err != nil || r.Yields {
		return err
	}
	for j := range a.robots {
		if other := &a.robots[j]; (j < i || arrived(other)) && !other.Yields && j != i {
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

// ground is a floor as one fleet uses it.
type ground struct {
	given   *occupancy.Floor
	motion  string
	largest float64
}

func (s Settings) ground(floor *occupancy.Floor) ground {
	g := ground{given: floor, motion: s.Motion}
	for _, own := range s.Robots {
		g.largest = max(g.largest, own.Radius)
	}
	return g
}

// gridFloor has a grid that fits the largest robot.
func (g ground) gridFloor() *occupancy.Floor { return g.given.Fitting(g.largest) }

func (g ground) floor() *occupancy.Floor {
	if g.motion == Free {
		return g.given
	}
	return g.gridFloor()
}

func (g ground) terrain(radius float64) motion.Terrain {
	if g.motion == Free {
		return motion.OnFloor(g.given, radius)
	}
	return motion.OnGrid(g.gridFloor(), radius)
}

// Terrain returns where the named robot may drive.
func (s Settings) Terrain(floor *occupancy.Floor, name string) motion.Terrain {
	return s.ground(floor).terrain(s.Body(name).Radius)
}

// Prepare works out now what the first plan on a floor would otherwise have to.
func (s Settings) Prepare(floor *occupancy.Floor) {
	g := s.ground(floor)
	g.gridFloor()
	g.terrain(s.Floor.RobotRadius)
	for name := range s.Robots {
		g.terrain(s.Body(name).Radius)
	}
}
