package cbs

import (
	"context"
	"flag"
	"fmt"
	"testing"

	"mapf_planner/mapf_planner/internal/lab/oracle"
	"mapf_planner/mapf_planner/mapf"
	"mapf_planner/mapf_planner/solver/internal/compass"
	"mapf_planner/mapf_planner/solver/internal/feasibility"
)

var (
	instances  = flag.Int("instances", 4000, "random instances to compare with the exhaustive search")
	expansions = flag.Int("expansions", 50, "expansions per search, after which only its bound is checked")
	firstSeed  = flag.Int("first-seed", 0, "seed of the first instance")
)

func compassesOf(p mapf.Problem) (compasses []compass.Compass) {
	maker := compass.NewMaker(p.Grid)
	for _, a := range p.Agents {
		compasses = append(compasses, maker.Compass(a.Start, a.Goal))
	}
	return compasses
}

func solve(p mapf.Problem, config Config, expansions int) mapf.Result {
	return Solve(context.Background(), p, compassesOf(p), nil, config, Limits{Memory: 1 << 30, Expansions: expansions}, Hooks{})
}

// configs has the paper's algorithms, each later technique alone, and all together.
var configs = map[string]Config{
	"cbs": {}, "cbsh": {Heuristic: CardinalCover}, "cbsh-rm": CBSHRM,
	"cbsh-cr":            {Heuristic: CardinalCover, Rectangles: CardinalWholePaths},
	"cbsh-r":             {Heuristic: CardinalCover, Rectangles: WholePaths},
	"barriers alone":     {Heuristic: CardinalCover, Rectangles: PathSegments, WithoutRectangleHeuristic: true},
	"heuristic alone":    {Heuristic: CardinalCover, Rectangles: PathSegments, WithoutBarriers: true},
	"target":             {Heuristic: CardinalCover, Target: true},
	"corridor":           {Heuristic: CardinalCover, Corridor: true},
	"corridor, target":   {Heuristic: CardinalCover, Corridor: true, Target: true},
	"rectangle, target":  {Heuristic: CardinalCover, Rectangles: PathSegments, Target: true},
	"mutex":              {Heuristic: CardinalCover, Mutex: true},
	"pairs":              {Heuristic: PairCosts},
	"cluster":            {Heuristic: CardinalCover, Cluster: true},
	"history":            {Heuristic: CardinalCover, History: true},
	"disjoint":           {Heuristic: CardinalCover, Disjoint: true},
	"disjoint, barriers": {Heuristic: CardinalCover, Rectangles: PathSegments, Mutex: true, Disjoint: true},
	"blame, restarts":    {Heuristic: CardinalCover, History: true, Blame: true, Restarts: true},
	"all":                Strongest,
}

func contradicts(p mapf.Problem, r mapf.Result, optimum int) error {
	switch {
	case r.Status == mapf.Unsolvable || r.LowerBound > optimum:
		return fmt.Errorf("%s with the bound %d, but there is a plan of cost %d", r.Status, r.LowerBound, optimum)
	case r.Status != mapf.Optimal:
		return nil
	case r.Plan.SumOfCosts() != optimum || r.LowerBound != optimum:
		return fmt.Errorf("the cost is %d and the bound %d, but the optimum is %d", r.Plan.SumOfCosts(), r.LowerBound, optimum)
	}
	return mapf.Validate(p, r.Plan)
}

// Some tiny puzzles take conflict-based search millions of nodes. Those count
// only by their bound, and must stay rare.
func TestEveryTechniqueMatchesExhaustiveSearch(t *testing.T) {
	solvable, finished := 0, map[string]int{}
	for i := range *instances {
		seed := uint64(*firstSeed + i)
		p := oracle.Problem(seed)
		if feasibility.Obstacle(p) != "" {
			continue
		}
		optimum, ok := oracle.Optimum(p)
		if !ok {
			continue
		}
		solvable++
		for name, config := range configs {
			config.Seed = seed
			result := solve(p, config, *expansions)
			if err := contradicts(p, result, optimum); err != nil {
				t.Fatalf("%s, seed %d: %v\n%s", name, seed, err, oracle.Describe(p))
			}
			if result.Status == mapf.Optimal {
				finished[name]++
			}
		}
	}
	t.Logf("%d of %d instances have a plan; solved: %v", solvable, *instances, finished)
	for name := range configs {
		if finished[name] < solvable*2/3 {
			t.Errorf("%s solved %d of %d", name, finished[name], solvable)
		}
	}
}

// Clusters and long barriers need more agents than an exhaustive search can take.
func TestAllTechniquesAgreeWithCBSHInCrowds(t *testing.T) {
	compared := 0
	for i := range *instances / 10 {
		seed := uint64(*firstSeed + i)
		p := oracle.Crowd(seed, 7+i%6, 7+i%8, float64(i%5)*0.07)
		p.NoRotations = i%2 == 1
		if plain := solve(p, configs["cbsh"], 1000); plain.Status == mapf.Optimal {
			compared++
			if err := contradicts(p, solve(p, Strongest, 1000), plain.LowerBound); err != nil {
				t.Fatalf("seed %d: %v\n%s", seed, err, oracle.Describe(p))
			}
		}
	}
	if t.Logf("compared %d", compared); compared < *instances/20 {
		t.Error("that is too few")
	}
}

// On this instance an agent is shut into a lane, and must not be made to wait for an arrival that never comes.
func TestALaneWithNoReachableEnd(t *testing.T) {
	const seed = 256375
	p, config := oracle.Problem(seed), Strongest
	config.Seed = seed
	optimum, _ := oracle.Optimum(p)
	if err := contradicts(p, solve(p, config, 16), optimum); err != nil {
		t.Error(err)
	}
}
