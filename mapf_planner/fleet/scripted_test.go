package fleet_test

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"mapf_planner/mapf_planner/fleet"
	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/lab/testmap"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/planner"
)

// drawn returns a map with one pixel per cell, and in returns a cell's centre on it.
func drawn(rows ...string) *occupancy.Map { return testmap.Draw(0.54, rows...) }
func in(x, y float64) geom.Point          { return at(0.54*(x+0.5), 0.54*(y+0.5)) }

func hall() *occupancy.Map { return testmap.Empty(100, 50, 0.1) }

func twoRooms() *occupancy.Map { return drawn("...#...", ".......", "...#...") }

func TestHeadOnInACorridorWithOneBay(t *testing.T) {
	w := newWorld(t, testConfig(), drawn("######.##", "........."), in(0, 0), in(8, 0))
	w.bodies[1].speed /= 3
	w.send(0, in(8, 0))
	w.send(1, in(0, 0))
	w.finish(3 * time.Minute)
}

func TestAParkedRobotLeavesADoorwayAndReturns(t *testing.T) {
	w := newWorld(t, testConfig(), twoRooms(), in(0, 1), in(3, 1))
	w.send(0, in(6, 1))
	w.finish(time.Minute)
	if parked := w.bodies[1]; parked.driven == 0 || parked.pose.Distance(in(3, 1)) > 1e-6 {
		t.Errorf("it drove %g m and is at %v", parked.driven, parked.pose)
	}
}

func TestAPinnedRobotStaysAndIsNamed(t *testing.T) {
	config := testConfig()
	config.PinParked = true
	w := newWorld(t, config, twoRooms(), in(0, 1), in(3, 1))
	w.send(0, in(6, 1))
	w.waitFor(10*time.Second, 0, fleet.Blocked)
	if reason := w.status.Robots[0].Reason; !strings.Contains(reason, "r1 is in the way and is pinned") || w.bodies[1].driven > 0 {
		t.Errorf("the reason is %q, and the pinned robot drove %g m", reason, w.bodies[1].driven)
	}
	w.send(1, in(6, 2))
	w.finish(2 * time.Minute)
}

func TestFourRobotsSwapRoundABlock(t *testing.T) {
	ring := []geom.Point{in(0, 0), in(1, 0), in(1, 1), in(0, 1)}
	for shift := 1; shift < 4; shift++ {
		w := newWorld(t, testConfig(), drawn("....", "....", "...."), ring...)
		for i := range ring {
			w.send(i, ring[(i+shift)%4])
		}
		w.finish(2 * time.Minute)
	}
}

func TestRobotsThatStartCloserThanACell(t *testing.T) {
	for angle := 0.0; angle < math.Pi; angle += 0.2 {
		w := newWorld(t, testConfig(), hall(), at(5, 2.5), at(5, 2.5).Add(at(0.45, 0).Rotate(angle)))
		w.send(0, at(9, 2.5))
		w.send(1, at(1, 2.5))
		w.finish(2 * time.Minute)
	}
}

func TestTwoGoalsInOneCell(t *testing.T) {
	config := testConfig()
	config.Floor.CellSize = 1
	w := newWorld(t, config, hall(), at(1, 1), at(1, 4))
	centre := w.floor.Centre(w.floor.Grid.At(6, 2))
	w.send(0, centre.Sub(at(0.3, 0.3)))
	w.send(1, centre.Add(at(0.3, 0.3)))
	w.finish(2 * time.Minute)

	// Goals that would make the robots overlap cannot both be served.
	w.must(w.SetGoal("r1", planner.Goal{Point: centre}))
	w.run(2 * time.Second)
	if s := w.status.Robots[1]; !strings.Contains(s.Refusal, "goal of r0") || s.State != fleet.Arrived {
		t.Errorf("the status is %+v", s)
	}
}

func TestAnUnhinderedRobotNeverBrakes(t *testing.T) {
	w := newWorld(t, testConfig(), hall(), at(0.5, 1), at(0.5, 4))
	w.messageDelay, w.jobDelay = 300*time.Millisecond, 500*time.Millisecond
	w.send(0, at(9.5, 1))
	w.runUntil(5*time.Second, "it to be on the grid", func() bool { return w.bodies[0].pose.X > 0.6 })
	for i := 0; w.bodies[0].pose.X < 9; i++ {
		if i%20 == 0 {
			w.send(1, at(3+float64(i%40)/5, 4))
		}
		if w.step(); len(w.bodies[0].path) == 0 {
			w.fail("it ran out of released path")
		}
	}
}

