package roadmap

import (
	"math"
	"slices"

	"mapf_planner/mapf_planner/geom"
)

// Labels of samples that belong to no node.
const (
	blocked   Node = -1
	unlabeled Node = -2
)

// patchFinder labels the samples, one row of blocks at a time.
type patchFinder struct {
	*Layout
	places   []geom.Point
	touching [][2]Node
	// labels has the last line of samples of the row before, and then this row's.
	labels []Node
	stride int
	gaps   []float64
	open   [][2]int
}

// findPatches returns a place in each patch, and the pairs of patches that touch.
func (l *Layout) findPatches() ([]geom.Point, [][2]Node) {
	n := l.samples
	f := patchFinder{Layout: l, stride: l.columns * n, gaps: make([]float64, n*n)}
	f.labels = make([]Node, (n+1)*f.stride)
	for i := range f.labels {
		f.labels[i] = blocked
	}
	l.firstIn = make([]Node, 1, l.columns*l.rows+1)
	for row := range l.rows {
		copy(f.labels, f.labels[n*f.stride:])
		for column := range l.columns {
			f.label(column*n, row*n)
			f.noteTouching(column * n)
			l.firstIn = append(l.firstIn, Node(len(f.places)))
		}
	}
	return f.places, f.touching
}

func (f *patchFinder) at(left, x, y int) *Node { return &f.labels[(y+1)*f.stride+left+x] }

// label handles the block whose first sample is (left, bottom).
func (f *patchFinder) label(left, bottom int) {
	n, wanted := f.samples, f.reach+f.wallGap
	centre := f.sample(left+n/2, bottom+n/2)
	whole := f.room.At(centre, 0) >= f.reach+max(f.wallGap, f.side*math.Sqrt2/2)
	for y := range n {
		for x := range n {
			label := Node(len(f.places))
			if !whole {
				label = unlabeled
				if f.gaps[y*n+x] = min(f.room.At(f.sample(left+x, bottom+y), wanted), wanted); f.gaps[y*n+x] < f.reach+sampleSpare {
					label = blocked
				}
			}
			*f.at(left, x, y) = label
		}
	}
	if whole {
		f.places = append(f.places, centre)
		return
	}
	for y := range n {
		for x := range n {
			if *f.at(left, x, y) == unlabeled {
				best := f.flood(left, x, y)
				f.places = append(f.places, f.sample(left+best[0], bottom+best[1]))
			}
		}
	}
}

// flood labels a patch, and returns its roomiest sample; of equals, the most central.
func (f *patchFinder) flood(left, x, y int) (best [2]int) {
	n, node, bestScore := f.samples, Node(len(f.places)), math.Inf(-1)
	*f.at(left, x, y) = node
	for f.open = append(f.open, [2]int{x, y}); len(f.open) > 0; {
		x, y = f.open[len(f.open)-1][0], f.open[len(f.open)-1][1]
		f.open = f.open[:len(f.open)-1]
		if score := f.gaps[y*n+x] - 1e-7*float64((x-n/2)*(x-n/2)+(y-n/2)*(y-n/2)); score > bestScore {
			best, bestScore = [2]int{x, y}, score
		}
		for _, next := range [...][2]int{{x + 1, y}, {x - 1, y}, {x, y + 1}, {x, y - 1}} {
			if min(next[0], next[1]) >= 0 && max(next[0], next[1]) < n && *f.at(left, next[0], next[1]) == unlabeled {
				*f.at(left, next[0], next[1]), f.open = node, append(f.open, next)
			}
		}
	}
	return best
}

func (f *patchFinder) noteTouching(left int) {
	known := len(f.touching)
	note := func(pair [2]Node) {
		if pair[0] >= 0 && pair[1] >= 0 && !slices.Contains(f.touching[known:], pair) {
			f.touching = append(f.touching, pair)
		}
	}
	for i := range f.samples {
		if note([2]Node{*f.at(left, i, -1), *f.at(left, i, 0)}); left > 0 {
			note([2]Node{*f.at(left, -1, i), *f.at(left, 0, i)})
		}
	}
}
