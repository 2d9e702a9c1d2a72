// Package motion plans ways in metres and seconds: at any heading, with rounded
// corners, for robots of their own sizes and limits.
//
// A Planner always holds a safe plan, at first one in which nobody moves. It
// takes better ones that it is offered, serves the goals that those leave out,
// and then replans a few robots at a time against the rest for as long as it may:
// the large neighbourhood search of Li, Chen, Harabor, Stuckey and Koenig,
// "Anytime Multi-Agent Path Finding via Large Neighborhood Search", IJCAI 2021.
package motion

import (
	"cmp"
	"math"
	"slices"
	"sync"
	"time"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/motion/internal/traffic"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/schedule"
)

// Body is a robot's size, what its drive can do, and how much its time counts.
type Body struct {
	Radius float64
	Limits schedule.Limits
	// Footprint, if not nil, is its outline toward obstacles. Radius must be that of the disc round it.
	Footprint *occupancy.Footprint
	// Priority lets it go before robots with a lower one. Only the order of the values matters.
	Priority int
}

// On returns the floor as the robot sees it.
func (b Body) On(floor *occupancy.Floor) occupancy.Shape {
	return occupancy.Shape{Floor: floor, Radius: b.Radius, Footprint: b.Footprint}
}

// Robot is one robot of a Problem.
type Robot struct {
	Name string
	Body
	// Pose and Speed are the robot's now, and Start is where its committed moves end.
	Pose  geom.Pose
	Speed float64
	Start geom.Point
	// Stopover, if not nil, comes no later than the end of its committed moves.
	Stopover *schedule.Stopover
	// Goal is where it is to end, turned to FinalYaw if that is not nil.
	Goal     geom.Point
	FinalYaw *float64
	// Yields lets it end elsewhere, and New marks the goals to be given up first.
	Yields, New bool
	// Eager makes the time of a robot that yields count too.
	Eager bool
	// Holds is floor that the robot may occupy for a long time.
	Holds []geom.Segment
	// Fixed, if not nil, says why the robot must stay where it is. It then holds that floor for ever.
	Fixed error
	// Escape, if not nil, has a robot that yields drive out of the keep-out zones, to the nearest place that it accepts.
	Escape func(geom.Point) bool
}

// Problem is a fleet to be planned.
type Problem struct {
	Floor *occupancy.Floor
	// OnGrid keeps all ways on the floor's grid, which must fit the largest robot.
	OnGrid bool
	Robots []Robot
	// Committed lists, in a safe order, moves that will be made whatever the plan is.
	Committed []schedule.Move
	// Threads is the most goroutines to keep busy, and Seed settles ties.
	Threads int
	Seed    uint64
}

// Planner holds the best plan so far. Its methods must not be called at the same time.
type Planner struct {
	problem Problem
	robots  []*robot
	radii   []float64
	// fixed has only the robots that cannot be moved.
	fixed   *traffic.Table
	workers []*worker
	// From hurryAt on, serving all goals in time counts for more than serving them well.
	hurryAt time.Time

	mutex sync.Mutex
	ways  []*traffic.Way
	// tableBytes is the memory of the distance tables that robots keep.
	tableBytes int
}

// New returns a planner in whose plan each robot stays at its Start.
func New(problem Problem) *Planner {
	p := &Planner{problem: problem}
	for i, r := range problem.Robots {
		p.robots, p.radii = append(p.robots, newRobot(p, i, r)), append(p.radii, r.Radius)
	}
	weigh(p.robots)
	p.fixed = p.newTable()
	for i, base := range p.timed(nil, false) {
		r := p.robots[i]
		r.base, r.driver.Base = base, base
		r.homeless = r.Escape != nil || r.Yields && p.wanted(r, r.Goal)
		if p.ways = append(p.ways, base); r.Fixed != nil {
			p.fixed.Set(i, base)
		}
	}
	return p
}

func (p *Planner) newTable() *traffic.Table {
	m := p.problem.Floor.Map
	width, height := float64(m.Width)*m.Resolution, float64(m.Height)*m.Resolution
	low, high := geom.Polygon{
		m.Origin.Point, m.Origin.ToParent(geom.Point{X: width}),
		m.Origin.ToParent(geom.Point{X: width, Y: height}), m.Origin.ToParent(geom.Point{Y: height}),
	}.Bounds()
	return traffic.NewTable(len(p.robots), low, high, slices.Max(append(p.radii, 0)), p.margin())
}

func (p *Planner) margin() float64 { return p.problem.Floor.Settings.SafetyMargin }

func (p *Planner) spacing(a, b *robot) float64 { return a.Radius + b.Radius + p.margin() }

