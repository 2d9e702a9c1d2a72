package dispatch_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"mapf_planner/mapf_planner/dispatch"
	"mapf_planner/mapf_planner/fleet"
	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/lab/testmap"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/planner"
)

func hall() *occupancy.Map { return testmap.Empty(120, 80, 0.1) }

// twoRooms has a wall at x = 6, with a door from y = 3.5 to 4.5.
func twoRooms() *occupancy.Map {
	m := hall()
	testmap.Fill(m, 59, 0, 2, 80, occupancy.Occupied)
	testmap.Fill(m, 59, 35, 2, 10, occupancy.Free)
	return m
}

var station = at(10, 4)

func row(count int) (places []geom.Point) {
	for i := range count {
		places = append(places, at(1+float64(i*3%count), 1+float64(i)))
	}
	return places
}

func eachMotion(t *testing.T, test func(*testing.T, dispatch.Config)) {
	for _, motion := range []string{planner.Free, planner.Grid} {
		config := testConfig()
		config.Motion = motion
		t.Run(motion, func(t *testing.T) { test(t, config) })
	}
}

func withPriorities(config dispatch.Config, robots ...int) dispatch.Config {
	config.Robots = map[string]planner.Body{}
	for _, i := range robots {
		config.Robots[fmt.Sprint("r", i)] = planner.Body{Priority: 5}
	}
	return config
}

// queueUp has r0 dwell at the station while the others are sent there, last robot first.
func queueUp(t *testing.T, config dispatch.Config, m *occupancy.Map) *world {
	w := newWorld(t, config, m, append([]geom.Point{station}, row(5)...)...)
	w.assign(0, stop(station, 40))
	w.waitFor(10*time.Second, 0, dispatch.Dwelling)
	for i := 5; i > 0; i-- {
		w.send(i, station)
		w.run(time.Second)
	}
	return w
}

func TestAQueueIsServedInTheOrderOfAsking(t *testing.T) {
	eachMotion(t, func(t *testing.T, config dispatch.Config) {
		w := queueUp(t, config, twoRooms())
		w.send(4, station)
		w.run(time.Second)
		w.wantReason(4, "number 2 in the queue")
		if f := w.Figures(); len(f.Queues) != 1 || !slices.Equal(f.Queues[0].Robots, []string{"r5", "r4", "r3", "r2", "r1"}) || w.state(1) != dispatch.Queued {
			w.fail("the figures are %+v", f)
		}
		w.finish(5 * time.Minute)
		w.wantOrder(station, 0, 5, 4, 3, 2, 1)
		if f := w.Figures(); f.Goals != 6 || math.Abs(f.GoalsPerHour*w.now.Hours()-6) > 0.1 || f.MeanWait < 10*time.Second {
			w.fail("the figures are %+v", f)
		}
	})
}

func TestAHigherPriorityGoesFirstInAQueue(t *testing.T) {
	w := queueUp(t, withPriorities(testConfig(), 1, 3), hall())
	w.finish(5 * time.Minute)
	w.wantOrder(station, 0, 3, 1, 5, 4, 2)
}

func TestNoRobotGoesFirstTwice(t *testing.T) {
	w := newWorld(t, withPriorities(testConfig(), 0, 1, 2), hall(), at(9, 2), at(9, 6), at(11, 6), at(8, 4))
	for i := range 3 {
		w.assignTask(i, dispatch.Task{Stops: []dispatch.Stop{stop(station, 15), stop(w.robots[i].Pose.Point, 0)}, Repeats: dispatch.Forever})
	}
	w.run(5 * time.Second)
	w.send(3, station)
	w.runUntil(2*time.Minute, "the low priority's turn", func() bool { return len(w.robots[3].owed) == 0 })
	if before := slices.DeleteFunc(w.visits, func(v visit) bool { return v.place != station }); len(before) > 7 {
		w.fail("%v", before)
	}
}

