package motion

import (
	"context"
	"math"
	"slices"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/base/queue"
	"mapf_planner/mapf_planner/internal/pace"
	"mapf_planner/mapf_planner/motion/internal/curve"
	"mapf_planner/mapf_planner/motion/internal/roadmap"
	"mapf_planner/mapf_planner/motion/internal/traffic"
)

// query asks for one robot's way through a table.
type query struct {
	table *traffic.Table
	robot *robot
	from  departure
	style
	// Either distances lead to the robot's goal, or any place will do that accepts allows.
	distances []float32
	accepts   func(geom.Point) bool
	deadline  float64
}

// style varies a search.
type style struct {
	// greed, above zero, trades quality for speed.
	greed float64
	// caution goes from about 0, for corners rounded at full speed, to 1, for a stop at each and time to spare.
	caution float64
	effort  int
	// exhaustive keeps a search from giving up after a usual amount of work.
	exhaustive bool
}

// search is A* over the times at which nodes are free: Phillips and Likhachev,
// "SIPP: Safe Interval Path Planning for Dynamic Environments", ICRA 2011. It
// only estimates what starting and turning cost. traffic.Fit has the last word.
type search struct {
	query
	terrain Terrain
	limits  pace.Limits
	// survives is set unless other robots run over the robot whatever it does.
	survives bool
	// perMetre is in seconds. A place must be free from lead before the robot is there until trail after.
	perMetre, lead, trail float64
	goal                  roadmap.Node
	goalFree, longestLink float64
	// trip is about the least time from the start to the goal.
	trip float64

	stamp   uint32
	nodes   []nodeWindows
	windows []window
	spans   []traffic.Span
	labels  []label
	open    queue.Queue[option]
}

// option is a label to go on from or, if it has an edge, a drive from that label that is yet
// to be checked against the traffic. Most never come up, so most checks are saved.
type option struct {
	label int32
	edge  roadmap.Edge
}

type nodeWindows struct {
	stamp      uint32
	first, end int32
}

// window is a time in which a node is free, with the earliest arrival found.
type window struct {
	from, to, best float64
	expanded       bool
}

// toBeat returns the time before which an arrival is of use.
func (s *search) toBeat(w *window) float64 {
	best := w.best - 1e-6
	// Going over a part of the search again is only worth a clear gain, the more so in a long one.
	if w.expanded {
		best -= 1 + 5*float64(len(s.labels))/impatience
	}
	if best < w.to {
		return best
	}
	return w.to
}

// label is an arrival at a node.
type label struct {
	node           roadmap.Node
	window, parent int32
	place, heading geom.Point
	// left is when the robot left the parent.
	left, arrive float64
	via          []geom.Point
}

const (
	// Nearly all searches that find a way do so within this many labels.
	usualLabels, labelsPerMetre = 3000, 50
	// impatience is the number of labels over which greed doubles, up to mostGreed.
	impatience, mostGreed = 400, 4
	// shaped is the share of a roadmap way's length that is usually left after shaping.
	shaped = 0.985
	// wary is the caution at which a search counts on no such gain, and nearly all its ways fit.
	wary = 0.06
)

// run returns the stops of a way, or nil.
func (s *search) run(ctx context.Context, q query) []curve.Stop {
	if !s.begin(q) {
		return nil
	}
	s.survives = false
	for count := 1; s.open.Len() > 0 && (count%1024 != 0 || ctx.Err() == nil); count++ {
		if !s.exhaustive && float64(len(s.labels)) > usualLabels+labelsPerMetre*s.trip/s.perMetre {
			s.survives = true
			break
		}
		o := s.open.Pop()
		if o.edge.Length > 0 {
			s.relax(o.label, o.edge.To, s.terrain.roadmap.Places[o.edge.To], float64(o.edge.Length), nil)
			continue
		}
		at := &s.labels[o.label]
		w := &s.windows[at.window]
		if at.arrive > w.best {
			continue
		}
		w.expanded, s.survives = true, s.survives || w.to == traffic.Forever
		switch {
		case at.node == s.goal || s.accepts != nil && w.to == traffic.Forever && s.accepts(at.place):
			return s.stops(o.label)
		case o.label == 0:
			s.enterRoadmap()
		default:
			s.expand(o.label)
		}
	}
	return nil
}

