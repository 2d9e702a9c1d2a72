package dispatch_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
	"time"

	"mapf_planner/mapf_planner/dispatch"
	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/lab/testmap"
	"mapf_planner/mapf_planner/internal/pace"
	"mapf_planner/mapf_planner/internal/sim/scatter"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/planner"
)

var (
	shiftLength   = flag.Duration("shift", 15*time.Minute, "simulated length of a shift")
	shiftRobots   = flag.Int("robots", 12, "robots in a shift")
	shiftStations = flag.Int("stations", 4, "stations in a shift, up to 40")
	shiftSeed     = flag.Uint64("seed", 0, "seed of a shift")
	shiftFaults   = flag.Bool("faults", true, "whether a shift has stalls, lost messages and restarts")
)

const shiftDwell = 10 * time.Second

// shift is a warehouse of 40 x 24 m in which every robot always has work at stations that all share.
type shift struct {
	*world
	stations []planner.Goal
	// trips holds the least seconds between each two stations.
	trips [][]float64
	// Per robot: the task that it is sent until the dispatcher has it, and when it last made a stop.
	unconfirmed []*dispatch.Task
	lastStop    []time.Duration

	tasks, done, goals, restarts int
	longestGap                   time.Duration
}

func newShift(t testing.TB, robots, stations int, seed uint64) *shift {
	m := testmap.Empty(400, 240, 0.1)
	for i := range 12 {
		testmap.Fill(m, 55+i%3*105, 50+i/3*42, 80, 14, occupancy.Occupied)
	}
	config, rng := testConfig(), rand.New(rand.NewPCG(seed, 3))
	config.Robots = map[string]planner.Body{}
	for i := 0; i < robots; i += 10 {
		config.Robots[fmt.Sprint("r", i)] = planner.Body{Priority: 1}
	}
	starts := scatter.Places(testmap.Must(occupancy.NewFloor(m, config.Floor))(t), rng)[:robots]
	s := &shift{world: newWorld(t, config, m, starts...), unconfirmed: make([]*dispatch.Task, robots), lastStop: make([]time.Duration, robots)}
	s.rng = rng
	// Stations face the two long walls.
	for i := range stations {
		yaw := math.Pi * (float64(i%2) - 0.5)
		s.stations = append(s.stations, planner.Goal{Point: at(40*(float64(i/2)+0.5)/float64((stations+1)/2), 0.6+22.8*float64(i%2)), Yaw: &yaw})
	}
	for i, from := range s.stations {
		s.trips = append(s.trips, make([]float64, stations))
		for j, to := range s.stations {
			trip := []planner.Trip{{Name: "r1", Start: geom.Pose{Point: from.Point}, Goal: &to}}
			s.trips[i][j] = config.TimeBound(s.floor, trip, &planner.Plan{Failures: []error{nil}})
		}
	}
	return s
}

// limit returns the goals an hour that cannot be beaten on average: with each robot alone on its shortest ways,
// or each station handed over in the time that one robot takes to drive its own spacing from rest to rest.
func (s *shift) limit() float64 {
	trip, count := 0.0, float64(len(s.stations))
	for _, row := range s.trips {
		for _, seconds := range row {
			trip += seconds / count / (count - 1)
		}
	}
	handOver := pace.Limits(s.config.Limits).Drive(s.config.Floor.Spacing()).Duration
	return 3600 * min(float64(len(s.robots))/(trip+shiftDwell.Seconds()), count/(handOver+shiftDwell.Seconds()))
}

// giveWork sends a robot to between one and eight stations.
func (s *shift) giveWork(robot int) {
	task, last := dispatch.Task{ID: fmt.Sprint(s.tasks)}, s.robots[robot].Pose.Point
	for count := 1 + s.rng.IntN(8); len(task.Stops) < count; {
		if station := s.stations[s.rng.IntN(len(s.stations))]; station.Distance(last) > 0.5 {
			task.Stops, last = append(task.Stops, dispatch.Stop{Goal: station, Dwell: shiftDwell}), station.Point
		}
	}
	s.robots[robot].owe(task.Stops...)
	s.tasks, s.unconfirmed[robot] = s.tasks+1, &task
}

func (s *shift) disturb() {
	s.messageDelay, s.poseLoss = 200*time.Millisecond, 0.2
	r, fleetSize := s.robots[s.rng.IntN(len(s.robots))], time.Duration(len(s.robots))
	switch {
	case s.every(30 * time.Minute / fleetSize):
		r.heldUntil = s.after(40 * time.Second)
	case s.every(time.Hour / fleetSize):
		r.muteUntil = s.after(15 * time.Second)
	case s.every(min(*shiftLength/4, 20*time.Minute)):
		s.restarts++
		s.restart(s.after(5*time.Second) - s.now)
	}
}

// keepBooks holds the dispatcher's word against what the robots were seen to do, and hands out new work.
func (s *shift) keepBooks() {
	for _, v := range s.visits {
		s.goals, s.longestGap, s.lastStop[v.robot] = s.goals+1, max(s.longestGap, v.at-s.lastStop[v.robot]), v.at
	}
	for _, ending := range s.endings {
		robot := slices.Index(s.robots, s.byName[ending.Robot])
		if ending.Outcome != dispatch.Done || len(s.robots[robot].owed) > 0 {
			s.fail("%s's task ended with %d stops left: %v", ending.Robot, len(s.robots[robot].owed), ending.Why)
		}
		s.done++
		s.giveWork(robot)
	}
	s.visits, s.endings = s.visits[:0], s.endings[:0]
	// No robot goes first twice, so a wait is bounded by the size of the fleet.
	starved := 5*time.Minute + time.Duration(len(s.robots))*2*shiftDwell
	for i, r := range s.robots {
		if s.now-s.lastStop[i] > starved {
			s.fail("%s has made no stop for %v", r.name, starved)
		}
		if task := s.unconfirmed[i]; task != nil && slices.ContainsFunc(s.progress, func(p dispatch.Progress) bool { return p.ID == task.ID }) {
			s.unconfirmed[i] = nil
		} else if task != nil && s.now >= s.downUntil && s.rng.Float64() >= s.poseLoss {
			s.must(s.Assign(r.name, *task))
		}
	}
}

func liveMiB() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc) / (1 << 20)
}

func TestAShiftHasNoContactNoLostOrStarvedGoalAndAFlatHeap(t *testing.T) {
	s := newShift(t, *shiftRobots, *shiftStations, *shiftSeed)
	for robot := range s.robots {
		s.giveWork(robot)
	}
	const parts = 8
	var heaps []float64
	for part := range time.Duration(parts) {
		for s.now < *shiftLength*(part+1)/parts {
			if *shiftFaults {
				s.disturb()
			}
			s.step()
			s.keepBooks()
		}
		heaps = append(heaps, liveMiB())
		t.Logf("%v: %d goals, heap %.1f MiB, mean wait %v", s.now, s.goals, heaps[part], s.Figures().MeanWait.Round(time.Second))
	}
	rate := float64(s.goals) / s.now.Hours()
	t.Logf("%.0f goals an hour, %.2f of the limit of %.0f; %d tasks done, %d restarts, longest time between a robot's stops %v, least gap %.3f m",
		rate, rate/s.limit(), s.limit(), s.done, s.restarts, s.longestGap, s.closest)
	if first, last := slices.Max(heaps[:parts/2]), slices.Min(heaps[parts-2:]); last > 1.2*first+1 {
		t.Errorf("the heap grew from %.1f to %.1f MiB", first, last)
	}
	if rate < 0.4*s.limit() {
		t.Error("that is far from the limit")
	}
}
