package overrides

import (
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"mapf_planner/mapf_planner/internal/base/param"
	"mapf_planner/mapf_planner/internal/lab/testmap"
)

const template = "../../../config/planner.yaml"

func TestWhatWins(t *testing.T) {
	home := t.TempDir()
	t.Setenv("HOME", home)
	copied := string(testmap.Must(os.ReadFile(template))(t))
	for name, text := range map[string]string{
		"copy":     copied,
		"edited":   strings.Replace(copied, "robot_radius: 0.22", "robot_radius: 0.5", 1),
		"own":      "/**: {ros__parameters: {robot_radius: 0.22}}",
		"whole":    "/**: {ros__parameters: {robot_radius: 1}}",
		"named":    "site: {mapf_planner: {ros__parameters: {robot_radius: 2}}}\n/other: {ros__parameters: {robot_radius: }}",
		"merged":   "/x: {ros__parameters: &all {robot_radius: 3, robots: [p]}}\n/*/mapf_planner: {ros__parameters: {robots: [q], <<: *all}}",
		"comments": "/**:\n  ros__parameters:\n    # robot_radius: 4\n",
		"fleet":    "robot_radius: 0.3\nrobots: [{name: a, start: [0, 0]}]",
		"bare":     "robots: [{name: a, start: [0, 0]}]",
	} {
		testmap.Write(t, home, name, text)
	}
	for line, want := range map[string]string{
		"@copy":                                        "0.22 [alpha beta] false",
		"@copy -p robot_radius:=0.4":                   "0.4 [alpha beta] true",
		"-p robot_radius:=0.4 @edited":                 "0.4 [alpha beta] true",
		"@whole -p robot_radius:=0.4":                  "0.4 [] true",
		"@whole @own":                                  "0.22 [] true",
		"@named @whole":                                "1 [] true",
		"@whole @named @comments":                      "2 [] true",
		"@merged":                                      "3 [q] true",
		"@whole @copy":                                 "1 [alpha beta] true",
		"-p fleet_file:=~/fleet @copy":                 "0.3 [a] false",
		"-p fleet_file:=~/bare @copy":                  "0.22 [a] false",
		"-p fleet_file:=~/fleet @edited":               "0.5 [a] true",
		"-p fleet_file:=~/fleet @own":                  "0.22 [a] true",
		"-p mapf_planner:robots:=[y,no] -p x:robots:=": "0 [y no] false",
		"-- -p robot_radius:=9":                        "0 [] false",
	} {
		args := strings.Fields("node --ros-args " + strings.ReplaceAll(line, "@", "--params-file ~/"))
		s := testmap.Must(Split(args).For("/site/mapf_planner"))(t)
		var radius float64
		var robots []string
		if s.Fleet != nil {
			radius, robots = s.Fleet.Settings.Floor.RobotRadius, s.Fleet.Names()
		}
		err := s.Apply(param.Table{{Name: "robot_radius", Target: &radius}, {Name: "robots", Target: &robots}})
		if got := fmt.Sprint(radius, robots, s.Given("robot_radius")); err != nil || got != want {
			t.Errorf("%s: got %s and %v, want %s", line, got, err, want)
		}
	}
}

func TestTheShippedFileCountsAsOurs(t *testing.T) {
	for _, e := range testmap.Must(parseFile("", string(testmap.Must(os.ReadFile(template))(t))))(t) {
		if !e.untouched {
			t.Errorf("add %q to shipped", e.spelling())
		}
	}
}

func TestRobotsOwnSettingsInEachSpelling(t *testing.T) {
	for _, text := range []string{
		"site/r1.starts: [1, 2.5]", "site/r1: {starts: [1, 2.5]}", "site: {r1: {starts: [1, 2.5]}}", "/site/r1/: {starts: [1, 2.5]}",
	} {
		file := testmap.Write(t, t.TempDir(), "p.yaml", "/**: {ros__parameters: {"+text+", other: 1}}")
		s := testmap.Must(CommandLine{Files: []string{file}}.For("/n"))(t)
		var starts []float64
		table := param.Table{{Name: "site/r1.starts", Target: &starts}}
		if err := s.Apply(table); err != nil || !slices.Equal(starts, []float64{1, 2.5}) || !slices.Equal(s.Unknown(table), []string{"other"}) {
			t.Errorf("%s: got %v, %v and %v", text, starts, s.Unknown(table), err)
		}
	}
}

func TestErrorsNameTheKeyAndThePlace(t *testing.T) {
	apply := func(line CommandLine) error {
		s, err := line.For("/n")
		if err != nil {
			return err
		}
		return s.Apply(param.Table{{Name: "speed", Target: new(float64)}, {Name: "map_file", Target: new(string)}})
	}
	for text, want := range map[string]string{
		"/**:\n  ros__parameters:\n    speed:\n":       "line 3: speed has no value",
		"/**:\n  ros__parameters:\n    map_file: ~\n":  "line 3: map_file has no value",
		"/**:\n  ros_parameters:\n    speed: 1\n":      "two underscores",
		"/**:\n  ros__parameters:\n    a: 1\n\tb: 2\n": "indent line 4",
		"ros__parameters: {speed: 1}":                  "under a node's name",
		"/**: &a {b: *a}":                              "limit",
		"/**: &a {<<: *a}":                             "limit",
	} {
		testmap.WantError(t, apply(CommandLine{Files: []string{testmap.Write(t, t.TempDir(), "p.yaml", text)}}), "p.yaml", want)
	}
	for rule, want := range map[string]string{"speed:=": "speed has no value", "speed=1": "name:=value", "speed:=0,5": "point for decimals"} {
		testmap.WantError(t, apply(CommandLine{Rules: []string{rule}}), "-p "+rule, want)
	}
}

func TestAFileThatMissesTheNodeIsNamed(t *testing.T) {
	for section, warnings := range map[string]int{"mapf_planner": 1, "amcl": 1, "/**/mapf_follower": 0, "/*/mapf_planner": 0} {
		file := testmap.Write(t, t.TempDir(), "p.yaml", section+": {ros__parameters: {seed: 1}}")
		if s := testmap.Must(CommandLine{Files: []string{file}}.For("/site/mapf_planner"))(t); len(s.Warnings) != warnings {
			t.Errorf("%s: got the warnings %q", section, s.Warnings)
		}
	}
}

func FuzzParameters(f *testing.F) {
	f.Add("/**: &a\n  ros__parameters: {a: {b: [1, .nan]}, c: ~}\n/n: {<<: *a}", "n:a.b:=[x]")
	f.Fuzz(func(t *testing.T, text, rule string) {
		entries, _ := parseFile("", text)
		if e, err := parseRule(rule); err == nil {
			entries = append(entries, e)
		}
		for _, e := range entries {
			if _, err := json.Marshal(plain(e.value)); err != nil || e.name == "" || e.nodes == "" {
				t.Fatalf("read %+v: %v", e, err)
			}
		}
	})
}
