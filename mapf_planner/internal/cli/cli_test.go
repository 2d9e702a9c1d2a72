package cli

import (
	"bytes"
	"context"
	"encoding/json"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"mapf_planner/mapf_planner/internal/lab/testmap"
)

const warehouse = "../../../sim/warehouse.yaml"

// TestMain lets bench run this binary as the mapf command.
func TestMain(m *testing.M) {
	if len(os.Args) > 1 && os.Args[1] == "solve" {
		os.Exit(Run(context.Background(), os.Args[1:], os.Stdout, os.Stderr))
	}
	os.Exit(m.Run())
}

func run(t *testing.T, wantStatus int, args ...string) (stdout, stderr string) {
	t.Helper()
	var out, errs bytes.Buffer
	if status := Run(context.Background(), args, &out, &errs); status != wantStatus {
		t.Fatalf("%v ended with %d, not %d: %s", args, status, wantStatus, &errs)
	}
	return out.String(), errs.String()
}

func runJSON(t *testing.T, wantStatus int, args ...string) (object map[string]any) {
	t.Helper()
	out, _ := run(t, wantStatus, append(args, "--json")...)
	testmap.Must(0, json.Unmarshal([]byte(out), &object))(t)
	return object
}

// writeCase writes two agents that swap the ends of a corridor, which has a bay if the second row has.
func writeCase(t *testing.T, secondRow string) (folder, mapPath, scenario string) {
	folder = t.TempDir()
	for _, sub := range []string{"maps", "scens"} {
		testmap.Must(0, os.Mkdir(filepath.Join(folder, sub), 0o700))(t)
	}
	return folder, testmap.Write(t, folder, "maps/m.map", "type octile\nheight 2\nwidth 3\nmap\n...\n"+secondRow),
		testmap.Write(t, folder, "scens/s.scen", "version 1\n0 m 3 2 0 0 2 0 2\n0 m 3 2 2 0 0 0 2\n")
}

func TestSolvePrintsOneObjectWhetherOrNotItSolves(t *testing.T) {
	_, mapPath, scenario := writeCase(t, "@.@")
	got := runJSON(t, 0, "solve", "--map", mapPath, "--scen", scenario)
	if got["status"] != "optimal" || got["sum_of_costs"] != 7.0 || got["lower_bound"] != 7.0 || got["makespan"] != 4.0 ||
		!reflect.DeepEqual(got["paths"].([]any)[1].([]any)[0], []any{2.0, 0.0}) {
		t.Errorf("got %v", got)
	}
	_, mapPath, scenario = writeCase(t, "@@@")
	if got = runJSON(t, 1, "solve", "--map", mapPath, "--scen", scenario); got["status"] != "unsolvable" || got["sum_of_costs"] != nil {
		t.Errorf("got %v", got)
	}
}

func TestBadInputEndsWithStatusTwo(t *testing.T) {
	_, mapPath, scenario := writeCase(t, "@.@")
	for want, args := range map[string][]string{
		"check the path": {"solve", "--map", "absent", "--scen", scenario},
		"cbsh-rm":        {"solve", "--map", mapPath, "--scen", scenario, "--solver", "best"},
		"only 2":         {"solve", "--map", mapPath, "--scen", scenario, "--agents", "3"},
		"raise it":       {"grid", "--map", warehouse, "--cell-size", "0.3"},
		"lower --robots": {"fleet", "--map", warehouse, "--robots", "500"},
		"free or grid":   {"fleet", "--map", warehouse, "--motion", "fly"},
		"harmonic":       {"world", "--map", warehouse, "--fleet", "../../../sim/fleet.yaml", "--format", "x"},
	} {
		if out, errs := run(t, 2, args...); out != "" || !strings.Contains(errs, want) {
			t.Errorf("%v printed %q and %q", args, out, errs)
		}
	}
}

func TestAGeneratedFleetPlansAndABadGoalIsNamed(t *testing.T) {
	fleet, _ := run(t, 0, "fleet", "--map", warehouse, "--robots", "5")
	folder := t.TempDir()
	replay := filepath.Join(folder, "replay.html")
	if got := runJSON(t, 0, "plan", "--map", warehouse, "--fleet", testmap.Write(t, folder, "f.yaml", fleet), "--replay", replay); len(got["robots"].([]any)) != 5 {
		t.Errorf("got %v", got)
	}
	if page := testmap.Must(os.ReadFile(replay))(t); !bytes.Contains(page, []byte("robot5")) {
		t.Error("the replay lacks a robot")
	}
	bad := testmap.Write(t, folder, "f.yaml", "robots: [{name: a, start: [-6, 0], goal: [-3, 1]}]")
	if _, errs := run(t, 1, "plan", "--map", warehouse, "--fleet", bad); !strings.Contains(errs, "no path for a: the goal (-3.00, 1.00) is inside a wall") {
		t.Error(errs)
	}
}

func TestGridCountsPixelsAndDrawsThem(t *testing.T) {
	picture := filepath.Join(t.TempDir(), "grid.png")
	got := runJSON(t, 0, "grid", "--map", warehouse, "--picture", picture)
	if pixels := got["pixels"].(map[string]any); pixels["free"].(float64)+pixels["occupied"].(float64) != 231*159 || pixels["unknown"] != 0.0 || got["missed_area"] != 0.0 {
		t.Errorf("got %v", got)
	}
	if !bytes.HasPrefix(testmap.Must(os.ReadFile(picture))(t), []byte("\x89PNG")) {
		t.Error("the picture is no PNG")
	}
}

func TestBenchRunsAPeerAndCatchesAWrongOptimum(t *testing.T) {
	folder, _, _ := writeCase(t, "@.@")
	peer := testmap.Write(t, folder, "peer", "#!/bin/sh\necho 'CBS : Optimal,8,0.1,3,'\n")
	testmap.Must(0, os.Chmod(peer, 0o700))(t)
	table := testmap.Write(t, folder, "cases.tsv", "map\tscen\tagents\toptimum\nm\ts\t2\t7\n")
	summary := runJSON(t, 0, "bench", "--cases", table, "--peer", "chbp="+peer)["summary"].([]any)
	if ours, theirs := summary[0].(map[string]any), summary[1].(map[string]any); ours["optimal"] != 1.0 || theirs["wrong"] == nil || theirs["cost_ratio"] != 7.0/8 {
		t.Errorf("got %v", summary)
	}
	run(t, 1, "bench", "--cases", testmap.Write(t, folder, "cases.tsv", "map\tscen\tagents\toptimum\nm\ts\t2\t6\n"))
}
