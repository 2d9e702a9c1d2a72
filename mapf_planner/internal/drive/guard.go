package drive

import (
	"math"
	"slices"

	"mapf_planner/mapf_planner/geom"
)

// Law steers along a path, as Controller does.
type Law interface {
	SetPath(path []geom.Pose)
	Step(pose geom.Pose, dt float64) (command Command, lost bool)
	Stop()
}

// Guard wraps a Law, and withholds its commands from a robot whose pose does not
// follow them. Either its odometry has frozen, and it is driving blind, or its own
// safety stop holds it. A slight turn, which cannot take a disc off its floor,
// is tried now and then until the pose answers.
type Guard struct {
	Law    Law
	Limits Limits
	// Oblong makes a try as slight as can still be seen, as the robot may stand in a door.
	Oblong bool

	path []geom.Pose
	// recent holds the steps with a command, back to answerTime ago.
	recent []commanded
	// The pose has stayed at rest since the robot was there. By its commands it is now at reckoned.
	rest, reckoned geom.Pose

	held bool
	// The robot is held at heldAt. trying is the time since the last try ended, and side the sign of the next.
	heldAt       geom.Pose
	trying, side float64
}

type commanded struct {
	Command
	from geom.Pose
	dt   float64
}

// Times are in seconds, lengths in metres and angles in radians.
const (
	// A pose must show answerShare of what was commanded in answerTime. Noise can hide a small
	// motion, so the share shrinks below creep, and less than leastTurn is not judged.
	answerTime  = 1.0
	answerShare = 0.1
	creep       = 0.2
	leastTurn   = 0.1
	// While a pose stays within restWithin, commands may take the robot blindLeeway further from its path.
	restWithin  = 0.005
	blindLeeway = 0.04
	// A try comes after tryPause, and turns at tryRate for tryTime.
	tryPause = 1.5
	tryTime  = 0.8
	tryRate  = 0.4
	// A held robot goes on when its pose has changed by more than noise would.
	answeredDrive = 0.05
	answeredTurn  = 0.05
)

// SetPath replaces the path. A robot that is held stays so.
func (g *Guard) SetPath(path []geom.Pose) {
	g.path = path
	g.Law.SetPath(path)
}

// Stop tells the guard that the robot was commanded to stand.
func (g *Guard) Stop() {
	g.trying = 0
	g.Law.Stop()
}

// Held reports whether commands are being withheld.
func (g *Guard) Held() bool { return g.held }

// Step is the Law's. It must only be given poses whose stamps are fresh.
func (g *Guard) Step(pose geom.Pose, dt float64) (command Command, lost bool) {
	if g.held && (pose.Distance(g.heldAt.Point) > answeredDrive || math.Abs(geom.Turn(g.heldAt.Yaw, pose.Yaw)) > answeredTurn) {
		g.held, g.recent, g.rest, g.reckoned = false, g.recent[:0], pose, pose
	}
	command, lost = g.Law.Step(pose, dt)
	if !g.held && command != (Command{}) && (g.leavesPathBlind(pose, command, dt) || g.unanswered(commanded{command, pose, dt})) {
		g.held, g.heldAt, g.trying, g.side = true, pose, 0, 1
	}
	if !g.held {
		return command, lost
	}
	if g.Law.Stop(); command == (Command{}) {
		g.trying = 0
		return command, lost
	}
	return g.try(dt), lost
}

func (c Command) moved(from geom.Pose, dt float64) geom.Pose {
	turn := c.TurnRate * dt
	return geom.Pose{Point: from.Add(geom.Point{X: c.Speed * dt}.Rotate(from.Yaw + turn/2)), Yaw: from.Yaw + turn}
}

// leavesPathBlind catches a pose that freezes just before a corner or the path's end, where answerTime is too long.
func (g *Guard) leavesPathBlind(pose geom.Pose, command Command, dt float64) bool {
	if pose.Distance(g.rest.Point) > restWithin || math.Abs(geom.Turn(g.rest.Yaw, pose.Yaw)) > answeredTurn/5 {
		g.rest, g.reckoned = pose, pose
	}
	g.reckoned = command.moved(g.reckoned, dt)
	return len(g.path) > 0 && g.offPath(g.reckoned.Point) > g.offPath(pose.Point)+blindLeeway
}

func (g *Guard) offPath(p geom.Point) float64 {
	gap := p.Distance(g.path[0].Point)
	for i := 1; i < len(g.path); i++ {
		gap = min(gap, geom.Segment{From: g.path[i-1].Point, To: g.path[i].Point}.DistanceTo(p))
	}
	return gap
}

// unanswered notes a step, and reports whether the pose has stood still through the commands of the last answerTime.
func (g *Guard) unanswered(now commanded) bool {
	g.recent = append(g.recent, now)
	var span, drive, turn float64
	first := len(g.recent)
	for first > 0 && span < answerTime {
		first--
		step := g.recent[first]
		span, drive, turn = span+step.dt, drive+step.Speed*step.dt, turn+step.TurnRate*step.dt
	}
	if g.recent = slices.Delete(g.recent, 0, first); span < answerTime {
		return false
	}
	// One jump of a localiser can cancel a slow robot's progress, so that is also measured without its longest step.
	var jump geom.Segment
	for i := 1; i < len(g.recent); i++ {
		if step := (geom.Segment{From: g.recent[i-1].from.Point, To: g.recent[i].from.Point}); step.Length() > jump.Length() {
			jump = step
		}
	}
	start := g.recent[0].from
	driven := max(start.Distance(now.from.Point), start.Add(jump.To.Sub(jump.From)).Distance(now.from.Point))
	turned := math.Abs(geom.Turn(start.Yaw, now.from.Yaw))
	drive = math.Abs(drive)
	// A motion that has only just been commanded need not show yet.
	if !slices.ContainsFunc(g.recent, func(step commanded) bool { return step.Speed == 0 }) {
		return driven < answerShare*drive*min(drive/creep, 1)
	}
	throughout := !slices.ContainsFunc(g.recent, func(step commanded) bool { return step.Speed != 0 || step.TurnRate*turn <= 0 })
	return throughout && math.Abs(turn) >= leastTurn && turned < answerShare*math.Abs(turn)
}

// try turns to each side in turn, so that a blind robot's heading does not wander.
func (g *Guard) try(dt float64) Command {
	g.trying += dt
	t := g.trying - tryPause
	if t >= tryTime {
		g.trying, g.side = 0, -g.side
	}
	rate := min(tryRate, g.Limits.MaxTurnRate, g.Limits.MaxTurnAcceleration*min(t, tryTime-t))
	if g.Oblong {
		rate = min(rate, 1.6*answeredTurn/tryTime)
	}
	if rate <= 0 {
		return Command{}
	}
	return Command{TurnRate: g.side * rate}
}
