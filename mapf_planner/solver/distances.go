package solver

import (
	"fmt"
	"sync"
	"sync/atomic"

	"mapf_planner/mapf_planner/mapf"
)

// maxTableEntries holds the distance tables to 8 GiB.
const maxTableEntries = 1 << 31

func checkTableSize(p mapf.Problem) error {
	if p.Grid != nil && int64(len(p.Agents))*int64(p.Grid.Len()) > maxTableEntries {
		return fmt.Errorf("%d agents times %d free cells is more than the limit of %d: use fewer agents or larger cells",
			len(p.Agents), p.Grid.Len(), int64(maxTableEntries))
	}
	return nil
}

// perAgent holds a T for each agent, made when it is first needed.
type perAgent[T any] struct {
	make  func(agent int) T
	items []T
	once  []sync.Once
	taken atomic.Int64
}

func newPerAgent[T any](agents int, maker func(agent int) T) *perAgent[T] {
	return &perAgent[T]{make: maker, items: make([]T, agents), once: make([]sync.Once, agents)}
}

func (p *perAgent[T]) of(agent int) T {
	p.once[agent].Do(func() { p.items[agent] = p.make(agent) })
	return p.items[agent]
}

func (p *perAgent[T]) pick(agents []int) (items []T) {
	for _, agent := range agents {
		items = append(items, p.of(agent))
	}
	return items
}

// all returns every agent's, or false if stop comes first. Goroutines that call it at once share the work.
func (p *perAgent[T]) all(stop func() bool) ([]T, bool) {
	for agent := int(p.taken.Add(1)) - 1; agent < len(p.items) && !stop(); agent = int(p.taken.Add(1)) - 1 {
		p.of(agent)
	}
	for agent := range p.items {
		if agent%64 == 0 && stop() {
			return nil, false
		}
		p.of(agent)
	}
	return p.items, true
}
