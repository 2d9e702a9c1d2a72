// Package oracle gives tests small random problems and their true optima. It
// shares no code with the solvers.
package oracle

import (
	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/mapf"
)

// MaxAgents is the most that Optimum takes.
const MaxAgents = 6

// state is every agent's cell, and which agents have settled on their goals for good.
type state struct {
	at      [MaxAgents]int16
	settled uint8
}

type search struct {
	mapf.Problem
	distance [][]int32
	best     map[state]int
	byBound  [][]state
}

// Optimum returns the least sum of costs, by best-first search over the joint
// moves of all agents. It reports false once every reachable state has been seen.
func Optimum(p mapf.Problem) (cost int, solvable bool) {
	s := search{Problem: p, best: map[state]int{}}
	var start state
	for i, a := range p.Agents {
		start.at[i] = int16(a.Start)
		s.distance = append(s.distance, p.Grid.Distances(a.Goal))
		if s.distance[i][a.Start] == grid.Unreachable {
			return 0, false
		}
	}
	s.reach(start, 0)
	for bound := 0; bound < len(s.byBound); bound++ {
		for len(s.byBound[bound]) > 0 {
			last := len(s.byBound[bound]) - 1
			from := s.byBound[bound][last]
			s.byBound[bound] = s.byBound[bound][:last]
			if s.best[from]+s.remaining(from) != bound {
				continue
			}
			if from.settled == 1<<len(p.Agents)-1 {
				return bound, true
			}
			s.extend(from, from, 0, s.best[from])
		}
	}
	return 0, false
}

func (s *search) remaining(at state) int {
	sum := 0
	for i, distance := range s.distance {
		sum += int(distance[at.at[i]])
	}
	return sum
}

func (s *search) reach(to state, cost int) {
	if known, seen := s.best[to]; seen && known <= cost {
		return
	}
	s.best[to] = cost
	bound := cost + s.remaining(to)
	for len(s.byBound) <= bound {
		s.byBound = append(s.byBound, nil)
	}
	s.byBound[bound] = append(s.byBound[bound], to)
}

// extend tries every action of agent i, the agents before it having chosen theirs.
func (s *search) extend(from, to state, i, cost int) {
	if i == len(s.Agents) {
		if !s.NoRotations || !s.rotates(from, to) {
			s.reach(to, cost)
		}
		return
	}
	try := func(cell grid.Cell, settled uint8, price int) {
		next := to
		next.at[i] = int16(cell)
		next.settled |= settled << i
		for j := range i {
			if next.at[j] == next.at[i] || next.at[j] == from.at[i] && next.at[i] == from.at[j] {
				return
			}
		}
		s.extend(from, next, i+1, cost+price)
	}
	here := grid.Cell(from.at[i])
	if here == s.Agents[i].Goal {
		try(here, 1, 0)
	}
	if from.settled>>i&1 == 1 {
		return
	}
	try(here, 0, 1)
	for _, n := range s.Grid.Neighbours(here) {
		if n != here {
			try(n, 0, 1)
		}
	}
}

// rotates reports whether the joint move cannot be made one agent at a time.
func (s *search) rotates(from, to state) bool {
	for moved := true; moved; {
		moved = false
		for i := range s.Agents {
			vacant := true
			for j := range s.Agents {
				vacant = vacant && from.at[j] != to.at[i]
			}
			if vacant {
				from.at[i], moved = to.at[i], true
			}
		}
	}
	return from.at != to.at
}
