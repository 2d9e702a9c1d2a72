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
	To     Node
	Length float32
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
			r.edges[r.first[n]] = Edge{pair[1-end], length}
		}
	}
	r.labelParts()
	return r
}

// Edges returns the edges that leave a node.
func (r *Roadmap) Edges(n Node) []Edge { return r.edges[r.first[n]:r.first[n+1]] }

// Part labels the connected part that a node is in, from 1 on.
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
				if r.part[e.To] == 0 {
					r.part[e.To], open = parts, append(open, e.To)
				}
			}
		}
	}
}

// Link leads from a place off the roadmap onto it.
type Link struct {
	Node Node
	// Via holds the corners on the way, which is straight unless the place is in a nook.
	Via    []geom.Point
	Length float64
}

// Joins reports whether there is a way from one of the first links to one of the second.
func (r *Roadmap) Joins(from, to []Link) bool {
	return slices.ContainsFunc(from, func(a Link) bool {
		return slices.ContainsFunc(to, func(b Link) bool { return r.part[a.Node] == r.part[b.Node] })
	})
}

// Distances returns, per node, the length of the shortest way to the place that the links lead from.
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
		reach(link.Node, float32(link.Length))
	}
	for i := 0; count > 0; i = (i + 1) % len(bands) {
		for k := 0; k < len(bands[i]); k++ {
			at := bands[i][k]
			if count--; at.distance > distances[at.node] {
				continue
			}
			for _, e := range r.Edges(at.node) {
				if distance := at.distance + e.Length; distance < distances[e.To] {
					reach(e.To, distance)
				}
			}
		}
		bands[i] = bands[i][:0]
	}
	return distances
}
