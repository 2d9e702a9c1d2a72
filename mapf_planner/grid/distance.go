package grid

import "sync"

// Unreachable is the distance between cells that no path joins. Adding a time
// or another distance to it does not overflow.
const Unreachable int32 = 1 << 29

var queues = sync.Pool{New: func() any { return new([]Cell) }}

// Distances returns the number of steps from every cell to target, in O(Len).
func (g *Grid) Distances(target Cell) []int32 {
	distance := make([]int32, g.Len())
	distance[0] = Unreachable
	for filled := 1; filled < len(distance); filled *= 2 {
		copy(distance[filled:], distance[:filled])
	}
	buffer := queues.Get().(*[]Cell)
	defer queues.Put(buffer)
	if len(*buffer) < g.Len() {
		*buffer = make([]Cell, g.Len())
	}
	queue, neighbours := *buffer, g.neighbours
	queue[0], distance[target] = target, 0
	for head, tail := 0, 1; head < tail; head++ {
		c := queue[head]
		next, around := distance[c]+1, &neighbours[c]
		// Unrolled, so that each direction has its own branch to predict.
		if n := around[0]; distance[n] > next {
			distance[n], queue[tail], tail = next, n, tail+1
		}
		if n := around[1]; distance[n] > next {
			distance[n], queue[tail], tail = next, n, tail+1
		}
		if n := around[2]; distance[n] > next {
			distance[n], queue[tail], tail = next, n, tail+1
		}
		if n := around[3]; distance[n] > next {
			distance[n], queue[tail], tail = next, n, tail+1
		}
	}
	return distance
}

// Components labels each cell with its connected component, counted from 0,
// and returns the size of each component.
func (g *Grid) Components() (label []int32, sizes []int) {
	label = make([]int32, g.Len())
	for c := range label {
		label[c] = -1
	}
	queue := make([]Cell, 0, g.Len())
	for seed := range label {
		if label[seed] >= 0 {
			continue
		}
		label[seed] = int32(len(sizes))
		queue = append(queue[:0], Cell(seed))
		for head := 0; head < len(queue); head++ {
			for _, n := range g.neighbours[queue[head]] {
				if label[n] < 0 {
					label[n] = label[seed]
					queue = append(queue, n)
				}
			}
		}
		sizes = append(sizes, len(queue))
	}
	return label, sizes
}

// LargestComponent returns the cells of the largest connected component, in order.
func (g *Grid) LargestComponent() (cells []Cell) {
	label, sizes := g.Components()
	largest := 0
	for i, size := range sizes {
		if size > sizes[largest] {
			largest = i
		}
	}
	for c, l := range label {
		if int(l) == largest {
			cells = append(cells, Cell(c))
		}
	}
	return cells
}
