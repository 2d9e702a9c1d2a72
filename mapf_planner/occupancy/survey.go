package occupancy

import (
	"fmt"
	"math"
	"slices"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/grid"
)

// Survey compares a floor's main region with where a robot could drive from it.
type Survey struct {
	// Missed holds places, Spacing apart, that a robot could reach but that are cut off from the region.
	Missed  []geom.Point
	Spacing float64
	// Advice names a setting under which at least half of them are not, or is empty.
	Advice string
	// SurveyFree parts the floor into the places that free motion reaches, and those
	// of Missed that it does not: a robot fits through to them, but too narrowly.
	Reached, Tight []geom.Point
}

// MissedArea is in square metres.
func (s Survey) MissedArea() float64 { return s.Area(s.Missed) }

// Area returns the square metres that some of the survey's places stand for.
func (s Survey) Area(places []geom.Point) float64 {
	return float64(len(places)) * s.Spacing * s.Spacing
}

// Bounds on the work of a Survey: places looked at, and cells over all the settings tried.
const (
	surveyPlaces = 250_000
	trialCells   = 1_500_000
)

// InLargestRegion returns a test of whether a cell belongs to the largest region.
func (f *Floor) InLargestRegion() func(grid.Cell) bool {
	largest := 0
	for i, size := range f.sizes {
		if size > f.sizes[largest] {
			largest = i
		}
	}
	return func(c grid.Cell) bool { return int(f.component[c]) == largest }
}

// Survey finds the floor that the grid misses, and tries other settings on it.
func (f *Floor) Survey() Survey {
	main := f.InMainRegion()
	var cells []geom.Point
	for c := range grid.Cell(f.Grid.Len()) {
		if main(c) {
			cells = append(cells, f.centres[c])
		}
	}
	return f.survey(f.placesWhere(f.joinedTo(cells)), anywhere)
}

// SurveyFree is Survey from the MainRegion of robots that drive at any heading, whose regions label numbers.
func (f *Floor) SurveyFree(label Labelling) Survey {
	main := f.MainRegion(f.Settings.reach(), label)
	inMain := func(p geom.Point) bool { return main >= 0 && label(p) == main }
	reached := f.placesWhere(inMain)
	isReached, joined := setOf(reached), f.joinedTo(reached)
	places := f.placesWhere(func(p geom.Point) bool { return isReached[p] || joined(p) })
	survey := f.survey(places, joined)
	// Free motion falls back on the grid where only that leads through.
	missed := setOf(survey.Missed)
	for _, p := range places {
		if isReached[p] || !missed[p] {
			survey.Reached = append(survey.Reached, p)
		} else {
			survey.Tight = append(survey.Tight, p)
		}
	}
	return survey
}

func setOf(places []geom.Point) map[geom.Point]bool {
	set := make(map[geom.Point]bool, len(places))
	for _, p := range places {
		set[p] = true
	}
	return set
}

// survey holds places against the main region of the cells within a part of the floor.
func (f *Floor) survey(places []geom.Point, within func(geom.Point) bool) Survey {
	survey := Survey{Spacing: f.sampleSpacing()}
	if survey.Missed = f.unserved(places, within); len(survey.Missed) == 0 {
		return survey
	}
	fewest := len(survey.Missed)/2 + 1
	f.tryOthers(func(other *Floor, setting string) bool {
		// A bolder setting has to be clearly better.
		if left := len(other.unserved(places, within)); left < fewest {
			fewest = left / 2
			survey.Advice = fmt.Sprintf("%s leaves %.1f m² of it", setting, float64(left)*survey.Spacing*survey.Spacing)
			if left == 0 {
				survey.Advice = setting + " connects it"
			}
		}
		return fewest == 0
	})
	return survey
}

func (f *Floor) sampleSpacing() float64 {
	return max(f.Settings.Cell()/2, math.Sqrt(f.obstacles.width*f.obstacles.height/surveyPlaces))
}

// eachSample visits evenly spaced places, row by row, measured from the map's origin.
func (f *Floor) eachSample(visit func(local geom.Point)) {
	spacing := f.sampleSpacing()
	for y := spacing / 2; y < f.obstacles.height; y += spacing {
		for x := spacing / 2; x < f.obstacles.width; x += spacing {
			visit(geom.Point{X: x, Y: y})
		}
	}
}

// joinedTo returns a test of whether a robot fits through, however narrowly, to some connected places.
func (f *Floor) joinedTo(places []geom.Point) func(geom.Point) bool {
	roomy, part := f.roomy(), -1
	for i := 0; i < len(places) && part < 0; i++ {
		part = roomy.part(places[i], 0)
	}
	return func(p geom.Point) bool { return part >= 0 && roomy.part(p, 0) == part }
}

// placesWhere returns the samples that pass a test and have room for a robot.
func (f *Floor) placesWhere(test func(geom.Point) bool) []geom.Point {
	var places []geom.Point
	f.eachSample(func(local geom.Point) {
		p := f.Map.Origin.ToParent(local)
		if test(p) && f.Clearance(geom.Stay(p), f.Settings.reach()) >= f.Settings.reach() {
			places = append(places, p)
		}
	})
	return places
}

// unserved returns the places from which a robot cannot get onto the main region.
func (f *Floor) unserved(places []geom.Point, within func(geom.Point) bool) []geom.Point {
	main := f.inMainRegionOf(within)
	return slices.DeleteFunc(slices.Clone(places), func(p geom.Point) bool {
		leads := func(c grid.Cell) bool { return main(c) && f.Passable(geom.Segment{From: p, To: f.centres[c]}) }
		return slices.ContainsFunc(f.CellsNear(geom.Stay(p), f.Settings.Cell()), leads) ||
			slices.ContainsFunc(f.CellsNear(geom.Stay(p), MaxLeg*f.Settings.Cell()), leads)
	})
}

// Advise returns a setting under which the grid joins start and goal, such as
// "cell_size: 0.58", or "" if it finds none. It lays out a grid for each that it tries.
func (f *Floor) Advise(start, goal geom.Point) (advice string) {
	f.tryOthers(func(other *Floor, setting string) bool {
		if other.joins(start, goal) {
			advice = setting
		}
		return advice != ""
	})
	return advice
}

// tryOthers offers floors with other settings until one is enough. Larger cells
// come first: they shift the rows, and unlike smaller margins cost no safety.
func (f *Floor) tryOthers(enough func(other *Floor, setting string) bool) {
	budget := trialCells
	try := func(s Settings, setting string) bool {
		other, err := NewFloorWithRules(f.Map, s, f.Rules)
		budget -= f.Grid.Width() * f.Grid.Height()
		return err == nil && enough(other, setting) || budget < 0
	}
	rounded := func(v float64) float64 { return math.Round(v*1000) / 1000 }
	for _, share := range []float64{1.02, 1.04, 1.07, 1.1, 1.14, 1.2} {
		s := f.Settings
		if s.CellSize = rounded(share * s.Spacing()); try(s, fmt.Sprint("cell_size: ", s.CellSize)) {
			return
		}
	}
	s := f.Settings
	if s.ObstacleMargin = 0; s != f.Settings && try(s, "obstacle_margin: 0") {
		return
	}
	for _, share := range []float64{0.8, 0.6, 0.4} {
		s := f.Settings
		s.SafetyMargin, s.CellSize = rounded(share*s.SafetyMargin), 0
		if try(s, fmt.Sprint("safety_margin: ", s.SafetyMargin)) {
			return
		}
	}
}
