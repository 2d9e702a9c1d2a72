package planner

import (
	"errors"
	"fmt"
	"time"

	"mapf_planner/mapf_planner/mapf"
	"mapf_planner/mapf_planner/solver"
)

// ErrSearch is in every failure that came of a search, and so took time to find.
var ErrSearch = errors.New("no plan")

// search solves a stage's grid problem, and words a failure for the robots' operator.
func (s *stage) search(problem mapf.Problem, previous mapf.Plan, limit time.Duration) (mapf.Result, error) {
	options := s.Solver
	options.TimeLimit, options.Previous = limit, previous
	result, err := solver.Solve(s.ctx, problem, options)
	switch {
	case err != nil:
		return result, err
	case result.Status == mapf.Unsolvable:
		return result, fmt.Errorf("%w exists, as the robots cannot get past each other: move one of them out of the way, or change the goal", ErrSearch)
	case !result.Solved():
		return result, fmt.Errorf("%w was found within the time limit of %v: raise time_limit", ErrSearch, s.Solver.TimeLimit)
	}
	return result, nil
}
