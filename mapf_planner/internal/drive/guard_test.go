package drive_test

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/drive"
	"mapf_planner/mapf_planner/internal/sim/kinematic"
)

// guarded is a robot under a Guard. sense makes what it reports of its measured pose.
type guarded struct {
	*kinematic.Robot
	guard drive.Guard
	sense func(geom.Pose) geom.Pose
}

func newGuarded(seed uint64, limits drive.Limits, faults kinematic.Faults, path ...geom.Pose) *guarded {
	g := &guarded{Robot: kinematic.New(geom.Pose{}, faults, rand.New(rand.NewPCG(seed, 0))), sense: func(p geom.Pose) geom.Pose { return p }}
	g.guard = drive.Guard{Law: &drive.Controller{Limits: limits}, Limits: limits}
	g.guard.SetPath(path)
	return g
}

// run returns when the last forward command came, and how far the robot was told to turn in all.
func (g *guarded) run(duration time.Duration) (lastForward time.Duration, turned float64) {
	const step = 50 * time.Millisecond
	for now := step; now <= duration; now += step {
		command, _ := g.guard.Step(g.sense(g.Measure()), step.Seconds())
		if turned += math.Abs(command.TurnRate) * step.Seconds(); command.Speed != 0 {
			lastForward = now
		}
		g.Command(command)
		g.Advance(step)
	}
	return lastForward, turned
}

func TestAFrozenPoseStopsTheRobotOnItsPathUntilItThaws(t *testing.T) {
	fast := drive.DefaultLimits()
	fast.MaxSpeed = 1.5
	for _, limits := range []drive.Limits{drive.DefaultLimits(), fast} {
		for after := time.Duration(0); after < 15*time.Second; after += 150 * time.Millisecond {
			g := newGuarded(0, limits, kinematic.Faults{}, geom.Pose{}, geom.At(2, 0, 0), geom.At(2, 1, 3))
			g.run(after)
			frozen, working := g.Pose, g.sense
			g.sense = func(geom.Pose) geom.Pose { return frozen }
			forward, _ := g.run(time.Minute)
			off := min(geom.Segment{To: geom.Point{X: 2}}.DistanceTo(g.Pose.Point), geom.Segment{From: geom.Point{X: 2}, To: geom.Point{X: 2, Y: 1}}.DistanceTo(g.Pose.Point))
			if forward > 1100*time.Millisecond || off > 0.05 {
				t.Fatalf("frozen after %v at %g m/s: it drove for %v and is %.3f m off its path", after, limits.MaxSpeed, forward, off)
			}
			g.sense = working
			if g.run(30 * time.Second); g.Pose.Distance(geom.Point{X: 2, Y: 1}) > 0.04 {
				t.Fatalf("frozen after %v at %g m/s: it ends at %+v", after, limits.MaxSpeed, g.Pose)
			}
		}
	}
}

func TestARobotHeldByItsSafetyStopIsTriedAndGoesOn(t *testing.T) {
	for seed := range uint64(20) {
		path := []geom.Pose{{}, geom.At(3, 0, 0)}
		g := newGuarded(seed, drive.DefaultLimits(), kinematic.Faults{PoseNoise: 0.003, SpeedSpread: 0.7}, path...)
		g.run(2 * time.Second)
		g.Held = true
		g.run(1500 * time.Millisecond)
		g.guard.SetPath(path)
		if forward, turned := g.run(20 * time.Second); forward > 0 || turned == 0 || turned > 3 {
			t.Fatalf("seed %d: while held it was driven until %v, and turned by %g", seed, forward, turned)
		}
		g.guard.SetPath(nil)
		if _, turned := g.run(10 * time.Second); turned > 0 {
			t.Fatalf("seed %d: it is turned without a path", seed)
		}
		g.Held = false
		g.guard.SetPath(path)
		if g.run(time.Minute); g.Pose.Distance(path[1].Point) > 0.04 {
			t.Fatalf("seed %d: it ends at %+v", seed, g.Pose)
		}
	}
}

func TestASlowLateRobotWithAJumpyPoseIsNotHeld(t *testing.T) {
	for seed := range uint64(200) {
		faults := kinematic.Faults{CommandDelay: 100 * time.Millisecond, PoseNoise: 0.002, SpeedSpread: 0.75}
		g := newGuarded(seed, drive.DefaultLimits(), faults, geom.Pose{}, geom.At(0, 1, 0), geom.At(0.1, 1, 0), geom.At(1, 2, 3))
		rng, jump := rand.New(rand.NewPCG(seed, 1)), geom.Point{}
		g.sense = func(p geom.Pose) geom.Pose {
			if g.guard.Held() {
				t.Fatalf("seed %d: it is held at %+v", seed, g.Pose)
			}
			return geom.Pose{Point: p.Add(jump), Yaw: p.Yaw}
		}
		for range 60 {
			jump = geom.Point{X: 0.02 * rng.Float64()}.Rotate(7 * rng.Float64())
			g.run(time.Second)
		}
	}
}
