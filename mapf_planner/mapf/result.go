package mapf

import "time"

// Status says how a search ended.
type Status string

// The ways a search can end.
const (
	// Optimal: there is a plan, and proof that none is cheaper.
	Optimal Status = "optimal"
	// Feasible: there is a plan, and a cheaper one may exist.
	Feasible Status = "feasible"
	// Timeout: a limit or a cancellation ended the search before it had a plan.
	Timeout Status = "timeout"
	// Unsolvable: there is proof that no plan exists.
	Unsolvable Status = "unsolvable"
)

// Reasons that several solvers give.
const (
	CannotPass      = "the agents cannot get past each other: add a passing place or change a goal"
	OutOfMemory     = "the search reached its memory limit: raise it, or use fewer agents"
	OutOfExpansions = "the search reached its limit on expansions: raise it, or use fewer agents"
)

// Result is a solver's answer.
type Result struct {
	Status Status
	// Plan is nil unless Solved.
	Plan Plan
	// LowerBound is a sum of costs that no plan goes below.
	LowerBound int
	// Expanded counts the nodes that the top-level search expanded.
	Expanded int
	Runtime  time.Duration
	// Reason explains Timeout and Unsolvable to a person.
	Reason string
}

// Solved reports whether the result has a plan.
func (r Result) Solved() bool { return r.Status == Optimal || r.Status == Feasible }