func TestAHigherPriorityGoesFirstAtACrossing(t *testing.T) {
	m := testmap.Empty(140, 140, 0.1)
	testmap.Paint(m, occupancy.Occupied, func(p geom.Point) bool { return math.Abs(p.X-7) > 0.5 && math.Abs(p.Y-7) > 0.5 })
	eachMotion(t, func(t *testing.T, config dispatch.Config) {
		for urgent := range 2 {
			// The other robot is sent first, and is nearer.
			starts, goals := []geom.Point{at(1, 7), at(1, 7)}, []geom.Point{at(13, 7), at(7, 13)}
			starts[1-urgent].X += 0.2
			starts[1].X, starts[1].Y = starts[1].Y, starts[1].X
			w := newWorld(t, withPriorities(config, urgent), m, starts...)
			w.robots[1].Pose.Yaw = math.Pi / 2
			w.run(2 * time.Second)
			w.send(1-urgent, goals[1-urgent])
			w.run(3 * tick)
			w.send(urgent, goals[urgent])
			crosses := func(i int) bool { return w.robots[i].Pose.Distance(at(7, 7)) < 0.4 }
			if w.runUntil(time.Minute, "a robot to cross", func() bool { return crosses(0) || crosses(1) }); !crosses(urgent) {
				w.fail("r%d has the priority", urgent)
			}
			w.finish(time.Minute)
		}
	})
}

func TestRingsOfRobotsTakeEachOthersPlaces(t *testing.T) {
	for _, pinned := range []bool{false, true} {
		for _, size := range []int{2, 3, 6} {
			var ring []geom.Point
			for i := range size {
				ring = append(ring, at(6, 4).Add(at(0.4*float64(size), 0).Rotate(2*math.Pi*float64(i)/float64(size))))
			}
			config := testConfig()
			config.PinParked = pinned
			w := newWorld(t, config, hall(), ring...)
			for shift := range 3 {
				for i := range ring {
					w.send(i, ring[(i+shift)%size])
					w.run(2 * time.Second)
				}
				w.finish(2 * time.Minute)
			}
		}
	}
}

func TestWaitingRobotsAreNearTheStationAndLeaveTheDoorFree(t *testing.T) {
	eachMotion(t, func(t *testing.T, config dispatch.Config) {
		byTheDoor := at(7, 5.2)
		w := newWorld(t, config, twoRooms(), append(row(5), at(11, 1))...)
		for i := range 5 {
			w.assign(i, stop(byTheDoor, 1000))
		}
		w.run(90 * time.Second)
		var before []geom.Pose
		for i, r := range w.robots[:5] {
			if before = append(before, r.Pose); r.Pose.Distance(byTheDoor) > 4 {
				w.fail("r%d waits far off", i)
			}
		}
		w.send(5, at(1, 4))
		w.waitFor(2*time.Minute, 5, fleet.Arrived)
		for i, pose := range before {
			if w.robots[i].Pose.Distance(pose.Point) > 0.01 {
				w.fail("r%d had to step aside", i)
			}
		}
	})
}

func TestAStationAtTheEndOfADeadEndIsServedFromOutside(t *testing.T) {
	m := hall()
	testmap.Paint(m, occupancy.Occupied, func(p geom.Point) bool { return p.X > 6.5 && math.Abs(p.Y-4) > 0.4 })
	w := queueUp(t, testConfig(), m)
	w.run(20 * time.Second)
	if i := slices.IndexFunc(w.robots[1:], func(r *robot) bool { return r.Pose.X > 6.5 }); i >= 0 {
		w.fail("r%d waits in the dead end", i+1)
	}
	w.finish(10 * time.Minute)
	w.wantOrder(station, 0, 5, 4, 3, 2, 1)
}

func TestARobotWithNothingToDoMakesWayUnlessItIsPinned(t *testing.T) {
	for _, pinned := range []bool{false, true} {
		config := testConfig()
		config.PinParked = pinned
		w := newWorld(t, config, hall(), at(9, 4), at(2, 4))
		w.send(0, station)
		w.waitFor(10*time.Second, 0, fleet.Arrived)
		w.send(1, station)
		w.run(40 * time.Second)
		if got, want := []fleet.State{w.state(0), w.state(1)}, map[bool][]fleet.State{
			false: {fleet.Idle, fleet.Arrived}, true: {fleet.Arrived, dispatch.Queued},
		}[pinned]; !slices.Equal(got, want) {
			w.fail("pinned is %t", pinned)
		}
	}
}

