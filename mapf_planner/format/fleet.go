package format

import (
	"cmp"
	"errors"
	"path/filepath"

	"gopkg.in/yaml.v3"

	"mapf_planner/mapf_planner/dispatch"
	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/base/plaintext"
	"mapf_planner/mapf_planner/internal/base/robotname"
	"mapf_planner/mapf_planner/internal/base/yamltext"
	"mapf_planner/mapf_planner/internal/settings"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/planner"
)

// Fleet is a fleet file: the planner's settings, and each robot's start and goal.
type Fleet struct {
	Settings planner.Settings
	Trips    []planner.Trip
	// Tasks holds, by name, the sequences of the robots that have goals in place of a goal.
	Tasks map[string]dispatch.Task
	// Rules has the files' paths as they are from the working folder.
	Rules RuleFiles
	// Given names the top-level keys that the file has values for.
	Given map[string]bool
	// Rooted holds the robots whose names were written with a leading slash, which Trips leave out.
	Rooted map[string]bool
	// Warnings tell of what looks unintended.
	Warnings []string
}

// Names lists the robots.
func (f *Fleet) Names() []string {
	names := make([]string, len(f.Trips))
	for i, trip := range f.Trips {
		names[i] = trip.Name
	}
	return names
}

// LoadFleet reads a fleet file. Settings that it leaves out have their defaults.
func LoadFleet(path string) (*Fleet, error) {
	fleet, err := plaintext.Load(path, MaxYAMLSize, parseFleet)
	if err != nil {
		return nil, err
	}
	fleet.Warnings = fleet.about(path)
	for _, file := range []*string{&fleet.Rules.KeepOut, &fleet.Rules.Speed, &fleet.Rules.Lanes} {
		if *file = plaintext.ExpandHome(*file); *file != "" && !filepath.IsAbs(*file) {
			*file = filepath.Join(filepath.Dir(plaintext.ExpandHome(path)), *file)
		}
	}
	return &fleet.Fleet, nil
}

type fleetReader struct {
	Fleet
	remarks
}

func parseFleet(text string) (*fleetReader, error) {
	root, err := parseYAML(text)
	if err != nil {
		return nil, err
	}
	fleet := &fleetReader{Fleet: Fleet{Settings: planner.DefaultSettings(), Given: map[string]bool{}, Rooted: map[string]bool{}}}
	rules := &fleet.Rules
	rules.SpeedScale = occupancy.DefaultSpeedScale()
	table := append(settings.Planning(&fleet.Settings), settings.Rules(&rules.KeepOut, &rules.Speed, &rules.Lanes, &rules.SpeedScale)...)
	values, err := fleet.fields(root, append([]string{"robots", "footprint"}, table.Names()...), nil)
	if err != nil {
		return nil, err
	}
	for key := range values {
		fleet.Given[key] = true
	}
	if err := assign(table, values); err != nil {
		return nil, err
	}
	if fleet.Settings.Footprint, err = footprintIn(values); err != nil {
		return nil, err
	}
	if err := cmp.Or(fleet.Settings.Check(), rules.SpeedScale.Check()); err != nil {
		return nil, err
	}
	robots := values["robots"]
	if robots == nil || robots.Kind != yaml.SequenceNode || len(robots.Content) == 0 {
		return nil, errors.New("robots must list the robots, each like - {name: alpha, start: [1, 2, 0], goal: [5, 2, 0]}")
	}
	for _, item := range robots.Content {
		trip, err := fleet.parseTrip(item)
		if err != nil {
			return nil, err
		}
		fleet.Trips = append(fleet.Trips, trip)
	}
	if err := planner.CheckNames(fleet.Names()); err != nil {
		return nil, err
	}
	if err := fleet.Settings.CheckStarts(fleet.Trips); err != nil {
		return nil, err
	}
	return fleet, nil
}

func (f *fleetReader) parseTrip(item *yaml.Node) (planner.Trip, error) {
	var trip planner.Trip
	var body planner.Body
	own := append(settings.Own(&body), settings.Priority("", &body))
	values, err := f.fields(item, append([]string{"name", "start", "goal", "goals", "dwell", "repeat", "footprint"}, own.Names()...), nil)
	if err != nil {
		return trip, err
	}
	if values["name"] == nil || values["start"] == nil {
		return trip, yamltext.ErrorAt(item, "a robot needs a name and a start")
	}
	var rooted bool
	if trip.Name, rooted = robotname.Clean(values["name"].Value); rooted {
		f.Rooted[trip.Name] = true
	}
	if err := planner.CheckNames([]string{trip.Name}); err != nil {
		return trip, yamltext.ErrorAt(values["name"], "%w", err)
	}
	if err := assign(own, values); err != nil {
		return trip, err
	}
	if body.Footprint, err = footprintIn(values); err != nil {
		return trip, err
	}
	if err := f.addBody(trip.Name, body); err != nil {
		return trip, yamltext.ErrorAt(item, "%w", err)
	}
	start, yaw, err := place(values["start"], "start")
	if err != nil {
		return trip, err
	}
	if trip.Start = (geom.Pose{Point: start}); yaw != nil {
		trip.Start.Yaw = *yaw
	}
	if err := f.addTask(trip.Name, values); err != nil {
		return trip, err
	}
	if values["goal"] != nil {
		trip.Goal = &planner.Goal{}
		trip.Goal.Point, trip.Goal.Yaw, err = place(values["goal"], "goal")
	}
	return trip, err
}

func (f *fleetReader) addBody(name string, body planner.Body) error {
	if body == (planner.Body{}) {
		return nil
	}
	if f.Settings.Robots == nil {
		f.Settings.Robots = map[string]planner.Body{}
	}
	f.Settings.Robots[name] = body
	alone := f.Settings
	alone.Robots = map[string]planner.Body{name: body}
	return alone.Check()
}

func footprintIn(values map[string]*yaml.Node) (*occupancy.Footprint, error) {
	n := values["footprint"]
	if n == nil {
		return nil, nil
	}
	footprint, err := settings.Footprint(n)
	if err != nil {
		return nil, yamltext.ErrorAt(n, "%w", err)
	}
	return footprint, nil
}
