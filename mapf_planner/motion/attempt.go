package motion

import (
	"slices"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/motion/internal/traffic"
	"mapf_planner/mapf_planner/schedule"
)

// attempt is a try at new ways for some robots. Its legs are planned in order, each past those before it.
type attempt struct {
	legs []leg
	// leader is the robot whose goal the attempt is to serve, if any.
	leader *robot
	style
	// grace scales the time that robots get to leave their places before those planned earlier may come.
	grace float64
	// budget is what the robots' costs must stay below.
	budget float64
}

// leg takes a robot to its goal, or first of all off some ways.
type leg struct {
	robot *robot
	clear []*traffic.Way
	// way is what the last try found, going on from origin. The next mostly keeps it, if it still fits.
	origin, way *traffic.Way
}

func (l *leg) isLast() bool { return l.clear == nil }

func (a *attempt) has(robot int) bool {
	return slices.ContainsFunc(a.legs, func(l leg) bool { return l.robot.index == robot })
}

func (a *attempt) group() (robots []int) {
	for _, l := range a.legs {
		if l.isLast() {
			robots = append(robots, l.robot.index)
		}
	}
	return robots
}

// try puts new ways in the worker's table. It returns the leg for which it found none, or -1.
func (w *worker) try(a *attempt) (stuck int) {
	origins, least, left := map[*robot]*traffic.Way{}, map[*robot]float64{}, a.budget
	for _, i := range a.group() {
		r := w.robots[i]
		w.table.Set(i, w.leaving(r, a.grace))
		if origins[r] = r.base; a.budget < traffic.Forever {
			least[r] = w.leastCost(r)
			left -= least[r]
		}
	}
	for k := range a.legs {
		l := &a.legs[k]
		r := l.robot
		w.table.Set(r.index, nil)
		stands := l.way != nil && l.origin == origins[r] && w.rng.IntN(16) > 0 && w.table.Admits(l.way)
		switch w.search.survives, l.origin = true, origins[r]; {
		case stands:
		case l.isLast():
			l.way = w.lastLeg(a, l, left+least[r])
		default:
			l.way = w.aside(w.table, a.style, l)
		}
		if l.way != nil && l.isLast() {
			left += least[r] - r.cost(l.way)
		}
		if l.way == nil || left <= 0 {
			return k
		}
		origins[r] = l.way
		w.table.Set(r.index, l.way)
	}
	return -1
}

// leaving stands in for the way of a robot that is yet to be planned, and will have gone by then.
func (p *Planner) leaving(r *robot, grace float64) *traffic.Way {
	return r.base.Leaving(r.base.Arrival + grace*(r.driver.Limits.Turn(2).Duration+r.driver.Limits.Drive(p.spacing(r, r)).Duration))
}

// negligible is a time, in seconds, that is not worth a search.
const negligible = 0.02

// lastLeg returns the best way to a robot's goal that it finds, or nil. Ways that are known are tried first.
func (w *worker) lastLeg(a *attempt, l *leg, budget float64) (best *traffic.Way) {
	r, origin, solo := l.robot, l.origin, l.robot.solo.Load()
	if r.homeless || r.failure != nil {
		return w.aside(w.table, a.style, l)
	}
	q := w.toGoal(w.table, r, a.style)
	if !r.idle() && budget < r.weight*strayCost {
		q.deadline = budget / r.weight
	}
	consider := func(way *traffic.Way) {
		if way != nil && (best == nil || r.cost(way) < r.cost(best)) {
			if best = way; !r.idle() {
				q.deadline = way.Arrival
			}
		}
	}
	known := []*traffic.Way{l.way}
	if origin == r.base {
		known = []*traffic.Way{solo, l.way, w.seen[r.index]}
	}
	for _, way := range known {
		if way != nil && r.atGoal(way) {
			consider(refit(w.table, r, way, q.deadline))
		}
		if best != nil && (a.budget == traffic.Forever || a.effort < thorough && solo != nil && r.cost(best) < r.cost(solo)+r.weight*negligible) {
			return best
		}
	}
	found := w.find(q, origin)
	if consider(found); found != nil && solo != nil {
		if alone := refit(w.fixed, r, found, traffic.Forever); alone != nil && r.cost(alone) < r.cost(solo) {
			r.solo.Store(alone)
		}
	}
	// A robot that need not get there, or did not before, must not spoil the attempt.
	if best == nil && w.search.survives && (r.Yields || !r.served(w.seen[r.index])) && r != a.leader {
		return w.aside(w.table, a.style, l)
	}
	return best
}

// aside returns a way to the nearest place where a robot can stay, off the leg's ways or else off all goals.
func (w *worker) aside(table *traffic.Table, s style, l *leg) *traffic.Way {
	r := l.robot
	accepts := func(p geom.Point) bool {
		if l.isLast() {
			return !w.wanted(r, p)
		}
		return !slices.ContainsFunc(l.clear, func(way *traffic.Way) bool { return w.passes(way, r, p) })
	}
	return w.find(query{table: table, robot: r, style: s, accepts: accepts, deadline: traffic.Forever}, l.origin)
}

// passes reports whether a way comes too near a robot that stands at p.
func (w *worker) passes(way *traffic.Way, r *robot, p geom.Point) bool {
	spacing := w.spacing(w.robots[way.Robot], r)
	return way.Robot != r.index && slices.ContainsFunc(way.Planned(), func(m schedule.Move) bool { return m.Within(geom.Stay(p), spacing) })
}
