package format_test

import (
	"fmt"
	"strings"
	"testing"

	"mapf_planner/mapf_planner/format"
	"mapf_planner/mapf_planner/internal/lab/testmap"
)

func loadRobot(t *testing.T, keys string) (*format.Fleet, error) {
	return format.LoadFleet(testmap.Write(t, t.TempDir(), "fleet.yaml", "robots:\n  - {name: a, start: [0, 0], "+keys+"}"))
}

func TestASequenceIsReadWithItsDwellsAndRepeats(t *testing.T) {
	for repeat, want := range map[string]int{"true": -1, "false": 0, "3": 3} {
		fleet := testmap.Must(loadRobot(t, "priority: -2, dwell: 1.5, goals: [&p [1, 2], {goal: [3, 4, 1], dwell: 0}, *p], repeat: "+repeat))(t)
		task := fleet.Tasks["a"]
		got := fmt.Sprint(task.Stops[0].Point, task.Stops[0].Dwell, *task.Stops[1].Yaw, task.Stops[1].Dwell, task.Stops[2] == task.Stops[0], fleet.Settings.Body("a").Priority)
		if got != "(1.00, 2.00) 1.5s 1 0s true -2" || task.Repeats != want {
			t.Errorf("%s, and %d repeats", got, task.Repeats)
		}
	}
}

func TestABadSequenceIsRefusedWithItsCause(t *testing.T) {
	for keys, why := range map[string]string{
		"goals: [1, 2]": "must list the stops", "goals: [[1, 2]], goal: [1, 2]": "both goal and goals", "dwell: 3": "give goals",
		"goals: [{dwell: 3}]": "a stop's goal must be", "goals: [{goal: [1, 2], dwel: 3}]": `"dwell"?`, "goals: [[1, 2]], dwell: -1": "stop 1: the dwell",
		"goals: [[1, 2]], repeat: often": "true for a patrol", "goals: [[1, 2]], repeat: true": "one place", "priority: 1.5": "whole number",
		"goals: [" + strings.Repeat("[1, 2], ", 1001) + "]": "1001 stops",
	} {
		_, err := loadRobot(t, keys)
		testmap.WantError(t, err, "line 2", why)
	}
}
