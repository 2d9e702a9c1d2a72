package planner

import (
	"errors"
	"fmt"
	"time"

	"mapf_planner/mapf_planner/mapf"
	"mapf_planner/mapf_planner/solver"
)

// search solves a stage's grid problem, and words a failure for the robots' operator.
func (s *stage) search(problem mapf.Problem, limit time.Duration) (mapf.Result, error) {
	options := s.Solver
	options.TimeLimit = limit
	result, err := solver.Solve(s.ctx, problem, options)
	switch {
	case err != nil:
		return result, err
	case result.Status == mapf.Unsolvable:
		return result, errors.New("no plan exists, as the robots cannot get past each other: move one of them out of the way, or change the goal")
	case !result.Solved():
		return result, fmt.Errorf("no plan was found within the time limit of %v: raise time_limit", s.Solver.TimeLimit)
	}
	return result, nil
}
