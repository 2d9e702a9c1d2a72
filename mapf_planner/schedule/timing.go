package schedule

import (
	"cmp"
	"math"
	"slices"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/base/queue"
	"mapf_planner/mapf_planner/internal/pace"
)

// Waypoint says when to be at a pose. Between two waypoints, place and heading
// change evenly, to within a centimetre.
type Waypoint struct {
	geom.Pose
	// Time is in seconds from the start of the timetable.
	Time float64
}

// Progress is how far a robot has got.
type Progress struct {
	// Done is the number of its moves that are finished.
	Done int
	// Pose lies on its next move, or at the end of the last.
	Pose geom.Pose
	// FinalYaw, if not nil, is the heading to turn to at the end.
	FinalYaw *float64
	// Speed is how fast it drives now, and Delay how many seconds it will stand first.
	Speed, Delay float64
	// Limits, if not zero, are its own.
	Limits Limits
	// Stopover, if not nil, counts its moves from Done on.
	Stopover *Stopover
}

// Stopover is a stop on the way: after so many moves a robot turns to Yaw, if that is not nil, and stands for Dwell seconds.
type Stopover struct {
	After int
	Yaw   *float64
	Dwell float64
}

// Timetable is the earliest way through a schedule.
type Timetable struct {
	Paths [][]Waypoint
	// Finish holds the time at which each move of each robot ends; zero for those that are done.
	Finish [][]float64
	// Claim holds the time from which the robot can no longer stop short of the move.
	Claim [][]float64
}

// Time returns the earliest timetable in which no robot exceeds its limits, and
// each can always stop before a move whose dependencies are unfinished.
func (s *Schedule) Time(progress []Progress, limits Limits) Timetable {
	count := len(s.Routes)
	t := Timetable{make([][]Waypoint, count), make([][]float64, count), make([][]float64, count)}
	f := forecast{Schedule: s, runners: make([]runner, count)}
	for robot, route := range s.Routes {
		p := progress[robot]
		course := pace.NewCourse(pace.Limits(cmp.Or(p.Limits, limits)), len(route)-p.Done, (*pace.Stopover)(p.Stopover), func(i int) (geom.Segment, float64) {
			return route[p.Done+i].Segment, route[p.Done+i].SpeedLimit
		})
		t.Paths[robot] = append(make([]Waypoint, 0, len(course.Pieces)+16), Waypoint{Pose: p.Pose})
		trace := func(pose geom.Pose, time float64) { t.Paths[robot] = extend(t.Paths[robot], Waypoint{pose, time}) }
		trace(p.Pose, p.Delay)
		start := pace.Start{Pose: p.Pose, Speed: p.Speed, Time: p.Delay, FinalYaw: p.FinalYaw}
		f.runners[robot] = runner{Run: pace.NewRun(course, start, trace), skipped: p.Done}
	}
	f.run()
	for robot, r := range f.runners {
		t.Finish[robot] = append(make([]float64, r.skipped, len(s.Routes[robot])), r.Finishes...)
		t.Claim[robot] = append(make([]float64, r.skipped, len(s.Routes[robot])), r.Claims...)
	}
	return t
}

// instant is the least time between two waypoints, so that stamps strictly rise.
const instant = 1e-6

// extend adds a waypoint. It takes the place of one that is at the same time or in the middle of a wait.
func extend(path []Waypoint, w Waypoint) []Waypoint {
	last := len(path) - 1
	switch {
	case last > 0 && (w.Time < path[last].Time+instant || w.Pose == path[last].Pose && w.Pose == path[last-1].Pose):
		return append(path[:last], w)
	case w.Time < instant && w.Pose == path[0].Pose:
		return path
	}
	return append(path, Waypoint{w.Pose, max(w.Time, instant)})
}

// forecast drives all robots, event by event.
type forecast struct {
	*Schedule
	runners []runner
	events  queue.Queue[int]
}

type runner struct {
	*pace.Run
	// skipped counts the moves that were done before the run.
	skipped int
	// due is the time of its next event; others in the queue are out of date.
	due float64
	// awaits is the move that keeps its next one shut, and waiters the robots that await one of its own.
	awaits  Step
	waiters []int
}

func (f *forecast) run() {
	for robot := range f.runners {
		f.open(robot, 0)
	}
	for f.events.Len() > 0 {
		now := math.Float64frombits(f.events.LowestRank())
		if robot := f.events.Pop(); f.runners[robot].due == now {
			f.advance(robot, now, f.runners[robot].Open)
		}
	}
}

// advance brings a robot up to now, opens moves to it, and wakes those that waited for it.
func (f *forecast) advance(robot int, now float64, open int) {
	r := &f.runners[robot]
	r.Advance(now)
	r.Open = open
	if r.due = r.Next(); !math.IsInf(r.due, 1) {
		f.events.Push(math.Float64bits(r.due), robot)
	}
	for {
		i := slices.IndexFunc(r.waiters, func(other int) bool { return f.done(f.runners[other].awaits) })
		if i < 0 {
			return
		}
		other := r.waiters[i]
		r.waiters = slices.Delete(r.waiters, i, i+1)
		f.open(other, now)
	}
}

func (f *forecast) done(step Step) bool {
	r := &f.runners[step.Robot]
	return step.Index < r.skipped+r.Done
}

// open lets a robot drive all moves whose dependencies are finished.
func (f *forecast) open(robot int, now float64) {
	r := &f.runners[robot]
	open := r.Open
	for ; open < len(r.Pieces); open++ {
		after := f.Routes[robot][r.skipped+open].After
		if i := slices.IndexFunc(after, func(step Step) bool { return !f.done(step) }); i >= 0 {
			r.awaits = after[i]
			f.runners[after[i].Robot].waiters = append(f.runners[after[i].Robot].waiters, robot)
			break
		}
	}
	if open > r.Open {
		f.advance(robot, now, open)
	}
}
