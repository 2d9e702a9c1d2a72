package format

import (
	"errors"
	"fmt"

	"gopkg.in/yaml.v3"

	"mapf_planner/mapf_planner/internal/base/plaintext"
	"mapf_planner/mapf_planner/internal/base/yamltext"
	"mapf_planner/mapf_planner/internal/settings"
	"mapf_planner/mapf_planner/occupancy"
)

// lanesVersion is the newest format of the lanes file. A file that names none has version 1.
const lanesVersion = 1

// LoadLanes reads a lanes file. Warnings tell of what looks unintended.
func LoadLanes(path string) (lanes []occupancy.Lane, warnings []string, err error) {
	file, err := plaintext.Load(path, MaxYAMLSize, parseLanes)
	if err != nil {
		return nil, nil, err
	}
	return file.lanes, file.about(path), nil
}

type lanesReader struct {
	lanes []occupancy.Lane
	remarks
}

func parseLanes(text string) (*lanesReader, error) {
	root, err := parseYAML(text)
	if err != nil {
		return nil, err
	}
	file := &lanesReader{}
	values, err := file.fields(root, []string{"one_way", "version"}, nil)
	if err != nil {
		return nil, err
	}
	if n := values["version"]; n != nil && yamltext.Scalar(n) != float64(lanesVersion) {
		return nil, yamltext.ErrorAt(n, "version is %.30q, and this release reads %d: upgrade, or save the file in that format", n.Value, lanesVersion)
	}
	list := values["one_way"]
	if list == nil || list.Kind != yaml.SequenceNode {
		return nil, errors.New("one_way must list the lanes, each like - {polygon: [[0, 0], [5, 0], [5, 2], [0, 2]], heading: 0}, or be [] for none")
	}
	if len(list.Content) > occupancy.MaxLanes {
		return nil, yamltext.ErrorAt(list, "%d lanes are more than the limit of %d: join some", len(list.Content), occupancy.MaxLanes)
	}
	for _, item := range list.Content {
		lane, err := file.parseLane(item)
		if err != nil {
			return nil, err
		}
		file.lanes = append(file.lanes, lane)
	}
	return file, nil
}

func (f *lanesReader) parseLane(item *yaml.Node) (lane occupancy.Lane, err error) {
	values, err := f.fields(item, []string{"polygon", "heading", "name"}, nil)
	if err != nil {
		return lane, err
	}
	if values["polygon"] == nil || values["heading"] == nil {
		return lane, yamltext.ErrorAt(item, "a lane needs a polygon and a heading")
	}
	heading, isNumber := yamltext.Scalar(values["heading"]).(float64)
	if !isNumber {
		return lane, yamltext.ErrorAt(values["heading"], "heading is %.30q: give radians, with a point for decimals", values["heading"].Value)
	}
	if lane.Polygon, err = settings.Corners(values["polygon"]); err != nil {
		return lane, yamltext.ErrorAt(values["polygon"], "polygon %w", err)
	}
	lane.Heading = heading
	if err := lane.Check(); err != nil {
		return lane, yamltext.ErrorAt(item, "%w", err)
	}
	return lane, nil
}

// RuleFiles names the files of a site's rules. An empty name is no such rule.
type RuleFiles struct {
	KeepOut, Speed, Lanes string
	SpeedScale            occupancy.SpeedScale
}

// Load reads the files. Masks are map_server files.
func (f RuleFiles) Load() (rules occupancy.Rules, warnings []string, err error) {
	var more []string
	mask := func(kind, path string) (m *occupancy.Map) {
		if path != "" && err == nil {
			if m, more, err = loadMap(path, true); err != nil {
				err = fmt.Errorf("the %s mask %w", kind, err)
			}
			warnings = append(warnings, more...)
		}
		return m
	}
	rules = occupancy.Rules{KeepOut: mask("keep-out", f.KeepOut), Speed: mask("speed", f.Speed), SpeedScale: f.SpeedScale}
	if f.Lanes != "" && err == nil {
		rules.Lanes, more, err = LoadLanes(f.Lanes)
		warnings = append(warnings, more...)
	}
	if err == nil {
		err = f.SpeedScale.Check()
	}
	return rules, warnings, err
}
