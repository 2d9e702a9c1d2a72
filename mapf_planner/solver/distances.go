package solver

import (
	"context"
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

// distanceTables returns each agent's distances to its goal, or nil if ctx ends first.
func distanceTables(ctx context.Context, p mapf.Problem, threads int) [][]int32 {
	tables := make([][]int32, len(p.Agents))
	var taken atomic.Int64
	var workers sync.WaitGroup
	for range min(threads, len(tables)) {
		workers.Add(1)
		go func() {
			defer workers.Done()
			for i := int(taken.Add(1)) - 1; i < len(tables) && ctx.Err() == nil; i = int(taken.Add(1)) - 1 {
				tables[i] = p.Grid.Distances(p.Agents[i].Goal)
			}
		}()
	}
	workers.Wait()
	if ctx.Err() != nil {
		return nil
	}
	return tables
}
