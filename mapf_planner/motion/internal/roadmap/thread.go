package roadmap

import (
	"math"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/base/queue"
)

// thread finds the corners of a way between two near places that do not see each other.
// It searches the samples of their blocks and keeps to the ridge. leaves judges the first leg.
func (l *Layout) thread(from, to geom.Point, leaves func(geom.Segment) bool) (via []geom.Point, found bool) {
	chain := l.sampleChain(from, to, leaves)
	for at, clear := from, leaves; len(chain) > 0; clear = l.clear {
		furthest := len(chain) - 1
		for furthest >= 0 && !clear(geom.Segment{From: at, To: chain[furthest]}) {
			furthest--
		}
		if furthest < 0 {
			break
		}
		if at, chain = chain[furthest], chain[furthest+1:]; len(chain) == 0 {
			return via, true
		}
		via = append(via, at)
	}
	return nil, false
}

// sampleChain returns neighbouring samples that lead from beside from to the sample to, or nil.
func (l *Layout) sampleChain(from, to geom.Point, leaves func(geom.Segment) bool) []geom.Point {
	fromX, fromY := l.sampleAt(from)
	toX, toY := l.sampleAt(to)
	n := l.samples
	left, bottom := min(fromX, toX)/n*n, min(fromY, toY)/n*n
	width, height := max(fromX, toX)/n*n+n-left, max(fromY, toY)/n*n+n-bottom
	place := func(i int) geom.Point { return l.sample(left+i%width, bottom+i/width) }

	// The search runs backwards, so that next points along the way. It is one more than an index.
	next := make([]int, width*height)
	var open queue.Queue[int]
	last := (toY-bottom)*width + toX - left
	next[last] = last + 1
	for open.Push(0, last); open.Len() > 0; {
		cost := math.Float64frombits(open.LowestRank())
		i := open.Pop()
		if leg := (geom.Segment{From: from, To: place(i)}); leg.Length() < l.reach && leaves(leg) {
			chain := []geom.Point{place(i)}
			for ; i != last; i = next[i] - 1 {
				chain = append(chain, place(next[i]-1))
			}
			return chain
		}
		x, y := i%width, i/width
		for _, d := range [...][2]int{{x + 1, y}, {x - 1, y}, {x, y + 1}, {x, y - 1}} {
			j := d[1]*width + d[0]
			if d[0] < 0 || d[1] < 0 || d[0] >= width || d[1] >= height || next[j] != 0 {
				continue
			}
			next[j] = i + 1
			if spare := l.room.At(place(j), l.reach+l.wallGap) - l.reach; spare >= sampleSpare {
				open.Push(math.Float64bits(cost+1/min(spare, l.wallGap)), j)
			}
		}
	}
	return nil
}