func (s *search) enterRoadmap() {
	links := s.robot.startLinks()
	if s.from.way != s.robot.base {
		links = s.robot.linksAfter(s.from.way)
	}
	for _, link := range links {
		s.relax(0, link.Node, s.terrain.roadmap.Places[link.Node], link.Length, link.Via)
	}
	if s.accepts == nil && s.terrain.direct(s.from.Point, s.robot.Goal) {
		trip := geom.Segment{From: s.from.Point, To: s.robot.Goal}
		if trip.Length() == 0 || s.terrain.fitsEnd(trip, &s.from.Yaw, false) && s.terrain.fitsEnd(trip, s.robot.FinalYaw, true) {
			length, _ := s.terrain.weigh(trip)
			s.relax(0, s.goal, s.robot.Goal, length, nil)
		}
	}
}

func (s *search) expand(i int32) {
	at := &s.labels[i]
	latest := s.windows[at.window].to
	for _, e := range s.terrain.roadmap.Edges(at.node) {
		driving, togo := float64(e.Length)*s.perMetre, s.togo(e.To)
		arrive := at.arrive + driving
		if n := &s.nodes[e.To]; n.stamp == s.stamp {
			k := n.first
			for k < n.end && arrive >= s.toBeat(&s.windows[k]) {
				k++
			}
			if k == n.end || s.windows[k].from > latest+driving {
				continue
			}
			arrive = max(arrive, s.windows[k].from)
		}
		if arrive+togo < s.deadline {
			s.push(option{i, e}, arrive, togo)
		} else if s.deadline < traffic.Forever {
			s.survives = true
		}
	}
	if s.accepts == nil && at.place.Distance(s.robot.Goal) <= s.longestLink {
		s.leaveRoadmap(i)
	}
}

// togo returns the least time from a node to the goal.
func (s *search) togo(node roadmap.Node) float64 {
	if s.accepts != nil || node == s.goal {
		return 0
	}
	return float64(s.distances[node]) * s.perMetre
}

func (s *search) push(o option, arrive, togo float64) {
	if arrive += togo; arrive < s.goalFree {
		arrive = s.goalFree
	}
	// Greed grows with the work done. It lowers the rank of what is nearer the goal than the start.
	if s.trip == 0 {
		s.trip = togo
	}
	greed := s.greed * (1 + float64(len(s.labels))/impatience)
	if greed > mostGreed {
		greed = mostGreed
	}
	s.open.Push(math.Float64bits(arrive+greed*(togo-s.trip)+mostGreed*s.trip), o)
}

func (s *search) prepare(q query) {
	s.query, s.terrain, s.limits, s.survives = q, q.robot.terrain(), q.robot.driver.Limits.Finite(), true
	s.perMetre = (shaped + q.caution/4) / s.limits.MaxSpeed
	s.lead = s.limits.Lag() + traffic.Reaction
	s.trail = q.caution * (2 + 2*s.limits.Lag())
}

func (s *search) begin(q query) bool {
	s.prepare(q)
	s.goal, s.goalFree = roadmap.Node(len(s.terrain.roadmap.Places)), 0
	if s.stamp++; len(s.nodes) <= int(s.goal) {
		s.nodes = make([]nodeWindows, s.goal+1)
	}
	s.open.Reset()
	s.trip = 0
	until := q.table.FreeUntil(q.from.way, q.from.time-s.limits.Lag())
	s.windows = append(s.windows[:0], window{to: until, best: q.from.time})
	s.labels = append(s.labels[:0], label{node: -1, place: q.from.Point, heading: geom.Point{X: 1}.Rotate(q.from.Yaw), arrive: q.from.time})
	s.open.Push(0, option{})
	if q.accepts != nil {
		return true
	}
	s.longestLink = 0
	for _, link := range q.robot.goalLinks() {
		s.longestLink = max(s.longestLink, link.Length+geom.Epsilon)
	}
	goal := &s.nodes[s.goal]
	if s.findWindows(goal, q.robot.Goal); goal.first == goal.end || s.windows[goal.end-1].to != traffic.Forever {
		return false
	}
	goal.first = goal.end - 1
	s.goalFree = max(s.windows[goal.first].from, 0)
	return s.goalFree < q.deadline
}

