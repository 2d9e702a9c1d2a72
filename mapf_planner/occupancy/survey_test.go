package occupancy_test

import (
	"slices"
	"testing"

	"mapf_planner/mapf_planner/geom"
)

func TestFloorThatNeitherMotionReachesIsTight(t *testing.T) {
	f := floorOf(t, walled(50, 282))
	onGrid := f.Survey()
	all := f.SurveyFree(func(geom.Point) int { return 0 })
	if len(all.Tight) > 0 || !slices.Equal(all.Missed, onGrid.Missed) {
		t.Errorf("with every door found, %d places are tight and %d missed", len(all.Tight), len(all.Missed))
	}
	// This motion finds no door at all.
	few := f.SurveyFree(func(p geom.Point) int { return min(int(p.X/2), 2) })
	if len(few.Tight) == 0 || len(few.Tight)+len(few.Reached) != len(all.Reached) ||
		slices.ContainsFunc(few.Tight, func(p geom.Point) bool { return !slices.Contains(onGrid.Missed, p) }) {
		t.Errorf("of %d places, %d are reached and these are tight: %v", len(all.Reached), len(few.Reached), few.Tight)
	}
}
