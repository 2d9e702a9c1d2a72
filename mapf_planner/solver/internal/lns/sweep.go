package lns

import (
	"math/rand/v2"

	"mapf_planner/mapf_planner/mapf"
	"mapf_planner/mapf_planner/solver/internal/compass"
	"mapf_planner/mapf_planner/solver/internal/tiles"
)

// sweeper routes by a breadth-first search through time, 64 cells at once. In a crowd the best path is far
// dearer than the distance, so A* has to visit nearly all that can be reached, and does that one by one.
// It does not look for rotations.
type sweeper struct {
	*tiles.Map
	agents    []mapf.Agent
	rng       *rand.Rand
	compasses []compass.Compass
	// layers has a run of tiles for each time up to last, from which on nothing moves.
	layers []layerTile
	last   int32
	// nearest holds, per agent and tile, the least distance to its goal. It is made on first use.
	nearest [][]int32

	// reach has a run of tiles for each time, with the cells that the agent can be on. touched lists those that are not empty.
	reach   []uint64
	touched []int32
	// work counts the tiles swept.
	work int
}

// layerTile has the cells that are free at a time, and the edges to the east and south that nobody uses to get there.
type layerTile struct{ free, east, south uint64 }

// maxLayerTiles holds a sweeper to 64 MiB.
const maxLayerTiles = 1 << 21

func newSweeper(agents []mapf.Agent, compasses []compass.Compass, rng *rand.Rand) *sweeper {
	m := compasses[0].Maker.Map
	s := &sweeper{Map: m, agents: agents, rng: rng, compasses: compasses, nearest: make([][]int32, len(agents))}
	for _, open := range m.Open {
		s.layers = append(s.layers, layerTile{^uint64(0), open[tiles.East], open[tiles.South]})
	}
	return s
}

func (s *sweeper) holds(steps int) bool { return (steps+2)*len(s.Open) <= maxLayerTiles }

// toggle adds a path, or takes it out again.
func (s *sweeper) toggle(path mapf.Path) {
	count := len(s.Open)
	for ; int(s.last) < len(path); s.last++ {
		s.layers = append(s.layers, s.layers[len(s.layers)-count:]...)
	}
	before, layer := s.Slots[path[0]], 0
	for _, cell := range path {
		slot := s.Slots[cell]
		s.layers[layer+int(slot>>6)].free ^= 1 << (slot & 63)
		// An edge's bit is that of its first cell.
		first := min(slot, before)
		edges, across := &s.layers[layer+int(first>>6)], uint64(slot^before)&1
		edges.east ^= across << (first & 63)
		edges.south ^= uint64(slot^before) >> 3 & 1 << (first & 63)
		before, layer = slot, layer+count
	}
	for layer += int(before >> 6); layer < len(s.layers); layer += count {
		s.layers[layer].free ^= 1 << (before & 63)
	}
}

// soonestEnd returns the time from which nobody crosses an agent's goal, or its distance if that is more.
func (s *sweeper) soonestEnd(agent int32) int32 {
	least := s.compasses[agent].Trip
	tile, bit := s.Of(s.agents[agent].Goal)
	t := s.last
	for t > least && s.layers[int(t-1)*len(s.Open)+int(tile)].free&bit != 0 {
		t--
	}
	return max(t, least)
}

func (s *sweeper) nearestOf(agent int32) []int32 {
	if s.nearest[agent] == nil {
		nearest := make([]int32, len(s.Open))
		for tile := range nearest {
			nearest[tile] = forever
		}
		for cell, distance := range s.Grid.Distances(s.agents[agent].Goal) {
			nearest[s.Slots[cell]>>6] = min(nearest[s.Slots[cell]>>6], distance)
		}
		s.nearest[agent] = nearest
	}
	return s.nearest[agent]
}

// firstSlack is how many steps over the least a path is first looked for. A tight bound keeps the sweep to few tiles.
const firstSlack = 16

func (s *sweeper) cheapest(agent, least, most int32) mapf.Path {
	for slack := int32(firstSlack); ; slack *= 4 {
		bound := min(least+slack, most)
		if bound < least || !s.holds(int(bound)) {
			return nil
		}
		if path, hemmedIn := s.route(agent, least, bound); path != nil || hemmedIn || bound == most {
			return path
		}
	}
}

// route returns a cheapest path that costs from least to most, or nil. Nobody may cross the goal from least on.
// hemmedIn is set if there is no dearer one either.
func (s *sweeper) route(agent, least, most int32) (path mapf.Path, hemmedIn bool) {
	count, columns, nearest := int32(len(s.Open)), s.Columns, s.nearestOf(agent)
	if need := int(most+2) * int(count); need > len(s.reach) {
		s.reach, s.touched = make([]uint64, 2*need), make([]int32, 2*need+1)
	}
	start, startBit := s.Of(s.agents[agent].Start)
	goal, goalBit := s.Of(s.agents[agent].Goal)
	reach, touched := s.reach, s.touched
	reach[start], touched[0], hemmedIn = startBit, start, true
	head, tail := 0, 1
	for t := int32(0); head < tail && t <= most; t++ {
		base := t * count
		now, then := s.layers[min(t, s.last)*count:][:count], s.layers[min(t+1, s.last)*count:][:count]
		if t >= least && reach[base+goal]&now[goal].free&goalBit != 0 {
			path = s.trace(agent, t)
			break
		}
		for end := tail; head < end; head++ {
			i := touched[head]
			tile := i - base
			cells := reach[i] & now[tile].free
			if reach[i] = cells; cells == 0 {
				continue
			}
			if t+nearest[tile] > most {
				hemmedIn = false
				continue
			}
			sow := func(to int32, cells uint64) {
				touched[tail] = to
				tail += tiles.Sow(&reach[to], cells)
			}
			edges := &then[tile]
			east, south := cells&edges.east, cells&edges.south
			i += count
			sow(i, cells|east&^tiles.EastRim<<1|south<<8|cells&^tiles.WestRim>>1&edges.east|cells>>8&edges.south)
			sow(i+1, east&tiles.EastRim>>7)
			sow(i+columns, south>>56)
			sow(i-1, cells&tiles.WestRim<<7&then[tile-1].east)
			sow(i-columns, cells<<56&then[tile-columns].south)
		}
	}
	for _, i := range touched[:tail] {
		reach[i] = 0
	}
	s.work += tail
	return path, hemmedIn && head == tail
}

// trace walks back from the goal, through cells that can be reached. Where there is a choice it heads for the goal late
// and in straight lines, and waits early: of the rules tried, that leaves most room for others.
func (s *sweeper) trace(agent, cost int32) mapf.Path {
	path, count, turn := make(mapf.Path, cost+1), int32(len(s.Open)), s.rng.IntN(4)
	path[cost] = s.agents[agent].Goal
	for t := cost; t > 0; t-- {
		cell, reach, layer := path[t], s.reach[(t-1)*count:], s.layers[min(t, s.last)*count:]
		tile, bit := s.Of(cell)
		canWait, neighbours := reach[tile]&bit != 0, s.Grid.Neighbours(cell)
		path[t-1] = cell
		for k := range neighbours {
			from := neighbours[k^turn]
			if tile, bit := s.Of(from); from == cell || reach[tile]&bit == 0 || canWait && !s.compasses[agent].Nearer(from, cell) {
				continue
			}
			if tile, bit := s.Of(min(from, cell)); [2]uint64{layer[tile].east, layer[tile].south}[(k^turn)&1]&bit != 0 {
				path[t-1] = from
				break
			}
		}
	}
	return path
}
