//go:build ros

package ros

// #include <stdlib.h>
import "C"

import "unsafe"

// arena hands out C memory that is given back all at once. An outgoing message
// is built in it without a call into C for each string and sequence.
type arena struct {
	blocks     []unsafe.Pointer
	size, used int
}

const (
	smallestBlock = 64 << 10
	// largestKept is the largest block that a reset keeps.
	largestKept = 16 << 20
)

func (a *arena) take(size int) unsafe.Pointer {
	size = (size + 15) &^ 15
	if a.used+size >= a.size {
		a.size, a.used = max(2*a.size, size+16, smallestBlock), 0
		a.blocks = append(a.blocks, C.malloc(C.size_t(a.size)))
	}
	a.used += size
	return unsafe.Add(a.blocks[len(a.blocks)-1], a.used-size)
}

func (a *arena) text(s string) *C.char {
	memory := a.take(len(s) + 1)
	bytes := unsafe.Slice((*byte)(memory), len(s)+1)
	bytes[copy(bytes, s)] = 0
	return (*C.char)(memory)
}

func (a *arena) reset() {
	if a.used = 0; len(a.blocks) > 1 || a.size > largestKept {
		size := a.size
		a.free()
		a.take(min(size, largestKept) - 32)
		a.used = 0
	}
}

func (a *arena) free() {
	for _, block := range a.blocks {
		C.free(block)
	}
	*a = arena{}
}
