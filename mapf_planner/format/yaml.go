package format

import (
	"errors"
	"fmt"
	"slices"

	"gopkg.in/yaml.v3"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/base/param"
	"mapf_planner/mapf_planner/internal/base/yamltext"
)

// parseYAML returns a file's one document.
func parseYAML(text string) (*yaml.Node, error) {
	documents, err := yamltext.Parse(text)
	switch {
	case err != nil:
		return nil, err
	case len(documents) == 0:
		return nil, errors.New("the file is empty: check that it is the right one")
	case len(documents) > 1:
		return nil, yamltext.ErrorAt(documents[1], "a second YAML document begins: keep only one")
	}
	return documents[0], nil
}

// remarks collects what a file's reader should be told, though the file is taken.
type remarks struct{ warnings []string }

func (r *remarks) warn(format string, args ...any) {
	r.warnings = append(r.warnings, fmt.Sprintf(format, args...))
}

// about returns the warnings, each with the file's name.
func (r *remarks) about(path string) (warnings []string) {
	for _, warning := range r.warnings {
		warnings = append(warnings, path+": "+warning)
	}
	return warnings
}

// fields returns a mapping's values by key, and warns of the empty ones. A key
// that is not known is an error, unless tolerate is given and it looks like no slip.
func (r *remarks) fields(n *yaml.Node, known []string, tolerate func(key *yaml.Node)) (map[string]*yaml.Node, error) {
	if n = yamltext.Resolved(n); n.Kind != yaml.MappingNode {
		return nil, yamltext.ErrorAt(n, `expected "key: value" lines, with keys such as %q`, known[0])
	}
	values, seen := map[string]*yaml.Node{}, map[string]bool{}
	for i := 0; i < len(n.Content); i += 2 {
		key, value := n.Content[i], yamltext.Resolved(n.Content[i+1])
		if !slices.Contains(known, key.Value) {
			nearest, slip := param.Nearest(key.Value, known)
			if slip || tolerate == nil {
				return nil, yamltext.ErrorAt(key, "there is no key %.60q: did you mean %q?", key.Value, nearest)
			}
			tolerate(key)
			continue
		}
		if seen[key.Value] {
			return nil, yamltext.ErrorAt(key, "%s is given twice: remove one", key.Value)
		}
		if seen[key.Value] = true; yamltext.IsEmpty(value) {
			r.warn("line %d: %s has no value, and counts as left out: give one, or remove it", key.Line, key.Value)
		} else {
			values[key.Value] = value
		}
	}
	return values, nil
}

// assign stores the values that the table has names for.
func assign(table param.Table, values map[string]*yaml.Node) error {
	for _, p := range table {
		if n := values[p.Name]; n != nil {
			if err := yamltext.Store(p, n); err != nil {
				return yamltext.ErrorAt(n, "%w", err)
			}
		}
	}
	return nil
}

// place reads [x, y] or [x, y, yaw]. The yaw may be NaN, which callers judge.
func place(n *yaml.Node, name string) (at geom.Point, yaw *float64, err error) {
	var numbers []float64
	for _, item := range n.Content {
		if number, ok := yamltext.Scalar(item).(float64); ok {
			numbers = append(numbers, number)
		}
	}
	if n.Kind != yaml.SequenceNode || len(numbers) != len(n.Content) || len(numbers) < 2 || len(numbers) > 3 || !geom.Finite(numbers[:2]...) {
		return at, nil, yamltext.ErrorAt(n, "%s must be [x, y, yaw] or [x, y]: finite numbers in metres and radians, with a point for decimals", name)
	}
	if len(numbers) == 3 {
		yaw = &numbers[2]
	}
	return geom.Point{X: numbers[0], Y: numbers[1]}, yaw, nil
}