func TestABurstOfGoalsMergesAndAStreamStarvesNoOne(t *testing.T) {
	w := newWorld(t, testConfig(), hall(), at(1, 1), at(1, 2.5), at(1, 4))
	w.run(2 * time.Second)
	before := w.jobs
	for i := range w.bodies {
		w.send(i, at(8, 1+1.5*float64(i)))
	}
	if w.step(); w.jobs != before+1 {
		t.Errorf("three goals took %d jobs", w.jobs-before)
	}
	w.jobDelay = time.Second
	w.runUntil(2*time.Minute, "r0 to arrive under a stream of goals", func() bool {
		w.send(2, at(2+6*w.rng.Float64(), 4.3))
		return w.state(0) == fleet.Arrived
	})
}

func TestOthersGoRoundALateRobotWhichThenRejoins(t *testing.T) {
	for _, state := range []fleet.State{fleet.Stalled, fleet.Silent} {
		w := newWorld(t, testConfig(), hall(), at(2, 2.5), at(9, 2.5))
		w.send(0, at(7, 2.5))
		w.run(5 * time.Second)
		if late := w.bodies[0]; state == fleet.Stalled {
			late.heldUntil = time.Hour
		} else {
			w.breakSource(late, dead, time.Hour)
		}
		w.waitFor(10*time.Second, 0, state)
		w.send(1, at(0.5, 2.5))
		w.waitFor(time.Minute, 1, fleet.Arrived)
		w.bodies[0].heldUntil, w.bodies[0].source.until = 0, 0
		w.finish(time.Minute)
	}
}

func TestARobotOffItsPathIsStoppedAndPlannedAgain(t *testing.T) {
	w := newWorld(t, testConfig(), hall(), at(1, 2))
	w.send(0, at(9, 2))
	w.run(5 * time.Second)
	w.bodies[0].pose.Y += 1
	w.waitFor(time.Second, 0, fleet.Stopped)
	if len(w.released["r0"]) > 0 {
		t.Error("its release stands")
	}
	w.finish(time.Minute)
}

func TestANewObstacleWithdrawsTheRelease(t *testing.T) {
	w := newWorld(t, testConfig(), hall(), at(1, 2))
	w.send(0, at(9, 2))
	w.run(5 * time.Second)
	ahead := w.released["r0"][len(w.released["r0"])-1]
	w.changeMap(func(m *occupancy.Map) { testmap.Fill(m, int(10*ahead.X), 0, 2, 35, occupancy.Occupied) })
	if w.step(); len(w.released["r0"]) > 0 {
		t.Error("its release stands")
	}
	w.runUntil(2*time.Minute, "it to arrive", func() bool {
		if testmap.Clearance(w.floor.Map, w.bodies[0].pose.Point, 1) < 0.22-1e-6 {
			w.fail("it hit the obstacle")
		}
		return w.state(0) == fleet.Arrived
	})
}

func TestAGoalThatCannotBeServedLeavesThePlanRunning(t *testing.T) {
	w := newWorld(t, testConfig(), drawn("............", "############", "....########"), in(0, 2), in(0, 0), in(3, 0))
	w.send(0, in(11, 2))
	w.run(3 * time.Second)
	w.send(1, in(3, 0))
	w.send(2, in(0, 0))
	w.waitFor(time.Minute, 0, fleet.Arrived)
	if !slices.ContainsFunc(w.status.Robots, func(r fleet.RobotStatus) bool {
		return r.State == fleet.Blocked && strings.Contains(r.Reason, "cannot get past")
	}) {
		w.fail("no status says why")
	}
}

func TestStampsAreRenewedAfterADelay(t *testing.T) {
	w := newWorld(t, testConfig(), hall(), at(1, 2))
	w.send(0, at(9, 2))
	w.run(3 * time.Second)
	arrival := func() float64 {
		path := w.timetable.Paths[0].Waypoints
		return w.timetable.Start.Seconds() + path[len(path)-1].Time
	}
	before, number := arrival(), w.timetable.Number
	w.bodies[0].heldUntil = w.now + 4*time.Second
	w.run(5 * time.Second)
	if delay := arrival() - before; delay < 2 || delay > 6 || w.timetable.Number != number {
		t.Errorf("plan %d arrives %.1f s after plan %d", w.timetable.Number, delay, number)
	}
}

func TestPauseAndCancel(t *testing.T) {
	w := newWorld(t, testConfig(), hall(), at(1, 1), at(1, 4))
	w.send(0, at(9, 1))
	w.send(1, at(9, 4))
	w.run(5 * time.Second)
	w.Pause()
	w.run(time.Second)
	driven := w.bodies[0].driven
	if w.run(time.Minute); w.bodies[0].driven != driven || w.state(0) != fleet.Paused {
		w.fail("it is not paused")
	}
	w.must(w.Cancel("r1"))
	w.bodies[1].goal = nil
	w.Resume()
	if w.finish(time.Minute); w.bodies[1].pose.X > 5 {
		t.Errorf("the cancelled robot drove on to %v", w.bodies[1].pose)
	}
}

