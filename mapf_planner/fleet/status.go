package fleet

import (
	"fmt"
	"slices"
	"strings"

	"mapf_planner/mapf_planner/planner"
)

// State is what a robot is doing.
type State string

// The states of a robot.
const (
	// Unlocated: it has sent no pose yet.
	Unlocated State = "no_pose"
	// Absent: it has sent no pose for AbsentAfter, and counts as off the floor.
	Absent State = "absent"
	// Idle: it has no goal.
	Idle State = "idle"
	// Refused: it has no goal, because its last one was refused.
	Refused State = "refused"
	// Planning: its goal is not planned yet.
	Planning State = "planning"
	// Blocked: its goal could not be planned, and will be tried again.
	Blocked State = "blocked"
	// Driving: it has a released path ahead.
	Driving State = "driving"
	// Waiting: it is at the end of its released path.
	Waiting State = "waiting"
	// Arrived: it is at its goal.
	Arrived State = "arrived"
	// Paused: the fleet is paused before the robot's route ends.
	Paused State = "paused"
	// Stalled: it may drive but does not.
	Stalled State = "stalled"
	// Silent: its poses have stopped, so it is told to stop.
	Silent State = "silent"
	// Stopped: its release was withdrawn, and it rejoins once it stands still.
	Stopped State = "stopped"
)

// Status is the state of the fleet.
type Status struct {
	// WaitingFor names what keeps the whole fleet from driving, or is empty.
	WaitingFor string
	Paused     bool
	Robots     []RobotStatus
}

// RobotStatus is the state of one robot.
type RobotStatus struct {
	Name  string
	State State
	// Goal is the accepted goal, or nil. It must not be changed.
	Goal *planner.Goal
	// WaitsFor names the robot that keeps this one's release from growing.
	WaitsFor string
	// Reason explains the states Absent, Refused, Blocked, Stalled, Silent and Stopped.
	Reason string
	// Refusal says why the last goal sent was refused, until another is accepted.
	Refusal string
}

func (c *Coordinator) publishStatus() {
	status := Status{WaitingFor: c.waitingFor(), Paused: c.paused, Robots: make([]RobotStatus, len(c.robots))}
	for i, r := range c.robots {
		state, reason := c.stateOf(r)
		status.Robots[i] = RobotStatus{r.name, state, r.goal, "", reason, r.refusal}
		if r.waitsFor != nil {
			status.Robots[i].WaitsFor = r.waitsFor.name
		}
	}
	if c.status.Robots == nil || status.WaitingFor != c.status.WaitingFor || status.Paused != c.status.Paused || !slices.Equal(status.Robots, c.status.Robots) {
		c.status, c.out.Status = status, &status
	}
}

func (c *Coordinator) waitingFor() string {
	var missing, unlocated, restless []string
	if c.floor == nil {
		missing = append(missing, "a map")
	}
	for _, r := range c.robots {
		switch {
		case !c.starting || r.seenStanding || r.absent:
		case !r.located || r.silent:
			unlocated = append(unlocated, r.name)
		default:
			restless = append(restless, r.name)
		}
	}
	if len(unlocated) > 0 {
		missing = append(missing, "a pose of "+shortList(unlocated))
	}
	if len(missing) == 0 && len(restless) > 0 {
		return shortList(restless) + " to be seen standing still"
	}
	return strings.Join(missing, " and ")
}

func shortList(names []string) string {
	const most = 10
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}

func (c *Coordinator) stateOf(r *robot) (State, string) {
	switch {
	case r.absent:
		return Absent, "it was never seen, and counts as off the floor until it reports a pose"
	case !r.located:
		return Unlocated, ""
	case r.silent:
		return Silent, "its poses have stopped: check its driver and the network"
	case r.halted && r.haltReason != "":
		return Stopped, r.haltReason
	case r.failure != nil:
		return Blocked, r.failure.Error()
	case r.request != nil || r.goal != nil && !r.served:
		return Planning, ""
	case r.stalled:
		return Stalled, fmt.Sprintf("it does not drive its released path: check its safety stop, that its pose follows its motion, and that its follower comes within %g m of the last pose", c.config.arrival())
	case c.paused && !r.finished():
		return Paused, ""
	case r.done < r.released || r.finished() && r.served && !r.reached:
		return Driving, ""
	case !r.finished():
		return Waiting, ""
	case r.reached:
		return Arrived, ""
	case r.refusal != "":
		return Refused, r.refusal
	}
	return Idle, ""
}
