package epea

import "slices"

// table holds the nodes of a search, and finds them by their places and time.
type table struct {
	nodes []node
	// places has a run of size for each node.
	places []place
	size   int
	// slots is open addressing. Each has the upper half of a hash and a node's index, or is zero.
	slots []uint64
	used  int
}

func (t *table) reset(size int) {
	const fewestSlots = 1 << 10
	t.nodes, t.size, t.used = append(t.nodes[:0], node{}), size, 0
	t.places = append(t.places[:0], make([]place, size)...)
	t.slots = append(t.slots[:0], make([]uint64, fewestSlots)...)
}

func (t *table) placesOf(n int32) []place { return t.places[int(n)*t.size:][:t.size] }

func (t *table) bytes() int { return nodeBytes*cap(t.nodes) + 4*cap(t.places) + 8*cap(t.slots) }

// find returns the slot for some places at a time, and the node that it holds or zero. All times from horizon on are one.
func (t *table) find(places []place, time, horizon int32) (slot *uint64, known int32) {
	if 2*t.used > len(t.slots) {
		t.grow()
	}
	hash := uint64(min(time, horizon))
	for _, p := range places {
		hash = (hash<<7 ^ hash>>29 ^ uint64(uint32(p))) * 0x9e3779b97f4a7c15
	}
	hash = hash>>32 | 1<<31
	for i := int(hash); ; i++ {
		slot = &t.slots[i&(len(t.slots)-1)]
		if *slot == 0 {
			*slot, t.used = hash<<32, t.used+1
			return slot, 0
		}
		if known = int32(*slot); *slot>>32 == hash && min(t.nodes[known].time, horizon) == min(time, horizon) && slices.Equal(t.placesOf(known), places) {
			return slot, known
		}
	}
}

// add puts a node into a slot that find has just returned.
func (t *table) add(slot *uint64, n node, places []place) int32 {
	index := int32(len(t.nodes))
	*slot, t.nodes, t.places = *slot>>32<<32|uint64(index), append(t.nodes, n), append(t.places, places...)
	return index
}

func (t *table) grow() {
	slots := make([]uint64, 4*len(t.slots))
	for _, entry := range t.slots {
		for i := int(entry >> 32); entry != 0; i++ {
			if slot := &slots[i&(len(slots)-1)]; *slot == 0 {
				*slot = entry
				break
			}
		}
	}
	t.slots = slots
}
