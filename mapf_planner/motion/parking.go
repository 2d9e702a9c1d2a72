package motion

import (
	"math"
	"slices"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/base/queue"
	"mapf_planner/mapf_planner/motion/internal/roadmap"
)

// Parking asks for a place to wait at.
type Parking struct {
	// The robot comes From one place, and is to wait Near another.
	From, Near geom.Point
	// Spacing is the distance that the largest robot keeps from it.
	Spacing float64
	// Parked robots will stay where they are, and Stations must stay within reach.
	Parked, Stations []geom.Point
	// Ways holds the other robots' routes, as points no more than Spacing apart.
	Ways [][]geom.Point
}

// What is wrong with a place is counted as so many spacings of distance.
const (
	perWay, mostForWays = 2, 6
	crowding, narrowing = 2, 3
	// detour is what a metre of the drive to the place counts, beside one from there on.
	detour = 0.5
	// mostTried bounds the search on a floor where every place is bad.
	mostTried = 3000
)

// Park returns a place at which a robot shuts nobody's way, if there is one. It prefers those that are
// on the robot's own way and off the others', and that leave room for two to pass.
func (t Terrain) Park(p Parking) (best geom.Point, found bool) {
	to, from := t.roadmap.Distances(t.linksTo(p.Near, nil)), t.unruled.Distances(t.linksFrom(p.From, nil))
	var open queue.Queue[roadmap.Node]
	for n := range to {
		if length := float64(to[n] + detour*from[n]); !math.IsInf(length, 1) {
			open.Push(math.Float64bits(length), roadmap.Node(n))
		}
	}
	// A robot that shuts a way may leave, and this one must not shut it then.
	bare, least := Parking{Near: p.Near, Spacing: p.Spacing, Stations: p.Stations}, math.Inf(1)
	for tried := 0; open.Len() > 0 && tried < mostTried && math.Float64frombits(open.LowestRank()) < least; {
		length, node := math.Float64frombits(open.LowestRank()), open.Pop()
		place := t.roadmap.Places[node]
		gap := min(nearest(p.Parked, place), nearest(p.Stations, place))
		if place.Distance(p.Near) < 2*p.Spacing-geom.Epsilon || gap < p.Spacing-geom.Epsilon || t.tight(place) {
			continue
		}
		if tried++; gap < 2*p.Spacing-geom.Epsilon {
			length += crowding * p.Spacing
		}
		if length += min(perWay*p.waysPast(place), mostForWays) * p.Spacing; length >= least || t.cuts(p, node, p.Spacing) || t.cuts(bare, node, p.Spacing) {
			continue
		}
		if t.cuts(p, node, 2*p.Spacing) {
			length += narrowing * p.Spacing
		}
		if length < least && t.joins(p.From, place) {
			best, least, found = place, length, true
		}
	}
	return best, found
}

func nearest(points []geom.Point, to geom.Point) float64 {
	least := math.Inf(1)
	for _, p := range points {
		d := p.Sub(to)
		least = min(least, d.Dot(d))
	}
	return math.Sqrt(least)
}

func (p *Parking) waysPast(place geom.Point) (count float64) {
	for _, way := range p.Ways {
		for k := 0; k < len(way); {
			spacings := way[k].Distance(place) / p.Spacing
			if spacings < 1.2 {
				count++
				break
			}
			k += max(int(spacings-1.2), 1)
		}
	}
	return count
}

// cuts reports whether closing a disc round a node parts the floor near it. A disc that parts nothing
// nearby parts nothing at all, so robots that are parked one after another leave the floor connected.
// A pocket without a station does not count.
func (t Terrain) cuts(p Parking, node roadmap.Node, radius float64) bool {
	centre, window := t.unruled.Places[node], radius+2.5*p.Spacing
	far := func(q geom.Point) bool { return q.Distance(centre) > window+2*p.Spacing }
	parked, stations := slices.DeleteFunc(slices.Clone(p.Parked), far), slices.DeleteFunc(append(slices.Clone(p.Stations), p.Near), far)
	seen := map[roadmap.Node]bool{node: true}
	// flood visits the free nodes that are joined to one, and returns those at which it stopped.
	flood := func(from roadmap.Node, inside func(geom.Point) bool) (visited, border []roadmap.Node) {
		visited, seen[from] = append(visited, from), true
		for k := 0; k < len(visited); k++ {
			for _, e := range t.unruled.Edges(visited[k]) {
				switch place := t.unruled.Places[e.To]; {
				case seen[e.To] || nearest(parked, place) < p.Spacing-geom.Epsilon:
				case inside(place):
					visited, seen[e.To] = append(visited, e.To), true
				default:
					border = append(border, e.To)
				}
			}
		}
		return visited, border
	}
	_, ring := flood(node, func(q geom.Point) bool { return q.Distance(centre) < radius-geom.Epsilon })
	parts := 0
	for _, n := range ring {
		if seen[n] {
			continue
		}
		part, beyond := flood(n, func(q geom.Point) bool { d := q.Distance(centre); return d >= radius-geom.Epsilon && d < window })
		if slices.ContainsFunc(beyond, func(m roadmap.Node) bool { return t.unruled.Places[m].Distance(centre) >= window }) ||
			slices.ContainsFunc(part, func(m roadmap.Node) bool { return nearest(stations, t.unruled.Places[m]) < p.Spacing }) {
			parts++
		}
	}
	return parts > 1
}

// Length returns about how far a robot alone drives from start to goal, which is the straight distance if there is no way.
func (t Terrain) Length(start, goal geom.Point) float64 {
	distances, least := t.roadmap.Distances(t.linksTo(goal, nil)), math.Inf(1)
	for _, link := range t.linksFrom(start, nil) {
		least = min(least, link.Length+float64(distances[link.Node]))
	}
	if math.IsInf(least, 1) || t.direct(start, goal) {
		return start.Distance(goal)
	}
	return least
}
