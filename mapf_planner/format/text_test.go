package format

import (
	"errors"
	"fmt"
	"os"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"mapf_planner/mapf_planner/internal/base/plaintext"
	"mapf_planner/mapf_planner/internal/lab/testmap"
	"mapf_planner/mapf_planner/internal/settings"
	"mapf_planner/mapf_planner/mapf"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/planner"
)

const (
	gridText     = "type octile\nheight 2\nwidth 3\nmap\n...\n.@.\n"
	scenarioText = "version 1\n0\tm.map\t3\t2\t0\t1\t2\t1\t4\n0\tm.map\t3\t2\t1\t0\t0\t0\t1\n"
	fleetText    = "robot_radius: 1\nrobots:\n  - {name: a, start: [1, 2, 0.5], goal: [5, 2]}\n  - {name: b, start: [9, 19]}\n" +
		"  - {name: c, start: [20, 0], max_speed: 2, footprint: [[0.4, 0.3], [-0.4, 0.3], [-0.4, -0.3], [0.4, -0.3]]}\n"
	lanesText = "one_way:\n  - {polygon: [[4, 0], [11, 0], [11, 7.5], [4, 7.5]],\n    heading: 1.5}\n"
)

func TestFilesAsEditorsSaveThem(t *testing.T) {
	utf16 := func(order unicode.Endianness) func(string) string {
		return func(s string) string {
			return testmap.Must(unicode.UTF16(order, unicode.UseBOM).NewEncoder().String(s))(t)
		}
	}
	read := func(save func(string) string) []any {
		folder := t.TempDir()
		write := func(name, text string) string { return testmap.Write(t, folder, name, save(text)) }
		testmap.Write(t, folder, "map.img", plainPGM)
		m, _, err := LoadMap(write("m.yaml", mapText))
		lanes, _, lanesErr := LoadLanes(write("l.yaml", lanesText))
		return []any{
			testmap.Must(m, err)(t), testmap.Must(LoadFleet(write("f.yaml", fleetText)))(t),
			testmap.Must(LoadProblem(write("m.map", gridText), write("m.scen", scenarioText), 0))(t), testmap.Must(lanes, lanesErr)(t),
		}
	}
	clean := read(strings.Clone)
	if fleet, p := clean[1].(*Fleet), clean[2].(mapf.Problem); fleet.Settings.Floor.RobotRadius != 1 || fleet.Trips[0].Goal.X != 5 || p.Agents[0] != (mapf.Agent{Start: 3, Goal: 4}) {
		t.Fatalf("read %+v and %+v", fleet, p)
	}
	for name, save := range map[string]func(string) string{
		"byte-order mark": func(s string) string { return "\ufeff" + s },
		"UTF-16LE":        utf16(unicode.LittleEndian), "UTF-16BE": utf16(unicode.BigEndian),
		"CRLF":        strings.NewReplacer("\n", "\r\n").Replace,
		"blank lines": strings.NewReplacer("\n", " \n\n").Replace,
		"tabs":        strings.NewReplacer("  ", "\t", ": ", ":\t").Replace,
		"spaces":      strings.NewReplacer("\t", "  ").Replace,
	} {
		if got := read(save); !reflect.DeepEqual(got, clean) {
			t.Errorf("%s: read %+v", name, got)
		}
	}
}

func TestErrorsNameTheLineAndTheRemedy(t *testing.T) {
	for _, c := range [][3]string{
		{"robot_radius", "robot_raduis", `line 1: `},
		{"robot_radius", "robot_raduis", `"robot_radius"`},
		{"goal", "gaol", "line 3"},
		{"name: b", "name: a", "used twice"},
		{"name: b", "name: <b>", "letters, digits"},
		{"[9, 19]", "[1, 3]", "overlap"},
		{": 1\n", ": wide\n", "give a number"},
		{"max_speed: 2", "max_speed: -2", "line 5: c's max_speed is -2"},
		{"[-0.4, 0.3], [-0.4, -0.3]", "[-0.4, -0.3], [-0.4, 0.3]", "line 5: footprint is no outline, as the sides after corners 1 and 3 cross"},
		{"[-0.4, 0.3], [-0.4, -0.3]", "[0.1, 0]", "line 5: footprint does not lie round (0, 0)"},
		{"[0.4, 0.3]", "0.4, 0.3", "line 5: footprint must list corners"},
	} {
		_, err := parseFleet(strings.Replace(fleetText, c[0], c[1], 1))
		testmap.WantError(t, err, c[2])
	}
	_, err := parseGrid("type octile\nheight 99999\nwidth 99999\nmap\n")
	testmap.WantError(t, err, "limit")
	_, err = parseGrid(strings.Replace(gridText, ".@.", ".@", 1))
	testmap.WantError(t, err, "line 6", "width 3")
	_, err = parseAgents(strings.Replace(scenarioText, "1\t0\t0\t0", "1\t1\t0\t0", 1), testmap.Must(parseGrid(gridText))(t), 0)
	testmap.WantError(t, err, "line 3", "blocked")
}