func TestAGoalWaitsForADoorAndLetsOthersGoMeanwhile(t *testing.T) {
	w := newWorld(t, testConfig(), twoRooms(), at(2, 4), at(11, 1))
	w.setPixel(occupancy.Occupied, 59)
	w.send(0, station)
	w.waitFor(time.Second, 0, fleet.Blocked)
	w.wantReason(0, "unreachable")
	w.send(1, station)
	w.waitFor(20*time.Second, 1, fleet.Arrived)
	w.setPixel(occupancy.Free, 59)
	w.finish(time.Minute)
	// Something stands on a known station.
	w.send(0, at(8, 4))
	w.finish(time.Minute)
	w.setPixel(occupancy.Occupied, 100)
	w.send(1, station)
	w.waitFor(time.Second, 1, fleet.Blocked)
	w.setPixel(occupancy.Free, 100)
	w.finish(time.Minute)
}

func TestWhatCanNeverBeServedIsRefusedAndTheRunningTaskGoesOn(t *testing.T) {
	w, good := newWorld(t, testConfig(), twoRooms(), at(2, 4)), stop(at(3, 3), 0)
	w.assign(0, stop(station, 0))
	w.run(3 * time.Second)
	for part, task := range map[string]dispatch.Task{
		"stop 2: the goal (6.00, 1.00) is inside a wall": {Stops: []dispatch.Stop{good, stop(at(6, 1), 0)}},
		"off the map":  {Stops: []dispatch.Stop{stop(at(60, 1), 0)}},
		"NaN":          {Stops: []dispatch.Stop{stop(at(math.NaN(), 1), 0)}},
		"0 stops":      {},
		"1001 stops":   {Stops: make([]dispatch.Stop, 1001)},
		"index 1":      {Stops: []dispatch.Stop{good}, First: 1},
		"the dwell is": {Stops: []dispatch.Stop{stop(good.Point, -1)}},
		"one place":    {Stops: []dispatch.Stop{good, good}, Repeats: dispatch.Forever},
	} {
		task.ID, w.endings = part, nil
		w.must(w.Assign("r0", task))
		w.step()
		if w.wantReason(0, part); len(w.endings) != 1 || w.endings[0].ID != part || w.endings[0].Outcome != dispatch.Refused {
			w.fail("the endings are %+v", w.endings)
		}
	}
	w.finish(time.Minute)
}

func TestByDefaultATakenStationIsRefusedWithTheRemedy(t *testing.T) {
	config := testConfig()
	config.QueueGoals = false
	w := newWorld(t, config, hall(), at(8, 4), at(2, 4))
	w.send(0, station)
	w.assign(1, stop(at(4, 1), 1), stop(at(1, 1), 0))
	w.run(3 * time.Second)
	w.must(w.SetGoal("r1", planner.Goal{Point: station}))
	w.run(time.Second)
	w.wantReason(1, "queue_goals")
	w.finish(time.Minute)
	w.assign(1, stop(station, 0))
	w.finish(time.Minute)
	w.wantOrder(station, 0, 1)
}

func TestEachTaskEndsOnceWithItsOutcome(t *testing.T) {
	w := newWorld(t, testConfig(), hall(), at(2, 4))
	for _, id := range []string{"replaced", "cancelled", "left"} {
		w.must(w.Assign("r0", dispatch.Task{ID: id, Stops: []dispatch.Stop{stop(station, 0)}}))
		w.run(2 * time.Second)
		if w.CancelTask("r0", "cancelled"); id == "cancelled" {
			w.assignTask(0, dispatch.Task{ID: "done", Stops: []dispatch.Stop{stop(at(2, 2), 0)}})
			w.finish(time.Minute)
		}
	}
	w.must(w.SetRobots(nil))
	w.endings = append(w.endings, w.Tick(w.now).Endings...)
	var got []string
	for _, e := range w.endings {
		got = append(got, fmt.Sprint(e.ID, e.Outcome))
	}
	if want := []string{"replaced2", "cancelled3", "done0", "left3"}; !slices.Equal(got, want) {
		t.Errorf("%v, not %v", got, want)
	}
}

func TestASequenceBeginsWhereItIsToldAndRepeats(t *testing.T) {
	eachMotion(t, func(t *testing.T, config dispatch.Config) {
		w, yaw := newWorld(t, config, hall(), at(2, 4)), -2.0
		stops := []dispatch.Stop{stop(at(3, 2), 0), {Goal: planner.Goal{Point: at(5, 2), Yaw: &yaw}}, stop(at(5, 5), 3), stop(at(5, 5), 12)}
		w.assignTask(0, dispatch.Task{Stops: stops, First: 2, Repeats: 2})
		if w.finish(5 * time.Minute); w.Figures().Goals != 10 || len(w.endings) != 1 {
			w.fail("%+v", w.Figures())
		}
	})
}

