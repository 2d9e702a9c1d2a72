package cbs

import (
	"math"
	"slices"
)

// A split that leaves the bound where it was doubles the tree for nothing. So
// the search remembers how much splitting each pair of agents has raised the
// bound, and prefers the pairs that did, as integer programming does with pseudo-costs.
//
// Near the optimum it takes a chain of splits to raise the bound, and only the last gains. So
// the splits above a rise that led to it get the blame, which fades as SAT solvers' activity does
// (Moskewicz et al., "Chaff: Engineering an Efficient SAT Solver", DAC 2001).

type pair [2]int32

func (c *conflict) pair() pair {
	return pair{min(c.agents[0], c.agents[1]), max(c.agents[0], c.agents[1])}
}

// The weights are in steps of cost.
const (
	firstGuess = 0.5
	maxGain    = 2
	// learningRate is the share of a pair's record that each child replaces.
	learningRate = 0.2
	classWeight  = 0.3
	// A target split settles many conflicts at once, which its own gain does not show.
	targetWeight = 1
	// A split with one child does not double the tree.
	forcedWeight = 5
	blameWeight  = 3
	// Each rise leaves blameKept of all blame. Each split up its chain gets blamePassed of what the last did.
	blameKept, blamePassed = 0.95, 0.7
)

// record is what splitting a pair has lately done. Its zero value is a gain of firstGuess.
type record struct{ gain, blame float64 }

type history struct {
	records map[pair]record
	// unit is the blame for the latest rise. It grows, so that the records need not fade one by one.
	unit float64
	// roseAt has the expansions at the last two rises of the search's bound.
	roseAt [2]int
	chain  []int32
}

// promise rates a conflict for splitting.
func (s *search) promise(c *conflict) float64 {
	r := s.records[c.pair()]
	rating := firstGuess + r.gain + classWeight*float64(c.class)
	if r.blame > 0 {
		rating += blameWeight * s.stall() * math.Sqrt((1-blameKept)*r.blame/s.unit)
	}
	if c.reasoning == target {
		if rating += targetWeight; c.branches[0].promise == nil {
			rating += forcedWeight
		}
	}
	return rating
}

// stall is near 0 while the bound climbs, when blame misleads, and 1 when nearly all work has gone into its last two steps.
func (s *search) stall() float64 {
	if s.config.Restarts {
		return 1
	}
	share := min(1, 1.1*float64(s.expanded-s.roseAt[1])/float64(s.expanded+1))
	return share * share * share
}

// credit notes by how much a child's bound is above its parent's.
func (s *search) credit(n *node, gain int32) {
	if n.credited = true; !s.config.History {
		return
	}
	r := s.records[n.split]
	r.gain += learningRate * (float64(min(max(gain, 0), maxGain)) - firstGuess - r.gain)
	if s.records[n.split] = r; gain > 0 && s.config.Blame {
		s.blame(n)
	}
}

// blame follows the tree up from n, through the splits that replanned an agent of the chain so far.
func (s *search) blame(n *node) {
	const largest = 1e100
	if s.unit /= blameKept; s.unit > largest {
		for p, r := range s.records {
			s.records[p] = record{r.gain, r.blame / s.unit}
		}
		s.unit = 1
	}
	s.chain = s.chain[:0]
	for share := s.unit; n.parent != nil && share > s.unit/1000; n = n.parent {
		if len(s.chain) == 0 || slices.Contains(s.chain, n.routes[0].agent) {
			r := s.records[n.split]
			s.records[n.split] = record{r.gain, r.blame + share}
			s.chain, share = append(s.chain, n.split[:]...), share*blamePassed
		}
	}
}
