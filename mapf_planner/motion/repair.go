package motion

import (
	"cmp"
	"slices"

	"mapf_planner/mapf_planner/motion/internal/traffic"
)

// repair changes an attempt that got stuck, with the table as that left it. Chance
// sometimes passes over the likeliest remedy, so that repairs do not go round in a circle.
func (w *worker) repair(a *attempt, stuck int) {
	survives := w.search.survives
	if !survives && w.rng.IntN(8) > 0 && w.clearWayFirst(a, stuck) {
		return
	}
	wish := w.wish(&a.legs[stuck])
	if w.rng.IntN(8) > 0 && w.pushFurther(a.legs[:stuck], wish) {
		return
	}
	// Robots that end on its way go after it. Those that only pass are asked if that does not help.
	blockers := w.inTheWay(wish, func(h *traffic.Hold) { h.From, h.To, h.Still = unservedCost, traffic.Forever, false })
	if len(blockers) == 0 || !survives {
		passing := slices.DeleteFunc(w.inTheWay(wish, func(h *traffic.Hold) { h.From, h.To = 0, h.To+10 }), a.has)
		blockers = append(blockers, passing[:min(len(passing), 2)]...)
	}
	a.goBefore(stuck, blockers, w.rng.IntN(4) == 0)
	for _, i := range blockers {
		if !a.has(i) {
			a.legs = append(a.legs, leg{robot: w.robots[i]})
		}
	}
}

// wish returns the way that a leg would take past the fixed robots alone.
func (w *worker) wish(l *leg) *traffic.Way {
	switch {
	case !l.isLast() || l.robot.homeless:
		return cmp.Or(w.aside(w.fixed, hurried, l), l.origin)
	case l.origin != l.robot.base:
		return cmp.Or(w.find(w.toGoal(w.fixed, l.robot, hurried), l.origin), l.origin)
	}
	return cmp.Or(w.soloWay(l.robot), l.origin)
}

// clearWayFirst has a robot that is run over drive off the ways of the others before they come.
func (w *worker) clearWayFirst(a *attempt, stuck int) bool {
	l, first := a.legs[stuck], stuck
	var overrunning []*traffic.Way
	for k := stuck - 1; k >= 0 && a.legs[k].robot != l.robot; k-- {
		if w.passes(a.legs[k].way, l.robot, l.origin.End) {
			overrunning, first = append(overrunning, a.legs[k].way), k
		}
	}
	if first == stuck {
		return false
	}
	if !l.isLast() {
		a.legs = slices.Delete(a.legs, stuck, stuck+1)
	}
	a.legs = slices.Insert(a.legs, first, leg{robot: l.robot, clear: append(overrunning, l.clear...)})
	return true
}

// pushFurther has the robots that have stepped aside onto a way clear that too.
func (w *worker) pushFurther(legs []leg, way *traffic.Way) (pushed bool) {
	for k := range legs {
		if l := &legs[k]; !l.isLast() && w.table.Way(l.robot.index) == l.way && w.passes(way, l.robot, l.way.End) {
			l.clear, l.way, pushed = append(slices.Clip(l.clear), way), nil, true
		}
	}
	return pushed
}

// goBefore moves a leg before the last legs of some robots, or to the front. Its robot's earlier legs go along.
func (a *attempt) goBefore(moved int, robots []int, toFront bool) {
	l, to := a.legs[moved], moved
	for k := moved - 1; k >= 0; k-- {
		if earlier := &a.legs[k]; toFront || earlier.isLast() && slices.Contains(robots, earlier.robot.index) {
			to = k
		}
	}
	own := slices.DeleteFunc(slices.Clone(a.legs[to:moved+1]), func(other leg) bool { return other.robot != l.robot })
	rest := slices.DeleteFunc(slices.Clone(a.legs[to:moved]), func(other leg) bool { return other.robot == l.robot })
	copy(a.legs[to:], append(own, rest...))
}
