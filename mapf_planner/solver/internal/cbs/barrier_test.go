package cbs

import (
	"context"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/internal/lab/oracle"
	"mapf_planner/mapf_planner/internal/lab/testmap"
	"mapf_planner/mapf_planner/mapf"
)

// canHitBoth reports whether two agents can each hit their barrier without colliding, by any paths at all.
func canHitBoth(p mapf.Problem, branches []branch) bool {
	type side struct {
		cell grid.Cell
		hit  bool
	}
	last, level := int32(0), map[[2]side]bool{{{cell: p.Agents[branches[0].agent].Start}, {cell: p.Agents[branches[1].agent].Start}}: true}
	for _, b := range branches {
		last = max(last, b.bans[len(b.bans)-1].first)
	}
	for t := int32(1); t <= last; t++ {
		move := func(i int, from side, to grid.Cell) side {
			return side{to, from.hit || slices.Contains(branches[i].bans, cellBan(to, t, t))}
		}
		next := map[[2]side]bool{}
		for at := range level {
			for _, a := range steps(p.Grid, at[0].cell) {
				for _, b := range steps(p.Grid, at[1].cell) {
					if a != b && (a != at[1].cell || b != at[0].cell) {
						next[[2]side{move(0, at[0], a), move(1, at[1], b)}] = true
					}
				}
			}
		}
		level = next
	}
	for at := range level {
		if at[0].hit && at[1].hit {
			return true
		}
	}
	return false
}

// checkBarriers plans the agents blind to each other, so that they collide, and counts the barrier splits that it checks.
func checkBarriers(t *testing.T, p mapf.Problem, config Config, seed uint64) (checked int) {
	s := newSearch(newWorkspace(context.Background(), p, compassesOf(p), Limits{Memory: 1 << 30}, Hooks{}, seed), config)
	for agent := range int32(len(p.Agents)) {
		r := s.findRoute(unconstrained(agent), newTraffic(p.Grid.Len()), forever)
		if r == nil {
			return 0
		}
		s.members = append(s.members, agent)
		s.setRoute(r)
	}
	s.plantRoot()
	for _, c := range s.open.Pop().conflicts {
		if s.classify(c); c.reasoning != rectangle {
			continue
		}
		paying := 0
		for _, b := range c.branches {
			r := s.routes[b.agent]
			if replanned := s.findRoute(s.extend(r.rules, b.bans), s.traffic, forever); replanned == nil || replanned.cost > r.cost {
				paying++
			}
			if !r.hits(b.bans) {
				t.Fatalf("seed %d: a path misses its barrier\n%s", seed, oracle.Describe(p))
			}
		}
		if checked++; int(c.class) > paying || canHitBoth(p, c.branches) {
			t.Fatalf("seed %d: %v of class %d is unsound\n%s", seed, c.branches, c.class, oracle.Describe(p))
		}
	}
	return checked
}

func TestPathsThatHitBothBarriersCollide(t *testing.T) {
	// The two instances on which the paper's rules, as printed, lose the optimum.
	eq15, tie := testmap.Must(grid.Parse("....", "....", "....", "@@..", "...."))(t), testmap.Must(grid.Parse("....", "....", ".@.."))(t)
	traps := []mapf.Problem{
		{Grid: eq15, Agents: []mapf.Agent{{Start: eq15.At(0, 2), Goal: eq15.At(2, 4)}, {Start: eq15.At(1, 1), Goal: eq15.At(3, 4)}}},
		{Grid: tie, Agents: []mapf.Agent{{Start: tie.At(0, 0), Goal: tie.At(3, 1)}, {Start: tie.At(0, 2), Goal: tie.At(2, 1)}}},
	}
	for _, name := range []string{"cbsh-r", "cbsh-rm", "mutex"} {
		checked := 0
		for seed := range uint64(600) {
			checked += checkBarriers(t, oracle.Problem(seed), configs[name], seed)
			checkBarriers(t, traps[seed%2], configs[name], seed)
		}
		if checked < 50 {
			t.Errorf("%s made only %d barrier splits", name, checked)
		}
	}
}

// crossing has two agents that set out abreast, and swap sides on their way round some large blocks.
func crossing(t *testing.T, seed uint64) mapf.Problem {
	const size, margin = 60, 8
	random, rows := rand.New(rand.NewPCG(seed, 0)), make([]string, size)
	for y := range rows {
		rows[y] = strings.Repeat(".", size)
	}
	for range 6 {
		x, y, side := margin+random.IntN(size-3*margin), margin+random.IntN(size-3*margin), 1+random.IntN(margin)
		for i := y; i < y+side; i++ {
			rows[i] = rows[i][:x] + strings.Repeat("@", side) + rows[i][x+side:]
		}
	}
	g, apart := testmap.Must(grid.Parse(rows...))(t), 1+random.IntN(margin-1)
	return mapf.Problem{Grid: g, Agents: []mapf.Agent{
		{Start: g.At(0, apart), Goal: g.At(size-1, random.IntN(size-1))},
		{Start: g.At(apart, 0), Goal: g.At(size-1-random.IntN(2)*random.IntN(size), size-1)},
	}}
}

func TestACrossingAmongBlocksTakesFewSplits(t *testing.T) {
	const most = 8
	withoutGeometry := Strongest.Without([]string{"rectangles"})
	for seed := range uint64(300) {
		p := crossing(t, seed)
		if withoutGeometry.Seed = seed; solve(p, withoutGeometry, most).Status != mapf.Optimal {
			t.Errorf("seed %d takes over %d splits", seed, most)
		}
	}
}