func TestRobotsJoinAndLeave(t *testing.T) {
	w := newWorld(t, testConfig(), hall(), at(1, 2.5))
	w.send(0, at(9, 2.5))
	w.run(3 * time.Second)
	w.addBody(at(6, 2.5))
	w.must(w.SetRobots(w.names()))
	w.send(1, at(1, 2.5))
	w.finish(time.Minute)
	w.must(w.SetRobots([]string{"r0"}))
	w.step()
	w.bodies = w.bodies[:1]
	w.send(0, at(1, 2.5))
	w.finish(time.Minute)
}

func TestTheClockMayJumpOrStop(t *testing.T) {
	w := newWorld(t, testConfig(), twoRooms(), in(0, 1), in(6, 1))
	w.send(0, in(6, 1))
	w.send(1, in(0, 1))
	w.run(2 * time.Second)
	for _, jump := range []time.Duration{time.Hour, -2 * time.Hour, 0} {
		w.clockOffset, w.clockStopped = w.clockOffset+jump, jump == 0
		for range 20 {
			if w.step(); w.state(0) == fleet.Silent || w.state(0) == fleet.Stalled {
				w.fail("a jump of %v was blamed on a robot", jump)
			}
		}
	}
	w.clockStopped = false
	w.finish(2 * time.Minute)
}

func TestARestartWhileRobotsDrive(t *testing.T) {
	for after := time.Second; after < 12*time.Second; after += time.Second {
		w := newWorld(t, testConfig(), twoRooms(), in(0, 1), in(6, 1))
		w.messageDelay = 300 * time.Millisecond
		w.send(0, in(6, 1))
		w.send(1, in(0, 1))
		w.run(after)
		w.restart()
		w.finish(2 * time.Minute)
	}
}

func TestASlowRobotIsNotStalledOnItsSecondGoal(t *testing.T) {
	w := newWorld(t, testConfig(), twoRooms(), in(0, 1))
	w.bodies[0].speed = 0.05
	for _, goal := range []geom.Point{w.floor.Centre(1), w.floor.Centre(0)} {
		w.send(0, goal)
		w.runUntil(time.Minute, "it to arrive", func() bool {
			if w.state(0) == fleet.Stalled {
				w.fail("it counts as stalled while it drives")
			}
			return w.state(0) == fleet.Arrived
		})
	}
}

// closed returns a keep-out mask of the hall with a rectangle of pixels closed.
func closed(x, y, width, height int) occupancy.Rules {
	mask := hall()
	testmap.Fill(mask, x, y, width, height, occupancy.Occupied)
	return occupancy.Rules{KeepOut: mask}
}

func TestAClosedZoneIsLeftAndAvoidedAndStopsNoOneElse(t *testing.T) {
	for _, motion := range []string{planner.Free, planner.Grid} {
		config := testConfig()
		config.Motion = motion
		w := newWorld(t, config, hall(), at(1, 1), at(5.6, 2), at(1, 4.5))
		w.send(0, at(9, 1))
		w.send(2, at(9, 4.5))
		w.run(5 * time.Second)
		w.setRules(closed(40, 0, 20, 30))
		w.runUntil(2*time.Minute, "both to arrive", func() bool {
			if p := w.bodies[0].pose; p.X > 3.79 && p.X < 6.21 && p.Y < 3 || w.state(2) == fleet.Stopped {
				w.fail("r0 is in the zone, or r2 was stopped")
			}
			return w.state(0) == fleet.Arrived && w.state(2) == fleet.Arrived
		})
		if caught := w.bodies[1]; caught.pose.X < 6.22 || motion == planner.Free && caught.driven > 1 {
			w.fail("the robot that was caught drove %.2f m", caught.driven)
		}
		w.must(w.SetGoal("r0", planner.Goal{Point: at(5, 1)}))
		if w.run(time.Second); !strings.Contains(w.status.Robots[0].Refusal, "keep-out zone") {
			w.fail("a goal in the zone is not refused for it")
		}
		w.setRules(occupancy.Rules{})
		w.send(0, at(5, 1))
		w.finish(time.Minute)
	}
}

func TestANewSpeedMaskReachesARobotThatDrives(t *testing.T) {
	w := newWorld(t, testConfig(), hall(), at(1, 2))
	w.send(0, at(9, 2))
	w.run(5 * time.Second)
	w.setRules(occupancy.Rules{Speed: closed(0, 0, 100, 50).KeepOut, SpeedScale: occupancy.SpeedScale{Type: occupancy.Absolute, Multiplier: 0.001}})
	if w.step(); len(w.limits["r0"]) < 2 || w.limits["r0"][1] != 0.1 {
		w.fail("its limits are %v", w.limits["r0"])
	}
}
