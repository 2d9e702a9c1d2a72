//go:build ros

package demo

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"mapf_planner/mapf_planner/render"
	"mapf_planner/mapf_planner/schedule"
)

// summary is the report file. Lengths are in metres and times in seconds.
type summary struct {
	Robots         int     `json:"robots"`
	Duration       float64 `json:"duration"`
	SumOfTimes     float64 `json:"sum_of_times"`
	Halts          int     `json:"halts"`
	GoalsSent      int     `json:"goals_sent"`
	GoalsReplaced  int     `json:"goals_replaced"`
	GoalsReached   int     `json:"goals_reached"`
	RobotGap       float64 `json:"least_gap_to_robots"`
	ObstacleGap    float64 `json:"least_gap_to_obstacles"`
	HeldFor        float64 `json:"held_for"`
	Plans          int     `json:"plans"`
	SolveTime      spread  `json:"solve_time"`
	GoalToPlanTime spread  `json:"goal_to_plan_time"`
	Failure        string  `json:"failure"`
}

type spread struct {
	Median  float64 `json:"median"`
	P95     float64 `json:"p95"`
	Longest float64 `json:"longest"`
}

func spreadOf(times []float64) spread {
	if len(times) == 0 {
		return spread{}
	}
	slices.Sort(times)
	return spread{times[len(times)/2], times[len(times)*95/100], times[len(times)-1]}
}

func (s spread) String() string {
	return fmt.Sprintf("median %.1f ms, 95%% within %.1f ms, longest %.1f ms", 1000*s.Median, 1000*s.P95, 1000*s.Longest)
}

// Stop prints the summary and writes the files. Its error is the run's verdict.
func (n *demoNode) Stop() error {
	if !n.finished {
		n.fail(errors.New("the run was interrupted"))
	}
	if !n.started {
		return n.failure
	}
	s := summary{
		Robots: len(n.robots.All), Duration: (n.host.Now() - n.began).Seconds(), GoalsSent: n.sent, GoalsReplaced: n.replaced, GoalsReached: n.reached,
		SumOfTimes: n.tripTime.Seconds(), Halts: n.halts,
		HeldFor: n.heldFor(), Plans: len(n.solveTimes), SolveTime: spreadOf(n.solveTimes), GoalToPlanTime: spreadOf(n.latencies),
	}
	if s.RobotGap, s.ObstacleGap = n.leastGaps(); min(s.RobotGap, s.ObstacleGap) <= 0 {
		n.fail(errors.New("contact: a robot overlapped another, or an obstacle"))
	}
	if n.failure != nil {
		s.Failure = n.failure.Error()
	}
	n.print(s)
	return errors.Join(n.failure, n.save(s))
}

func (n *demoNode) print(s summary) {
	fmt.Printf("\n%d robots drove for %.0f s, and their trips add up to %.0f s.\n", s.Robots, s.Duration, s.SumOfTimes)
	if n.isShift() {
		fmt.Printf("stops made        %d, %.0f an hour\n", s.GoalsReached, 3600*float64(s.GoalsReached)/s.Duration)
	} else if n.settings.stream > 0 {
		fmt.Printf("goals reached     %d, %.1f a minute\n", s.GoalsReached, 60*float64(s.GoalsReached)/s.Duration)
	} else {
		fmt.Printf("goals reached     %d of %d; %d more were replaced on the way\n", s.GoalsReached, s.GoalsSent-s.GoalsReplaced, s.GoalsReplaced)
	}
	fmt.Printf("closest approach  %.3f m between robots' edges, %.3f m to an obstacle\n", s.RobotGap, s.ObstacleGap)
	fmt.Printf("halts             %d\n", s.Halts)
	if n.held != nil {
		fmt.Printf("held still        %s, for %.1f s\n", n.held.Name, s.HeldFor)
	}
	if fmt.Printf("replanning        %d plans: %v\n", s.Plans, s.SolveTime); len(n.latencies) > 0 {
		fmt.Printf("goal to new path  %v\n", s.GoalToPlanTime)
	}
}

func (n *demoNode) save(s summary) error {
	var problems []error
	scene := n.scene()
	for _, path := range []string{n.settings.replay, n.settings.animation} {
		if path != "" {
			problems = append(problems, scene.Save(path))
			fmt.Printf("replay            %s\n", path)
		}
	}
	if n.settings.report != "" {
		text, err := json.MarshalIndent(s, "", "  ")
		problems = append(problems, err, os.WriteFile(n.settings.report, text, 0o644))
	}
	return errors.Join(problems...)
}

func (n *demoNode) scene() render.Scene {
	s := n.floor.Settings
	scene := render.Scene{
		Title: fmt.Sprintf("%d robots on %s", len(n.robots.All), filepath.Base(n.settings.mapFile)),
		Map:   n.floor.Map, Threshold: s.OccupiedThreshold, Radius: s.RobotRadius, Rules: n.floor.Rules,
	}
	for _, r := range n.robots.All {
		for _, list := range [][]schedule.Waypoint{r.Waypoints, r.Goals} {
			for i := range list {
				list[i].Time = max(list[i].Time-n.began.Seconds(), 0)
			}
		}
		scene.Tracks = append(scene.Tracks, r.Track)
	}
	return scene
}
