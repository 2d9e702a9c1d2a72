package planner_test

import (
	"context"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"testing"
	"time"

	"mapf_planner/mapf_planner/format"
	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/lab/testmap"
	"mapf_planner/mapf_planner/motion"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/planner"
	"mapf_planner/mapf_planner/schedule"
)

// loadCase reads a fleet file whose first line names its map.
func loadCase(b *testing.B, path string) (*format.Fleet, *occupancy.Map) {
	name := regexp.MustCompile(`# map: (\S+)`).FindSubmatch(testmap.Must(os.ReadFile(path))(b))[1]
	m, _, err := format.LoadMap(filepath.Join(filepath.Dir(path), string(name)))
	return testmap.Must(format.LoadFleet(path))(b), testmap.Must(m, err)(b)
}

// fromNothing runs the second stage alone, and returns the arrival of each robot that it serves.
func fromNothing(floor *occupancy.Floor, fleet *format.Fleet) map[int]float64 {
	ctx, cancel := context.WithTimeout(context.Background(), fleet.Settings.Solver.TimeLimit)
	defer cancel()
	problem := motion.Problem{Floor: floor, Threads: runtime.GOMAXPROCS(0)}
	var radii []float64
	var progress []schedule.Progress
	for _, trip := range fleet.Trips {
		body := fleet.Settings.Body(trip.Name)
		problem.Robots = append(problem.Robots, motion.Robot{Body: body, Pose: trip.Start, Start: trip.Start.Point, Goal: trip.Goal.Point})
		radii, progress = append(radii, body.Radius), append(progress, schedule.Progress{Pose: trip.Start, Limits: body.Limits})
	}
	second := motion.New(problem)
	second.Serve(ctx)
	second.Rebuild(ctx, 100)
	second.Improve(ctx, 0)
	paths := schedule.NewMixed(second.Moves(), radii, floor.Settings.SafetyMargin).Time(progress, schedule.Limits{}).Paths
	return arrivals(paths, second.Failure)
}

func arrivals(paths [][]schedule.Waypoint, failure func(int) error) map[int]float64 {
	times := map[int]float64{}
	for i, path := range paths {
		if failure(i) == nil {
			times[i] = path[len(path)-1].Time
		}
	}
	return times
}

// BenchmarkStages compares the default with each of its stages alone, on the trips that both serve.
func BenchmarkStages(b *testing.B) {
	for name, pattern := range map[string]string{"twelve": "*-12.yaml", "crowds": "*0.yaml"} {
		b.Run(name, func(b *testing.B) {
			cases := testmap.Must(filepath.Glob(testmap.Shared(b, "trips", "cases", pattern)))(b)
			served, logs, counts, least := map[string]int{}, map[string]float64{}, map[string]float64{}, math.Inf(1)
			for _, path := range cases {
				fleet, m := loadCase(b, path)
				floor := testmap.Must(occupancy.NewFloor(m, fleet.Settings.Floor))(b)
				results := map[string]map[int]float64{}
				for _, fleet.Settings.Motion = range motions {
					plan := testmap.Must(planner.SolveTrips(context.Background(), floor, fleet.Trips, fleet.Settings))(b)
					results[fleet.Settings.Motion] = arrivals(plan.Paths, func(i int) error { return plan.Failures[i] })
				}
				results["second"] = fromNothing(floor, fleet)
				for kind, times := range results {
					var own, whole float64
					for i, seconds := range times {
						if both, found := results[planner.Free][i]; found {
							own, whole = own+seconds, whole+both
						}
					}
					if served[kind] += len(times); kind == planner.Grid && len(times) == len(fleet.Trips) {
						least = min(least, own/whole)
					}
					if own > 0 {
						logs[kind], counts[kind] = logs[kind]+math.Log(own/whole), counts[kind]+1
					}
				}
			}
			for kind := range served {
				b.ReportMetric(float64(served[kind]), kind+"-served")
				b.ReportMetric(math.Exp(logs[kind]/counts[kind]), kind+"-time-over-free")
			}
			b.ReportMetric(least, "least-grid-over-free")
		})
	}
}

// BenchmarkRules times a fixed amount of planning on the depot, from the loaded map on.
func BenchmarkRules(b *testing.B) {
	masks := testmap.Shared(b, "trips", "maps", "nav2-masks")
	fleet, m := loadCase(b, testmap.Shared(b, "trips", "cases", "depot-nav2-12.yaml"))
	rules, _, err := format.RuleFiles{KeepOut: masks + "/depot_keepout.yaml", Speed: masks + "/depot_speed.yaml", SpeedScale: occupancy.DefaultSpeedScale()}.Load()
	rules = testmap.Must(rules, err)(b)
	rules.KeepOut.Origin, rules.Speed.Origin = m.Origin, m.Origin
	rules.Lanes = []occupancy.Lane{{Polygon: geom.Polygon{at(-3, -8), at(4, -8), at(4, 0), at(-3, 0)}}, {Polygon: geom.Polygon{at(-3, 0), at(4, 0), at(4, 8), at(-3, 8)}, Heading: math.Pi}}
	fleet.Settings.Solver.TimeLimit, fleet.Settings.Solver.MaxExpansions = time.Hour, 300
	for name, rules := range map[string]occupancy.Rules{"none": {}, "all": rules} {
		b.Run(name, func(b *testing.B) {
			for range b.N {
				floor := testmap.Must(occupancy.NewFloorWithRules(m, fleet.Settings.Floor, rules))(b)
				testmap.Must(planner.SolveTrips(context.Background(), floor, fleet.Trips, fleet.Settings))(b)
			}
		})
	}
}
