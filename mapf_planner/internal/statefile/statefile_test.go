package statefile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"mapf_planner/mapf_planner/dispatch"
	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/lab/testmap"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/planner"
)

func example() State {
	yaw, raised := 1.5, 2
	stops := []dispatch.Stop{{Goal: planner.Goal{Point: geom.Point{X: 1, Y: 2}, Yaw: &yaw}, Dwell: time.Minute}, {Goal: planner.Goal{Point: geom.Point{X: 3}}}}
	return State{Sketch{"map", geom.At(-1, -2, 0.5), 0.25, []string{"###", "#.?"}}, dispatch.Snapshot{Paused: true, Robots: []dispatch.RobotSnapshot{{
		Name: "site/alpha", Standing: "fleet_file/1", Seen: true, Floor: []geom.Segment{{From: geom.Point{X: 1}, To: geom.Point{Y: 1}}},
		Work: &dispatch.Work{
			Task: dispatch.Task{ID: "a", Stops: stops, First: 1, Repeats: dispatch.Forever}, Waits: true, Round: 3, Dwelt: 20 * time.Second,
			Turn: dispatch.Turn{Ticket: 4, Held: true, PassedBy: []string{"beta"}, Raised: &raised, Waited: time.Second}, NextTurn: dispatch.Turn{Ticket: 9},
		},
		Request: &dispatch.Work{Task: dispatch.Task{Stops: stops[1:]}, Plain: true, Turn: dispatch.Turn{Ticket: 10}},
	}}}}
}

// The file in testdata is as a release wrote it, and must never be changed.
func TestVersion1IsReadWholeAndStillWritten(t *testing.T) {
	stored := testmap.Must(os.ReadFile("testdata/version1.json"))(t)
	if got := testmap.Must(decode(string(stored)))(t); !reflect.DeepEqual(*got, example()) {
		t.Errorf("read %+v", got)
	}
	if text := testmap.Must(encode(example()))(t); !bytes.Equal(text, stored) {
		t.Errorf("the format has changed, so Version must rise:\n%s", text)
	}
}

func TestAFileThatCannotBeUsedIsSetAsideAndNeverOverwritten(t *testing.T) {
	good, path := string(testmap.Must(encode(example()))(t)), filepath.Join(t.TempDir(), "state")
	var want []string
	for text, why := range map[string]string{
		"": "damaged", good[:len(good)/2]: "damaged", "{}": "no state file", "\x00\xff\x00": "",
		strings.Replace(good, `"X":3`, `"X":8`, 1):               "checksum",
		strings.Replace(good, `"version":1`, `"version":2`, 1):   "newer",
		`{"version": 7, "checksum": "of another kind entirely"}`: "newer",
	} {
		k := Open(testmap.Write(t, filepath.Dir(path), "state", text))
		if want = append(want, text); k.Found != nil || !strings.Contains(k.Notice, why) || !strings.Contains(k.Notice, "set aside as "+path) {
			t.Errorf("of %.20q it says %q", text, k.Notice)
		}
		k.SetMap(example().Map)
		k.Save(&dispatch.Snapshot{Paused: true})
		if k.Close(); !Open(path).Found.Paused {
			t.Error("nothing was saved in its place")
		}
	}
	for _, name := range testmap.Must(filepath.Glob(path + ".set-aside-*"))(t) {
		text := string(testmap.Must(os.ReadFile(name))(t))
		want = slices.DeleteFunc(want, func(w string) bool { return w == text })
	}
	if len(want) > 0 {
		t.Errorf("%q are lost", want)
	}
}

func TestAFolderIsLeftAloneAndALinkIsFollowed(t *testing.T) {
	folder := t.TempDir()
	testmap.WantError(t, Open(folder).Problem(), "plain file")
	target, link := testmap.Write(t, folder, "target", string(testmap.Must(encode(example()))(t))), filepath.Join(folder, "link")
	if err := os.Symlink(target, link); err != nil {
		t.Fatal(err)
	}
	k := Open(link)
	k.SetMap(example().Map)
	k.Save(&dispatch.Snapshot{})
	if k.Close(); Open(target).Found.Paused {
		t.Error("the link was replaced")
	}
}