func TestTheNextLegIsPlannedBeforeTheStopAndItsStampsHaveTheDwell(t *testing.T) {
	for _, dwell := range []float64{0, 4} {
		w := newWorld(t, testConfig(), hall(), at(1, 4))
		w.assign(0, stop(at(5, 4), dwell), stop(station, 0))
		var last time.Duration
		w.runUntil(time.Minute, "a path to the second stop", func() bool {
			if w.timetable == nil {
				return false
			}
			path := w.timetable.Paths[0].Waypoints
			last = w.timetable.Start + time.Duration(path[len(path)-1].Time*float64(time.Second))
			return path[len(path)-1].Point == station
		})
		if w.robots[0].Pose.X > 4.2 {
			w.fail("it is all but at the first stop")
		}
		if w.finish(time.Minute); (w.now-last).Abs() > time.Second || dwell == 0 && w.robots[0].Stops > 1 {
			w.fail("it was due at %v, and stopped %d times", last, w.robots[0].Stops)
		}
	}
}

func TestADwellingRobotDoesNotStepAside(t *testing.T) {
	eachMotion(t, func(t *testing.T, config dispatch.Config) {
		w := newWorld(t, config, twoRooms(), at(5, 4), at(1, 4))
		w.assign(0, stop(at(6, 4), 40))
		w.waitFor(20*time.Second, 0, dispatch.Dwelling)
		w.send(1, station)
		w.finish(2 * time.Minute)
		if w.visits[0].robot != 0 || w.visits[0].at > time.Minute {
			w.fail("%v", w.visits)
		}
	})
}

func TestARobotThatIsPushedOffItsWayStillMakesTheStop(t *testing.T) {
	w := newWorld(t, testConfig(), hall(), at(1, 4))
	w.assign(0, stop(at(5, 4), 2), stop(station, 0))
	w.runUntil(time.Minute, "it to be near", func() bool { return w.robots[0].Pose.X > 4.3 })
	w.robots[0].Pose.Point = at(5, 6)
	w.finish(time.Minute)
}

func TestARobotThatDoesNotGetOnLetsTheNextGoFirst(t *testing.T) {
	w := newWorld(t, testConfig(), hall(), at(1, 1), at(1, 7))
	w.robots[0].heldUntil = 2 * time.Minute
	w.send(0, station)
	w.send(1, station)
	w.finish(3 * time.Minute)
	w.wantOrder(station, 1, 0)
}

func TestAGapIsUsedOnlyIfNobodyIsDelayedAndOrderNeedNotBeKept(t *testing.T) {
	for _, c := range []struct {
		keep  bool
		dwell float64
		first int
	}{{true, 1, 0}, {false, 1, 1}, {false, 30, 0}} {
		config := testConfig()
		config.KeepOrder = c.keep
		w := newWorld(t, config, hall(), at(0.5, 0.5), at(9, 4))
		w.send(0, station)
		w.assign(1, stop(station, c.dwell), stop(at(11, 7), 0))
		w.finish(3 * time.Minute)
		w.wantOrder(station, c.first, 1-c.first)
	}
}

func TestTheForecastCountsTheWayAndTheQueue(t *testing.T) {
	w := newWorld(t, testConfig(), twoRooms(), at(5, 1), at(11, 1))
	w.assign(0, stop(at(7, 1), 60))
	w.send(1, at(7, 1))
	w.run(2 * time.Second)
	distance, left := w.Forecast("r0")
	_, queued := w.Forecast("r1")
	began := w.now
	w.waitFor(time.Minute, 0, dispatch.Dwelling)
	if distance < 6 || distance > 7.5 || (w.now-began-left).Abs() > 2*time.Second {
		w.fail("it was to drive %g m in %v", distance, left)
	}
	if w.finish(2 * time.Minute); (w.now - began - queued).Abs() > 8*time.Second {
		w.fail("the next was due after %v", queued)
	}
}

