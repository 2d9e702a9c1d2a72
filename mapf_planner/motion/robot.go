package motion

import (
	"cmp"
	"math"
	"sync"
	"sync/atomic"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/pace"
	"mapf_planner/mapf_planner/motion/internal/curve"
	"mapf_planner/mapf_planner/motion/internal/roadmap"
	"mapf_planner/mapf_planner/motion/internal/traffic"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/schedule"
)

// robot is a Robot with what is worked out about it, most of it on first use.
type robot struct {
	Robot
	driver traffic.Driver
	// base is its way with only the committed moves.
	base             *traffic.Way
	index, committed int
	// homeless is set if it yields and its place is another robot's goal.
	homeless bool
	// weight is what a second of its trip costs.
	weight  float64
	failure error
	shape   occupancy.Shape

	terrain               func() Terrain
	corners               func() *curve.Corners
	startLinks, goalLinks func() []roadmap.Link
	distances             atomic.Pointer[[]float32]
	// solo is the best way known with only fixed robots about.
	solo atomic.Pointer[traffic.Way]
}

// longTime is for how many seconds a robot with Holds is taken to stand. Others
// go round it if they can, and otherwise wait.
const longTime = 1000

func newRobot(p *Planner, index int, given Robot) *robot {
	r := &robot{Robot: given, index: index}
	r.driver.Limits, r.driver.Stopover = pace.Limits(given.Limits), (*pace.Stopover)(given.Stopover)
	r.driver.Start = pace.Start{Pose: geom.Pose{Point: given.Start, Yaw: given.Pose.Yaw}, Speed: given.Speed, FinalYaw: given.FinalYaw}
	for _, m := range p.problem.Committed {
		if m.Robot != index {
			continue
		}
		if r.committed++; r.committed == 1 {
			r.driver.Start.Pose.Point = m.Nearest(given.Pose.Point)
		}
	}
	until := traffic.Forever
	if given.Fixed == nil && len(given.Holds) > 0 {
		until, r.driver.Start.Time, r.Speed, r.driver.Start.Speed = longTime, longTime, 0, 0
	}
	for _, s := range given.Holds {
		r.driver.Kept = append(r.driver.Kept, traffic.Hold{Segment: s, To: until, Still: true})
	}
	r.shape = r.On(p.problem.Floor)
	r.terrain = sync.OnceValue(func() Terrain {
		floor := p.problem.Floor
		if r.Escape != nil {
			floor = floor.WithoutKeepOut()
		}
		terrain, _ := NewTerrain(floor, r.Body, p.problem.OnGrid).forTrip(r.Start, r.Goal)
		return terrain
	})
	r.corners = sync.OnceValue(func() *curve.Corners { return curve.NewCorners(r.driver.Limits.Finite(), traffic.Piece) })
	r.startLinks = sync.OnceValue(func() []roadmap.Link { return r.linksAfter(r.base) })
	r.goalLinks = sync.OnceValue(func() []roadmap.Link { return r.terrain().linksTo(r.Goal, r.FinalYaw) })
	return r
}

// maxTableBytes bounds the distance tables that are kept. Others are made again when needed.
const maxTableBytes = 256 << 20

// distancesToGoal returns how far each node of a robot's roadmap is from its goal.
func (p *Planner) distancesToGoal(r *robot) []float32 {
	if kept := r.distances.Load(); kept != nil {
		return *kept
	}
	distances := r.terrain().roadmap.Distances(r.goalLinks())
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.tableBytes += 4 * len(distances); p.tableBytes <= maxTableBytes {
		r.distances.Store(&distances)
	}
	return distances
}

// trailAfter returns the robot at the end of a way.
func (r *robot) trailAfter(w *traffic.Way) schedule.Trail {
	return schedule.Trail{Shape: r.shape, Pose: r.departFrom(w).Pose, TopSpeed: r.Limits.MaxSpeed}
}

func (r *robot) linksAfter(w *traffic.Way) []roadmap.Link {
	from := r.departFrom(w)
	return r.terrain().linksFrom(from.Point, &from.Yaw)
}

// canEnd is false for a way that leads to the goal, and leaves no room to turn there.
func (r *robot) canEnd(w *traffic.Way) bool {
	trail := r.trailAfter(w)
	return r.Footprint == nil || len(w.Planned()) == 0 || !r.atGoal(w) || trail.CanTurnTo(r.FinalYaw)
}

func (r *robot) atGoal(w *traffic.Way) bool { return w.End.Distance(r.Goal) <= geom.Epsilon }

func (r *robot) served(w *traffic.Way) bool { return r.Yields || r.atGoal(w) }

// idle robots have nowhere to go. They cost what they drive, whenever that is.
func (r *robot) idle() bool { return r.Yields && !r.Eager || r.atGoal(r.base) }

// These costs, in seconds, outweigh any driving.
const (
	unservedCost = 1e7
	strayCost    = 1e4
)

// cost is what the search makes small: the time of arrival, by its weight.
func (r *robot) cost(w *traffic.Way) float64 {
	if r.atGoal(w) && !r.idle() {
		return r.weight * w.Arrival
	}
	// Each metre away from its place is worth more than driving there and back.
	length := 3 * w.End.Distance(r.Goal)
	if !r.served(w) {
		length = 0
	}
	for _, m := range w.Planned() {
		length += m.Length()
	}
	cost := r.driver.Limits.Drive(length).Duration
	switch {
	case !r.served(w) && r.New:
		return cost + unservedCost
	case !r.served(w):
		return cost + 2*unservedCost
	case !r.atGoal(w) && !r.homeless, r.Escape != nil && r.atGoal(w):
		return cost + r.weight*strayCost
	}
	return cost
}

// departure is the state in which a search takes a robot over.
type departure struct {
	way *traffic.Way
	geom.Pose
	speed float64
	// time is when it is there, or would have been, had it set off at full speed.
	time float64
}

// departFrom returns the state at the end of a way that is to go on.
func (r *robot) departFrom(w *traffic.Way) departure {
	limits := r.driver.Limits.Finite()
	d := departure{way: w, Pose: geom.Pose{Point: w.End, Yaw: r.Pose.Yaw}, time: r.driver.Start.Time}
	if last := len(w.Moves) - 1; last >= 0 {
		d.Yaw, d.time = w.Moves[last].Heading(), w.Finishes[last]
		if last < w.Committed {
			runUp := r.driver.Start.Pose.Distance(w.End)
			d.speed = min(limits.MaxSpeed, math.Sqrt(r.Speed*r.Speed+2*limits.MaxAcceleration*runUp))
		}
	}
	if stop := r.Stopover; stop != nil && stop.After == len(w.Moves) {
		d.Yaw, d.speed, d.time = *cmp.Or(stop.Yaw, &d.Yaw), 0, r.base.Arrival
	} else if stop != nil && len(w.Moves) == w.Committed {
		d.speed = min(d.speed, math.Sqrt(2*limits.MaxAcceleration*w.Moves[stop.After].From.Distance(w.End)))
	}
	d.time += limits.Lag() * (1 - 2*d.speed/limits.MaxSpeed)
	return d
}