func TestAKillAtAnyMomentLeavesAWholeFile(t *testing.T) {
	if path := os.Getenv("STATE_FILE_TO_WRITE"); path != "" {
		for k, state := Open(path), example(); ; {
			k.SetMap(state.Map)
			k.Save(&state.Snapshot)
		}
	}
	for round := range 20 {
		path, writer := filepath.Join(t.TempDir(), "state"), exec.Command(os.Args[0], "-test.run", t.Name())
		writer.Env = append(os.Environ(), "STATE_FILE_TO_WRITE="+path)
		if err := writer.Start(); err != nil {
			t.Fatal(err)
		}
		for end := time.Now().Add(time.Minute); !exists(path) && time.Now().Before(end); {
			time.Sleep(time.Millisecond)
		}
		time.Sleep(time.Duration(round) * 137 * time.Microsecond)
		_ = errors.Join(writer.Process.Kill(), writer.Wait())
		if k := Open(path); k.Found == nil || !reflect.DeepEqual(*k.Found, example()) {
			t.Fatalf("after the kill: %q", k.Notice)
		}
	}
}

func TestAMapIsKnownAgainAfterSmallChangesOnly(t *testing.T) {
	// Two rooms, beside space that is not mapped yet.
	floorWith := func(change func(*occupancy.Map)) *occupancy.Floor {
		m := testmap.Empty(400, 200, 0.05)
		testmap.Fill(m, 300, 0, 100, 200, occupancy.Unknown)
		testmap.Fill(m, 150, 0, 3, 170, occupancy.Occupied)
		change(m)
		return testmap.Must(occupancy.NewFloor(m, occupancy.DefaultSettings()))(t)
	}
	sketch := SketchOf(floorWith(func(*occupancy.Map) {}), "map")
	for name, c := range map[string]struct {
		same   bool
		change func(*occupancy.Map)
	}{
		"a pallet":    {true, func(m *occupancy.Map) { testmap.Fill(m, 50, 50, 16, 20, occupancy.Occupied) }},
		"more mapped": {true, func(m *occupancy.Map) { testmap.Fill(m, 301, 0, 99, 200, occupancy.Free) }},
		"a wall moved": {false, func(m *occupancy.Map) {
			testmap.Fill(m, 150, 0, 3, 170, occupancy.Free)
			testmap.Fill(m, 100, 0, 3, 170, occupancy.Occupied)
		}},
		"another origin":     {false, func(m *occupancy.Map) { m.Origin.X = 1 }},
		"another resolution": {false, func(m *occupancy.Map) { m.Resolution = 0.06 }},
	} {
		if err := sketch.Fits(floorWith(c.change), "map"); (err == nil) != c.same {
			t.Errorf("with %s: %v", name, err)
		}
	}
	testmap.WantError(t, sketch.Fits(floorWith(func(*occupancy.Map) {}), "floor2"), "floor2")
}

// FuzzState mends the checksum, so that what is behind it is tried too.
func FuzzState(f *testing.F) {
	f.Add(string(testmap.Must(json.Marshal(example()))(f)))
	floor := testmap.Must(occupancy.NewFloor(testmap.Empty(40, 40, 0.1), occupancy.DefaultSettings()))(f)
	f.Fuzz(func(t *testing.T, text string) {
		_, _ = decode(text)
		state, err := decode(fmt.Sprintf(`{"format":%q,"version":1,"checksum":%d,"state":%s}`, formatName, crc32.ChecksumIEEE([]byte(text)), text))
		if err != nil {
			return
		}
		_ = state.Map.Fits(floor, "map")
		d := testmap.Must(dispatch.New(dispatch.DefaultConfig(), []string{"site/alpha"}))(t)
		if err := d.Restore(&state.Snapshot); err != nil {
			t.Fatal(err)
		}
		d.SetFloor(floor)
		for now := range 3 {
			_ = d.ReportPose("site/alpha", geom.At(1, 1, 0), time.Duration(now))
			if s := d.Tick(time.Duration(now)).Snapshot; s != nil && s.Check() != nil {
				t.Fatal(s.Check())
			}
		}
	})
}
