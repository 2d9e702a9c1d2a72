// Package roadmap lays a graph of straight drives over the floor that a disc can reach.
//
// The map is cut into square blocks, and each connected patch of floor in a
// block gets a node: in the block's centre if there is room, otherwise beside
// the wall or, in a door, on the ridge midway between its posts. Patches that
// touch are always joined, so a passage is kept whatever its angle and position.
package roadmap

import (
	"math"
	"slices"

	"mapf_planner/mapf_planner/geom"
)

// Node numbers a place of a Roadmap.
type Node = int32

// Edge leads to a neighbour.
type Edge struct {
	To Node
	// Length is how far a robot would get at full speed in the time that the edge takes,
	// and Back the same from To. Either is infinite if the edge must not be driven that way.
	Length, Back float32
}

// Roadmap is a graph of places. It never changes once built.
type Roadmap struct {
	Places []geom.Point
	// The edges of node n are edges[first[n]:first[n+1]].
	first   []int32
	edges   []Edge
	part    []int32
	longest float32
}

// New builds a roadmap of the places, with an edge both ways for each pair.
func New(places []geom.Point, pairs [][2]Node) *Roadmap {
	r := &Roadmap{Places: places, first: make([]int32, len(places)+1), edges: make([]Edge, 2*len(pairs)), longest: 1e-3}
	for _, pair := range pairs {
		r.first[pair[0]]++
		r.first[pair[1]]++
	}
	for n := range places {
		r.first[n+1] += r.first[n]
	}
	for _, pair := range pairs {
		length := float32(places[pair[0]].Distance(places[pair[1]]))
		r.longest = max(r.longest, length)
		for end, n := range pair {
			r.first[n]--
			r.edges[r.first[n]] = Edge{pair[1-end], length, length}
		}
	}
	r.labelParts()
	return r
}

// Weighted returns the roadmap with each edge's lengths given by weigh.
func (r *Roadmap) Weighted(weigh func(geom.Segment) (length, back float64)) *Roadmap {
	weighted := *r
	weighted.edges = slices.Clone(r.edges)
	for n, place := range r.Places {
		edges := weighted.Edges(Node(n))
		for i := range edges {
			if e := &edges[i]; e.To > Node(n) {
				length, back := weigh(geom.Segment{From: place, To: r.Places[e.To]})
				e.Length, e.Back = float32(length), float32(back)
			} else if k := slices.IndexFunc(weighted.Edges(e.To), func(other Edge) bool { return other.To == Node(n) }); k >= 0 {
				e.Length, e.Back = weighted.Edges(e.To)[k].Back, weighted.Edges(e.To)[k].Length
			}
		}
	}
	weighted.labelParts()
	return &weighted
}

// Edges returns the edges that leave a node.
func (r *Roadmap) Edges(n Node) []Edge { return r.edges[r.first[n]:r.first[n+1]] }

// Part labels, from 1 on, the nodes that are connected by edges that may be driven both ways.
func (r *Roadmap) Part(n Node) int32 { return r.part[n] }

func (r *Roadmap) labelParts() {
	r.part = make([]int32, len(r.Places))
	var parts int32
	var open []Node
	for seed := range r.part {
		if r.part[seed] != 0 {
			continue
		}
		parts++
		for r.part[seed], open = parts, append(open, Node(seed)); len(open) > 0; {
			n := open[len(open)-1]
			open = open[:len(open)-1]
			for _, e := range r.Edges(n) {
				if r.part[e.To] == 0 && e.Length+e.Back < math.MaxFloat32 {
					r.part[e.To], open = parts, append(open, e.To)
				}
			}
		}
	}
}

// Link leads between a place off the roadmap and a node.
type Link struct {
	Node Node
	// Via holds the corners from the place on. The way is straight unless that is in a nook.
	Via    []geom.Point
	Length float64
}

// Joins reports whether one of the first links and one of the second are in one Part.
func (r *Roadmap) Joins(from, to []Link) bool {
	return slices.ContainsFunc(from, func(a Link) bool {
		return slices.ContainsFunc(to, func(b Link) bool { return r.part[a.Node] == r.part[b.Node] })
	})
}

// Distances returns, per node, the length of the shortest way to the place of the links.
func (r *Roadmap) Distances(links []Link) []float32 {
	distances := make([]float32, len(r.Places))
	for n := range distances {
		distances[n] = float32(math.Inf(1))
	}
	// Nodes wait in bands of distance, which is quicker than a heap. One that is
	// reached by a shorter way later is simply gone over again.
	type waiting struct {
		node     Node
		distance float32
	}
	var bands [64][]waiting
	perMetre, count := float32(len(bands)/2)/r.longest, 0
	reach := func(n Node, distance float32) {
		band := &bands[int(distance*perMetre)%len(bands)]
		distances[n], *band = distance, append(*band, waiting{n, distance})
		count++
	}
	for _, link := range links {
		if float32(link.Length) < distances[link.Node] {
			reach(link.Node, float32(link.Length))
		}
	}
	for i := 0; count > 0; i = (i + 1) % len(bands) {
		for k := 0; k < len(bands[i]); k++ {
			at := bands[i][k]
			if count--; at.distance > distances[at.node] {
				continue
			}
			for _, e := range r.Edges(at.node) {
				if distance := at.distance + e.Back; distance < distances[e.To] {
					reach(e.To, distance)
				}
			}
		}
		bands[i] = bands[i][:0]
	}
	return distances
}