func TestRestartsAtAnyMomentKeepTheQueueAndThePause(t *testing.T) {
	for seed := range 4 {
		w := queueUp(t, withPriorities(testConfig(), 2), twoRooms())
		w.Pause()
		w.step()
		w.restart(time.Second)
		if w.run(5 * time.Second); !w.status.Paused {
			w.fail("the pause is lost")
		}
		w.Resume()
		for w.step(); len(w.progress) > 0 && w.now < 10*time.Minute; w.run(3 * time.Second) {
			w.restart(time.Duration(seed) * time.Second)
			w.run(w.after(20*time.Second) - w.now + time.Duration(seed+1)*time.Second)
		}
		w.finish(time.Second)
		w.wantOrder(station, 0, 2, 5, 4, 3, 1)
	}
}

func TestARestartRepeatsLittleOfADwellAndNoTaskThatIsOver(t *testing.T) {
	w := newWorld(t, testConfig(), hall(), station)
	task := dispatch.Task{ID: "standing", Stops: []dispatch.Stop{stop(station, 100), stop(at(8, 4), 0)}}
	for _, state := range []fleet.State{dispatch.Dwelling, fleet.Arrived, fleet.Arrived} {
		w.must(w.AssignOnce("r0", task))
		if w.run(65 * time.Second); w.state(0) != state {
			w.fail("it is not %s", state)
		}
		w.restart(0)
	}
	w.robots[0].Pose.Point = at(2, 2)
	w.restart(0)
	if w.run(10 * time.Second); w.state(0) != fleet.Idle || len(w.endings) != 1 {
		w.fail("it was carried off its goal while the planner was down")
	}
}

func TestADisownedSnapshotLeavesNothingBehind(t *testing.T) {
	w := queueUp(t, testConfig(), hall())
	w.Pause()
	w.step()
	w.restart(0)
	w.send(1, at(1, 7))
	w.Disown(errors.New("it is of another map"))
	if w.run(3 * time.Second); len(w.progress) != 1 || w.status.Paused {
		w.fail("%+v", w.progress)
	}
}

func TestAnAbsentRobotHoldsNobodyAndJoinsWhenItAppears(t *testing.T) {
	config := testConfig()
	config.AbsentAfter = 3 * time.Second
	w := newWorld(t, config, hall(), at(2, 4), at(1, 7))
	w.robots[1].muteUntil = 40 * time.Second
	w.send(1, station)
	w.send(0, station)
	w.waitFor(30*time.Second, 0, fleet.Arrived)
	w.wantReason(1, "never seen")
	w.finish(2 * time.Minute)
	w.wantOrder(station, 0, 1)
}

func TestARobotSeenBeforeARestartIsNotAbsent(t *testing.T) {
	config := testConfig()
	config.AbsentAfter = 3 * time.Second
	for _, parked := range []bool{true, false} {
		w := newWorld(t, config, hall(), at(2, 4), at(6, 4))
		if !parked {
			w.send(1, at(6, 7))
		}
		w.run(2 * time.Second)
		w.robots[1].muteUntil = time.Hour
		w.restart(0)
		w.send(0, station)
		w.run(40 * time.Second)
		if parked != (w.state(0) == fleet.Arrived) || parked != (w.status.WaitingFor == "") {
			w.fail("parked is %t", parked)
		}
	}
}

func TestAStreamOfHigherPrioritiesDoesNotKeepARobotFromADoor(t *testing.T) {
	m := hall()
	testmap.Paint(m, occupancy.Occupied, func(p geom.Point) bool { return math.Abs(p.X-6) < 3.5 && math.Abs(p.Y-4) > 0.4 })
	w := newWorld(t, withPriorities(testConfig(), 0, 1, 2, 3, 4, 5), m, at(1, 1), at(11, 2), at(1, 3), at(11, 4), at(1, 5), at(11, 6), at(1, 7))
	for i, r := range w.robots[:6] {
		w.assignTask(i, dispatch.Task{Stops: []dispatch.Stop{stop(at(12-r.Pose.X, r.Pose.Y), 0), stop(r.Pose.Point, 0)}, Repeats: dispatch.Forever})
	}
	for leg := range 3 {
		w.send(6, at(11.5-11*float64(leg%2), 7.5))
		w.waitFor(2*time.Minute, 6, fleet.Arrived)
	}
}