// wanted reports whether r must not stay at a place, which is mostly for another robot's goal.
func (p *Planner) wanted(r *robot, place geom.Point) bool {
	return r.Escape != nil && !r.Escape(place) || slices.ContainsFunc(p.robots, func(other *robot) bool {
		return other != r && !other.Yields && place.Distance(other.Goal) < p.spacing(r, other)-geom.Epsilon
	})
}

// timed returns the earliest ways through the committed moves and then these.
func (p *Planner) timed(moves []schedule.Move, turnAtEnd bool) []*traffic.Way {
	s := schedule.NewMixed(append(slices.Clip(p.problem.Committed), moves...), p.radii, p.margin())
	ways, progress := make([]*traffic.Way, len(p.robots)), make([]schedule.Progress, len(p.robots))
	for i, r := range p.robots {
		progress[i] = schedule.Progress{Pose: r.driver.Start.Pose, Speed: r.Speed, Delay: r.driver.Start.Time, Limits: r.Limits, Stopover: r.Stopover}
		if turnAtEnd {
			progress[i].FinalYaw = r.FinalYaw
		}
	}
	times := s.Time(progress, schedule.Limits{})
	for i, r := range p.robots {
		w := traffic.Way{Robot: i, Radius: r.Radius, Committed: r.committed, Claims: times.Claim[i], Finishes: times.Finish[i], End: r.Start}
		for _, task := range s.Routes[i] {
			w.Moves, w.End = append(w.Moves, task.Move), task.To
		}
		w.Arrival = times.Paths[i][len(times.Paths[i])-1].Time
		ways[i] = traffic.Timed(w, r.driver.Kept)
	}
	return ways
}

// Offer proposes moves, in a safe order, to follow the committed ones. They may be out of date: each
// robot keeps those that it can still make. The result is taken if it is better. Offer reports whether all were kept.
func (p *Planner) Offer(moves []schedule.Move) (whole bool) {
	if len(moves) == 0 {
		return true
	}
	safe := p.stillSafe(moves)
	ways := p.timed(safe, true)
	for i, r := range p.robots {
		if !r.canEnd(ways[i]) {
			return false
		}
	}
	if p.costOf(ways) < p.costOf(p.ways) {
		p.ways = ways
	}
	return len(safe) == len(moves)
}

// Rehearsal returns the fleet as it is after the committed moves.
func (p *Planner) Rehearsal() *schedule.Rehearsal {
	trails := make([]schedule.Trail, len(p.robots))
	for i, r := range p.robots {
		trails[i] = r.trailAfter(r.base)
	}
	return schedule.NewRehearsal(trails)
}

func (p *Planner) stillSafe(moves []schedule.Move) (safe []schedule.Move) {
	rehearsal, stopped := p.Rehearsal(), make([]bool, len(p.robots))
	lost := slices.DeleteFunc(slices.Clone(p.robots), func(r *robot) bool { return r.Fixed == nil || len(r.Holds) == 0 })
	for _, m := range moves {
		r := p.robots[m.Robot]
		m.SpeedLimit = p.problem.Floor.SpeedLimit(m.Segment, r.Limits.MaxSpeed)
		stopped[m.Robot] = stopped[m.Robot] || r.Fixed != nil || slices.ContainsFunc(lost, func(other *robot) bool {
			return slices.ContainsFunc(other.Holds, func(s geom.Segment) bool { return m.Encroaches(s, p.spacing(r, other)) })
		}) || rehearsal.Take(m) != nil
		if !stopped[m.Robot] {
			safe = append(safe, m)
		}
	}
	return safe
}

func (p *Planner) costOf(ways []*traffic.Way) (sum float64) {
	for i, w := range ways {
		sum += p.robots[i].cost(w)
	}
	return sum
}

// Moves returns the plan's moves, without the committed ones, in a safe order.
func (p *Planner) Moves() []schedule.Move {
	type claim struct {
		time float64
		move *schedule.Move
	}
	var claims []claim
	for _, w := range p.ways {
		for k, time := w.Committed, math.Inf(-1); k < len(w.Moves); k++ {
			// Moves that are claimed at once keep their order.
			time = max(w.Claims[k], math.Nextafter(time, math.Inf(1)))
			claims = append(claims, claim{time, &w.Moves[k]})
		}
	}
	slices.SortFunc(claims, func(a, b claim) int { return cmp.Compare(a.time, b.time) })
	moves := make([]schedule.Move, len(claims))
	for i, c := range claims {
		moves[i] = *c.move
		moves[i].Leaving = moves[i].Leaving || p.robots[c.move.Robot].Escape != nil
	}
	return moves
}

// Failure returns why the plan does not bring a robot to its goal, or nil.
func (p *Planner) Failure(robot int) error {
	r := p.robots[robot]
	if r.served(p.ways[robot]) {
		return nil
	}
	return cmp.Or(r.failure, ErrTimeLimit)
}
