// Package queue is a priority queue that, unlike container/heap, neither
// allocates nor calls through an interface for each item.
package queue

// Queue yields its items lowest rank first. The zero value is empty.
type Queue[T any] struct{ heap []entry[T] }

type entry[T any] struct {
	rank uint64
	item T
}

// Len is the number of items.
func (q *Queue[T]) Len() int { return len(q.heap) }

// Reset empties the queue and keeps its memory.
func (q *Queue[T]) Reset() {
	clear(q.heap)
	q.heap = q.heap[:0]
}

// LowestRank returns the rank of the item that Pop would return.
func (q *Queue[T]) LowestRank() uint64 { return q.heap[0].rank }

// Push adds an item.
func (q *Queue[T]) Push(rank uint64, item T) {
	q.heap = append(q.heap, entry[T]{})
	q.raise(len(q.heap)-1, entry[T]{rank, item})
}

// Pop removes and returns an item of the lowest rank.
func (q *Queue[T]) Pop() T {
	h := q.heap
	top, last := h[0].item, len(h)-1
	moved := h[last]
	h[last] = entry[T]{}
	q.heap = h[:last]
	if last == 0 {
		return top
	}
	hole := 0
	for child := 1; child < last; child = 2*hole + 1 {
		if child+1 < last && h[child+1].rank < h[child].rank {
			child++
		}
		h[hole], hole = h[child], child
	}
	q.raise(hole, moved)
	return top
}

func (q *Queue[T]) raise(hole int, e entry[T]) {
	for hole > 0 && q.heap[(hole-1)/2].rank > e.rank {
		q.heap[hole], hole = q.heap[(hole-1)/2], (hole-1)/2
	}
	q.heap[hole] = e
}
