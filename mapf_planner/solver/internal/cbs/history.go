package cbs

// A split that leaves the bound where it was doubles the tree for nothing. So
// the search remembers how much splitting each pair of agents has raised the
// bound, and prefers the pairs that did, as integer programming does with pseudo-costs.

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
)

// gainOf returns what splitting a conflict's agents has lately gained per child.
func (s *search) gainOf(c *conflict) float32 {
	if gain, known := s.history[c.pair()]; known {
		return gain
	}
	return firstGuess
}

// promise rates a conflict for splitting.
func (s *search) promise(c *conflict) float32 {
	rating := s.gainOf(c) + classWeight*float32(c.class)
	if c.reasoning == target {
		rating += targetWeight
	}
	return rating
}

func (s *search) noteGain(c *conflict, gain int32) {
	if s.config.History && c != nil {
		s.history[c.pair()] = (1-learningRate)*s.gainOf(c) + learningRate*float32(min(max(gain, 0), maxGain))
	}
}
