package roadmap

import (
	"math"
	"slices"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/occupancy"
)

// Room tells the distance to the nearest obstacle, as a clearance.Field does.
type Room interface {
	At(p geom.Point, limit float64) float64
	Along(s geom.Segment, enough, limit float64) float64
}

const (
	// sampleStep, in metres, puts a sample within 2.9 cm of every place. A way with
	// 4 cm to spare so has a chain of samples beside it that have sampleSpare.
	sampleStep  = 0.04
	sampleSpare = 0.004
	// These bound the work on a huge map. Beyond both, 1.3 km², the samples are further apart.
	maxBlocks  = 200_000
	maxSamples = 63
)

// Layout is a Roadmap with what it takes to get onto it.
type Layout struct {
	*Roadmap
	room           Room
	reach, wallGap float64
	origin         geom.Point
	across, along  geom.Point
	// A block is side metres and samples samples wide.
	side                   float64
	samples, columns, rows int
	// The nodes of a block are those from firstIn[block] to firstIn[block+1].
	firstIn []Node
	pairs   [][2]Node
	// Bridges are the drives that Bridged has added.
	Bridges []geom.Segment
}

// Lay builds the roadmap for a disc that keeps reach metres from obstacles, with nodes
// about side apart. They keep wallGap more where they can.
func Lay(m *occupancy.Map, room Room, reach, wallGap, side float64) *Layout {
	width, height := float64(m.Width)*m.Resolution, float64(m.Height)*m.Resolution
	l := &Layout{room: room, reach: reach, wallGap: wallGap, origin: m.Origin.Point, side: max(side, math.Sqrt(width*height/maxBlocks))}
	l.samples = min(int(math.Ceil(l.side/min(sampleStep, reach/2)))|1, maxSamples)
	l.columns, l.rows = int(width/l.side)+1, int(height/l.side)+1
	step := l.side / float64(l.samples)
	l.across, l.along = geom.Point{X: step}.Rotate(m.Origin.Yaw), geom.Point{Y: step}.Rotate(m.Origin.Yaw)

	places, touching := l.findPatches()
	pairs := l.joinNeighbours(places)
	l.Roadmap = New(places, pairs)
	for _, pair := range touching {
		if l.withinTwoEdges(pair[0], pair[1]) {
			continue
		}
		if via, found := l.thread(places[pair[0]], places[pair[1]], l.clear); found {
			places, pairs = chain(places, pairs, pair[0], via, pair[1])
		}
	}
	l.Roadmap, l.pairs = New(places, pairs), pairs
	return l
}

// chain joins two nodes through new ones.
func chain(places []geom.Point, pairs [][2]Node, from Node, via []geom.Point, to Node) ([]geom.Point, [][2]Node) {
	for _, corner := range via {
		pairs, from, places = append(pairs, [2]Node{from, Node(len(places))}), Node(len(places)), append(places, corner)
	}
	return places, append(pairs, [2]Node{from, to})
}

func (l *Layout) sample(x, y int) geom.Point {
	return l.origin.Add(l.across.Scale(float64(x) + 0.5)).Add(l.along.Scale(float64(y) + 0.5))
}

func (l *Layout) sampleAt(p geom.Point) (x, y int) {
	p = p.Sub(l.origin).Scale(1 / l.across.Dot(l.across))
	return int(math.Floor(p.Dot(l.across))), int(math.Floor(p.Dot(l.along)))
}

func (l *Layout) clear(s geom.Segment) bool { return l.room.Along(s, l.reach, l.reach) >= l.reach }

func (l *Layout) eachNodeIn(column, row int, visit func(Node)) {
	if column >= 0 && row >= 0 && column < l.columns && row < l.rows {
		for n := l.firstIn[row*l.columns+column]; n < l.firstIn[row*l.columns+column+1]; n++ {
			visit(n)
		}
	}
}

// joinNeighbours tries 16 headings, which make a way at most 2.8% longer than a straight one.
func (l *Layout) joinNeighbours(places []geom.Point) [][2]Node {
	pairs := make([][2]Node, 0, 8*len(places))
	for row := range l.rows {
		for column := range l.columns {
			l.eachNodeIn(column, row, func(a Node) {
				for _, d := range [...][2]int{{0, 0}, {1, 0}, {-2, 1}, {-1, 1}, {0, 1}, {1, 1}, {2, 1}, {-1, 2}, {1, 2}} {
					l.eachNodeIn(column+d[0], row+d[1], func(b Node) {
						if b > a && l.clear(geom.Segment{From: places[a], To: places[b]}) {
							pairs = append(pairs, [2]Node{a, b})
						}
					})
				}
			})
		}
	}
	return pairs
}

func (r *Roadmap) withinTwoEdges(a, b Node) bool {
	leadsToB := func(e Edge) bool { return e.To == b }
	return slices.ContainsFunc(r.Edges(a), leadsToB) ||
		slices.ContainsFunc(r.Edges(a), func(e Edge) bool { return slices.ContainsFunc(r.Edges(e.To), leadsToB) })
}

// Links returns the ways from p to the nodes around it, without their lengths. passable judges the drives that begin at p.
func (l *Layout) Links(p geom.Point, passable func(geom.Segment) bool) []Link {
	x, y := l.sampleAt(p)
	column, row := x/l.samples, y/l.samples
	var links []Link
	var hidden []Node
	for dy := -2; dy <= 2; dy++ {
		for dx := -2; dx <= 2; dx++ {
			l.eachNodeIn(column+dx, row+dy, func(n Node) {
				if passable(geom.Segment{From: p, To: l.Places[n]}) {
					links = append(links, Link{Node: n})
				} else if max(dx, -dx, dy, -dy) <= 1 {
					hidden = append(hidden, n)
				}
			})
		}
	}
	for _, n := range hidden {
		if l.Joins(links, []Link{{Node: n}}) {
			continue
		}
		if via, found := l.thread(p, l.Places[n], passable); found {
			links = append(links, Link{Node: n, Via: via})
		}
	}
	return links
}
