package occupancy

import "slices"

// An offset scores by the floor that its largest connected set of cells serves,
// and far less by that set's edges. Counting cells instead would trade a whole
// room for one more row along a wall.
const (
	sampleScore = 16
	// steadyScore is about two cells' worth: what a new offset must gain to replace the one in use.
	steadyScore = 8 * sampleScore
)

// bestOffset returns the offset that keeps the most floor connected, or current
// if that is about as good.
func (l *lattice) bestOffset(current *offset) offset {
	n := l.divisions
	scorer := newOffsetScorer(l)
	scores := make([]int, n*n)
	for i := range scores {
		scores[i] = scorer.score(offset{i % n, i / n})
	}
	top := slices.Max(scores)
	if current != nil && scores[current.y*n+current.x] >= top-min(steadyScore, top/20) {
		return *current
	}
	// Of equal offsets, the one amid other good ones is furthest from the walls.
	best, bestAround := offset{}, -1
	for i, score := range scores {
		if score < top {
			continue
		}
		around := 0
		for dy := -n / 4; dy <= n/4; dy++ {
			for dx := -n / 4; dx <= n/4; dx++ {
				around += scores[(i/n+dy+n)%n*n+(i%n+dx+n)%n]
			}
		}
		if around > bestAround {
			best, bestAround = offset{i % n, i / n}, around
		}
	}
	return best
}

type offsetScorer struct {
	*lattice
	// samples marks where a robot fits, at points half a cell apart. It has a
	// border of two all round.
	samples      []uint8
	sampleStride int
	// leader and edges are a union-find forest over the cells, which have a border of one.
	leader, edges []int32
	inMain        []uint8
}

func newOffsetScorer(l *lattice) *offsetScorer {
	width, height := l.size(offset{})
	s := &offsetScorer{lattice: l, sampleStride: 2*width + 6}
	s.samples = make([]uint8, s.sampleStride*(2*height+6))
	half := l.divisions / 2
	for y := 0; y*half < l.height; y++ {
		for x := 0; x*half < l.width; x++ {
			if !l.blocked.has(x*half, y*half) {
				s.samples[(y+2)*s.sampleStride+x+2] = 1
			}
		}
	}
	cells := (width + 2) * (height + 2)
	s.leader, s.edges, s.inMain = make([]int32, cells), make([]int32, cells), make([]uint8, cells)
	return s
}

func (s *offsetScorer) find(c int32) int32 {
	for s.leader[c] != c {
		s.leader[c] = s.leader[s.leader[c]]
		c = s.leader[c]
	}
	return c
}

// join adds an edge and returns the leader of its set.
func (s *offsetScorer) join(a, b int32) int32 {
	a, b = s.find(a), s.find(b)
	if a != b {
		a, b = min(a, b), max(a, b)
		s.leader[b] = a
		s.edges[a] += s.edges[b]
	}
	s.edges[a]++
	return a
}

// markMain sets inMain for the connected cells that have the most edges, and returns that number.
func (s *offsetScorer) markMain(o offset, width, height int) int {
	stride := int32(width + 2)
	for c := range s.leader {
		s.leader[c], s.edges[c] = int32(c), 0
	}
	main, most := int32(-1), int32(0)
	connect := func(a, b int32) {
		if leader := s.join(a, b); s.edges[leader] > most {
			main, most = leader, s.edges[leader]
		}
	}
	for y := range height {
		for x := range width {
			c := int32(y+1)*stride + int32(x+1)
			if s.openX(o, x, y) {
				connect(c, c+1)
			}
			if s.openY(o, x, y) {
				connect(c, c+stride)
			}
		}
	}
	for c := range s.inMain {
		s.inMain[c] = 0
		if s.find(int32(c)) == main {
			s.inMain[c] = 1
		}
	}
	return int(most)
}

func (s *offsetScorer) score(o offset) int {
	width, height := s.size(o)
	edges := s.markMain(o, width, height)
	// The square between four cells holds four samples, and any of the cells serves them.
	half, stride := s.divisions/2, width+2
	first := (o.y+half-1)/half*s.sampleStride + (o.x+half-1)/half
	served := 0
	for y := 0; y <= height; y++ {
		for x := 0; x <= width; x++ {
			c, i := y*stride+x, first+2*(y*s.sampleStride+x)
			if s.inMain[c]|s.inMain[c+1]|s.inMain[c+stride]|s.inMain[c+stride+1] != 0 {
				served += int(s.samples[i] + s.samples[i+1] + s.samples[i+s.sampleStride] + s.samples[i+s.sampleStride+1])
			}
		}
	}
	return sampleScore*served + edges
}
