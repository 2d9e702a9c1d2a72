package cbs

import "slices"

// Heuristic is what raises a node's bound above its cost.
type Heuristic uint8

// Each heuristic is at least as high as the one before.
const (
	NoHeuristic Heuristic = iota
	// CardinalCover is CBSH's vertex cover of the cardinal conflicts (section 3).
	CardinalCover
	// PairCosts is WDG: each pair in conflict is solved on its own.
	PairCosts
)

// Rectangles is the reach of the paper's rectangle reasoning.
type Rectangles uint8

// The reaches, as in sections 5, 6 and 7.
const (
	NoRectangles Rectangles = iota
	CardinalWholePaths
	WholePaths
	PathSegments
)

// Config selects the techniques of a search. The zero value is plain CBS.
type Config struct {
	// Heuristic, unless it is NoHeuristic, also puts cardinal conflicts first.
	Heuristic  Heuristic
	Rectangles Rectangles
	// These two take CBSH-RM apart, for the ablation in section 8.1.
	WithoutBarriers, WithoutRectangleHeuristic bool

	// The later techniques.
	Target, Corridor, Mutex, Cluster, History, Disjoint bool
	// These two build on History.
	Blame, Restarts bool

	Seed uint64
}

// CBSHRM is the paper's strongest algorithm.
var CBSHRM = Config{Heuristic: CardinalCover, Rectangles: PathSegments}

// Strongest has every technique.
var Strongest = Config{
	Heuristic: PairCosts, Rectangles: PathSegments,
	Target: true, Corridor: true, Mutex: true, Cluster: true, History: true, Disjoint: true, Blame: true, Restarts: true,
}

// Limits bounds a search by other means than its context.
type Limits struct {
	// Memory is in bytes.
	Memory int
	// Expansions counts those of nested searches too, and is unlimited if zero.
	Expansions int
}

var switches = map[string]func(*Config){
	"rectangles":          func(c *Config) { c.Rectangles = NoRectangles },
	"barriers":            func(c *Config) { c.WithoutBarriers = true },
	"rectangle-heuristic": func(c *Config) { c.WithoutRectangleHeuristic = true },
	"pairs":               func(c *Config) { c.Heuristic = min(c.Heuristic, CardinalCover) },
	// Bypassing gained nothing and is gone, but its name is still taken.
	"bypass":   func(*Config) {},
	"target":   func(c *Config) { c.Target = false },
	"corridor": func(c *Config) { c.Corridor = false },
	"mutex":    func(c *Config) { c.Mutex = false },
	"cluster":  func(c *Config) { c.Cluster = false },
	"disjoint": func(c *Config) { c.Disjoint = false },
	"blame":    func(c *Config) { c.Blame = false },
	"restarts": func(c *Config) { c.Restarts = false },
	"history":  func(c *Config) { c.History = false },
}

// Techniques lists the names that Without takes.
func Techniques() (names []string) {
	for name := range switches {
		names = append(names, name)
	}
	slices.Sort(names)
	return names
}

// Without returns the config with some techniques turned off. It ignores other names.
func (c Config) Without(names []string) Config {
	for _, name := range names {
		if turnOff := switches[name]; turnOff != nil {
			turnOff(&c)
		}
	}
	return c
}
