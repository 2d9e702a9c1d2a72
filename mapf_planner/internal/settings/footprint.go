package settings

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/base/yamltext"
	"mapf_planner/mapf_planner/occupancy"
)

var errCorners = errors.New("must list corners like [[x, y], [x, y], [x, y]]: numbers in metres, with a point for decimals")

// Corners reads [[x, y], ...]. A last corner that repeats the first is dropped.
func Corners(n *yaml.Node) (corners geom.Polygon, err error) {
	if n.Kind != yaml.SequenceNode {
		return nil, errCorners
	}
	for _, item := range n.Content {
		if item = yamltext.Resolved(item); item.Kind != yaml.SequenceNode || len(item.Content) != 2 {
			return nil, errCorners
		}
		x, hasX := yamltext.Scalar(item.Content[0]).(float64)
		y, hasY := yamltext.Scalar(item.Content[1]).(float64)
		if !hasX || !hasY {
			return nil, errCorners
		}
		corners = append(corners, geom.Point{X: x, Y: y})
	}
	if last := len(corners) - 1; last > 0 && corners[last] == corners[0] {
		corners = corners[:last]
	}
	return corners, nil
}

// Footprint reads a list of corners, or Nav2's string of one. It is nil for an empty list.
func Footprint(n *yaml.Node) (*occupancy.Footprint, error) {
	if n.Kind == yaml.ScalarNode {
		return ParseFootprint(n.Value)
	}
	corners, err := Corners(n)
	if err != nil {
		return nil, fmt.Errorf("footprint %w", err)
	}
	if len(corners) == 0 {
		return nil, nil
	}
	return occupancy.NewFootprint(corners)
}

// longestFootprint, in bytes, is ample for the most corners.
const longestFootprint = 100 * occupancy.MaxCorners

// ParseFootprint reads Nav2's string. It is nil for an empty one.
func ParseFootprint(text string) (*occupancy.Footprint, error) {
	if len(text) > longestFootprint {
		return nil, fmt.Errorf("footprint is %d bytes long: give at most %d corners", len(text), occupancy.MaxCorners)
	}
	documents, err := yamltext.Parse(text)
	if err == nil && len(documents) == 0 {
		return nil, nil
	}
	if err != nil || len(documents) > 1 || documents[0].Kind != yaml.SequenceNode {
		return nil, fmt.Errorf("footprint %w", errCorners)
	}
	return Footprint(documents[0])
}

func footprintText(f *occupancy.Footprint) string {
	if f == nil {
		return ""
	}
	corners := make([]string, len(f.Corners))
	for i, c := range f.Corners {
		corners[i] = "[" + strconv.FormatFloat(c.X, 'g', -1, 64) + ", " + strconv.FormatFloat(c.Y, 'g', -1, 64) + "]"
	}
	return "[" + strings.Join(corners, ", ") + "]"
}