func TestLanesErrorsNameTheLineAndTheRemedy(t *testing.T) {
	for _, c := range [][3]string{
		{"heading: 1.5", "heading: 90", "line 2: heading is 90: give radians"},
		{"heading: 1.5", "heading: east", `line 3: heading is "east"`},
		{"heading: 1.5", "", "needs a polygon and a heading"},
		{", [11, 7.5], [4, 7.5]", "", "give at least 3"},
		{"[11, 7.5], [4, 7.5]", "[4, 7.5], [11, 7.5]", "in their order"},
		{"[11, 7.5], [4, 7.5]", "[12, 0]", "no area"},
		{"7.5]]", ".nan]]", "finite"},
		{"[4, 0], ", strings.Repeat("[4, 0], ", 100), "limit of 100"},
		{"one_way:\n", "one_way:\n" + strings.Repeat("  - 1\n", 500), "limit of 500"},
		{"one_way", "oneway", `did you mean "one_way"`},
		{"one_way", "version: 2\none_way", "upgrade"},
	} {
		_, err := parseLanes(strings.Replace(lanesText, c[0], c[1], 1))
		testmap.WantError(t, err, c[2])
	}
}

func TestAFleetFileNamesRulesBesideItselfAndTakesNav2sFootprint(t *testing.T) {
	folder := t.TempDir()
	testmap.Write(t, folder, "lanes.yaml", lanesText)
	fleet := testmap.Must(LoadFleet(testmap.Write(t, folder, "f.yaml", "lanes_file: lanes.yaml\nfootprint: '[[3, 4], [-3, 4], [0, -1]]'\n"+fleetText)))(t)
	rules, _, err := fleet.Rules.Load()
	if err != nil || len(rules.Lanes) != 1 || fleet.Settings.Body("a").Radius != 5 || fleet.Settings.Body("c").Radius != 0.5 {
		t.Errorf("read %+v and %+v: %v", fleet, rules, err)
	}
}

func FuzzLanes(f *testing.F) {
	f.Add(lanesText)
	f.Fuzz(func(t *testing.T, text string) {
		if file, err := parseLanes(text); err == nil && (occupancy.Rules{Lanes: file.lanes}).Check() != nil {
			t.Fatalf("accepted %+v", file.lanes)
		}
	})
}

func FuzzFootprint(f *testing.F) {
	f.Add("[[0.4, 0.3], [-0.4, 0.3], [-0.4, -0.3], [0.4, -0.3]]")
	f.Fuzz(func(t *testing.T, text string) {
		if outline, _ := settings.ParseFootprint(text); outline != nil && !(outline.Inner > 0 && outline.Inner <= outline.HalfWidth+1e-9 && outline.HalfWidth <= outline.Radius) {
			t.Fatalf("accepted %+v", outline)
		}
	})
}

func TestPublishedMovingAIDialects(t *testing.T) {
	g := testmap.Must(parseGrid(strings.Replace(gridText, "...", "ESE", 1)))(t)
	agents := testmap.Must(parseAgents(strings.ReplaceAll(scenarioText, "map\t3\t2", "map\t0\t0"), g, 0))(t)
	if g.Len() != 5 || agents[1] != (mapf.Agent{Start: 1, Goal: 0}) {
		t.Errorf("read %d cells and %v", g.Len(), agents)
	}
	_, err := parseAgents(strings.ReplaceAll(scenarioText, "map\t3\t2", "map\t0\t2"), g, 0)
	testmap.WantError(t, err, "own map")
}

func TestFleetWithNamespacesAndEmptyValues(t *testing.T) {
	t.Setenv("HOME", t.TempDir())
	testmap.Write(t, os.Getenv("HOME"), "f.yaml", "max_speed:\nrobots:\n- {name: /a, start: [0, 0], goal: }\n- {name: site/b/, start: [2, 0]}\n")
	fleet := testmap.Must(LoadFleet("~/f.yaml"))(t)
	if got := fmt.Sprint(fleet.Names(), fleet.Rooted, fleet.Given); got != "[a site/b] map[a:true] map[robots:true]" {
		t.Errorf("read %s", got)
	}
	testmap.WantError(t, errors.New(strings.Join(fleet.Warnings, "")), "f.yaml: line 1: max_speed has no value", "line 3: goal has no value")
}

func FuzzMovingAI(f *testing.F) {
	f.Add(gridText, scenarioText)
	f.Fuzz(func(t *testing.T, mapText, scenario string) {
		g, err := parseGrid(mapText)
		if err != nil {
			return
		}
		agents, _ := parseAgents(scenario, g, 0)
		for _, a := range agents {
			if !g.Has(a.Start) || !g.Has(a.Goal) {
				t.Fatalf("%v is off the grid", a)
			}
		}
	})
}

func FuzzFleet(f *testing.F) {
	f.Add([]byte(fleetText))
	f.Add([]byte("robots: [{name: a, start: [0, 0], priority: 1, dwell: 2, repeat: 3, goals: [&p [1, 2], {goal: *p, dwell: 1}]}]"))
	f.Fuzz(func(t *testing.T, data []byte) {
		text, _ := plaintext.Decode(data)
		if fleet, err := parseFleet(text); err == nil && (fleet.Settings.Check() != nil || planner.CheckNames(fleet.Names()) != nil) {
			t.Fatalf("accepted %+v", fleet)
		}
	})
}