func (s *search) findWindows(n *nodeWindows, place geom.Point) {
	n.stamp, n.first = s.stamp, int32(len(s.windows))
	from := math.Inf(-1)
	s.spans = s.table.Busy(s.spans[:0], place, s.robot.Radius)
	for _, busy := range s.spans {
		if busy.From-s.trail > max(from, 0) {
			s.windows = append(s.windows, window{from: from, to: busy.From - s.trail, best: traffic.Forever})
		}
		from = max(from, busy.To+s.lead)
	}
	if from < traffic.Forever {
		s.windows = append(s.windows, window{from: from, to: traffic.Forever, best: traffic.Forever})
	}
	n.end = int32(len(s.windows))
}

func (s *search) leaveRoadmap(parent int32) {
	for _, link := range s.robot.goalLinks() {
		if link.Node == s.labels[parent].node {
			via := slices.Clone(link.Via)
			slices.Reverse(via)
			s.relax(parent, s.goal, s.robot.Goal, link.Length, via)
		}
	}
}

// relax tries a drive from a label into each window of a node.
func (s *search) relax(parent int32, node roadmap.Node, place geom.Point, length float64, via []geom.Point) {
	at, driving, togo := &s.labels[parent], length*s.perMetre, s.togo(node)
	if togo == traffic.Forever {
		return
	}
	n := &s.nodes[node]
	if n.stamp != s.stamp {
		s.findWindows(n, place)
	}
	heading, ready, latest := at.heading, -1.0, s.windows[at.window].to
	for k := n.first; k < n.end; k++ {
		w := &s.windows[k]
		if w.from > latest+driving {
			break
		}
		toBeat := s.toBeat(w)
		if at.arrive+driving >= toBeat || w.from >= toBeat {
			continue
		}
		if toBeat > s.deadline-togo {
			toBeat, s.survives = s.deadline-togo, s.survives || s.deadline < traffic.Forever && at.arrive+driving+togo >= s.deadline
		}
		if ready < 0 {
			if distance := place.Distance(at.place); distance > geom.Epsilon {
				heading = place.Sub(at.place).Scale(1 / distance)
			}
			ready = at.arrive + s.turning(parent, at.heading.Dot(heading))
		}
		left := s.earliest(geom.Segment{From: at.place, To: place}, driving, max(ready, w.from-driving), min(latest, toBeat-driving))
		if left == traffic.Forever {
			continue
		}
		w.best = left + driving
		s.labels = append(s.labels, label{node, k, parent, place, heading, left, w.best, via})
		s.push(option{label: int32(len(s.labels) - 1)}, w.best, togo)
		at = &s.labels[parent]
	}
}

// turning estimates the time lost to a change of heading with this cosine.
func (s *search) turning(at int32, cos float64) float64 {
	onGrid := s.terrain.field == nil
	// A roadmap's neighbouring headings only stand in for one between them.
	if cos > 0.89 && s.caution <= wary && !onGrid || cos > 1-1e-9 {
		return 0
	}
	angle := math.Acos(max(cos, -1))
	whole := s.limits.Turn(angle).Duration
	if at == 0 && s.from.speed == 0 {
		return whole
	}
	if whole += 2 * s.limits.Lag(); onGrid {
		return whole
	}
	return whole * max(s.caution, angle*angle/(math.Pi*math.Pi))
}

// earliest returns the first time between two at which a drive is free, or Forever.
func (s *search) earliest(drive geom.Segment, duration, from, to float64) float64 {
	for from <= to && from < traffic.Forever {
		delay := s.table.Delay(drive, from, from+duration, s.lead, s.trail, s.robot.base)
		if delay == 0 {
			return from
		}
		from += delay
	}
	return traffic.Forever
}

func (s *search) stops(last int32) []curve.Stop {
	var stops []curve.Stop
	add := func(stop curve.Stop) {
		if n := len(stops) - 1; n < 0 || stop.Distance(stops[n].Point) > geom.Epsilon {
			stops = append(stops, stop)
		}
	}
	for i, left := last, s.labels[last].arrive; ; i, left = s.labels[i].parent, s.labels[i].left {
		at := &s.labels[i]
		add(curve.Stop{Point: at.place, Arrive: at.arrive, Leave: left})
		for k := len(at.via) - 1; k >= 0; k-- {
			time := at.left + (at.arrive-at.left)*float64(k+1)/float64(len(at.via)+1)
			add(curve.Stop{Point: at.via[k], Arrive: time, Leave: time})
		}
		if i == 0 {
			slices.Reverse(stops)
			stops[0].Point = at.place
			return stops
		}
	}
}
