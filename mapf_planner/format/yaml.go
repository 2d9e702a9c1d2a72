package format

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/base/param"
)

var leadingTabs = regexp.MustCompile(`(?m)^[ \t]*(-[ \t]+)?`)

// parseYAML returns a file's one document. YAML forbids tabs in indentation but
// editors put them there, so they are read as stops of eight columns.
func parseYAML(text string) (*yaml.Node, error) {
	text = leadingTabs.ReplaceAllStringFunc(text, func(indent string) string {
		var spaces []byte
		for _, c := range []byte(indent) {
			if c == '\t' {
				spaces = append(spaces, "        "[len(spaces)%8:]...)
			} else {
				spaces = append(spaces, c)
			}
		}
		return string(spaces)
	})
	var document, extra yaml.Node
	decoder := yaml.NewDecoder(strings.NewReader(text))
	if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
		return nil, errors.New("the file is empty: check that it is the right one")
	} else if err != nil {
		return nil, fmt.Errorf("this is not valid YAML, check its indentation and brackets: %w", err)
	}
	if err := decoder.Decode(&extra); err == nil && extra.Content[0].Tag != "!!null" {
		return nil, errorAt(&extra, "a second YAML document begins: keep only one")
	}
	return document.Content[0], nil
}

func errorAt(n *yaml.Node, format string, args ...any) error {
	return fmt.Errorf("line %d: %w", n.Line, fmt.Errorf(format, args...))
}

func resolved(n *yaml.Node) *yaml.Node {
	if n.Kind == yaml.AliasNode {
		return n.Alias
	}
	return n
}

// fields returns a mapping's values by key, without the empty ones. A key that
// is not known is an error, unless tolerate is given and it looks like no slip.
func fields(n *yaml.Node, known []string, tolerate func(key *yaml.Node)) (map[string]*yaml.Node, error) {
	if n = resolved(n); n.Kind != yaml.MappingNode {
		return nil, errorAt(n, `expected "key: value" lines, with keys such as %q`, known[0])
	}
	values, seen := map[string]*yaml.Node{}, map[string]bool{}
	for i := 0; i < len(n.Content); i += 2 {
		key, value := n.Content[i], resolved(n.Content[i+1])
		if !slices.Contains(known, key.Value) {
			nearest, slip := param.Nearest(key.Value, known)
			if slip || tolerate == nil {
				return nil, errorAt(key, "there is no key %.60q: did you mean %q?", key.Value, nearest)
			}
			tolerate(key)
			continue
		}
		if seen[key.Value] {
			return nil, errorAt(key, "%s is given twice: remove one", key.Value)
		}
		if seen[key.Value] = true; value.Tag != "!!null" {
			values[key.Value] = value
		}
	}
	return values, nil
}

// scalar returns a value as the bool, float64 or string that it looks like, quoted or not.
func scalar(n *yaml.Node) any {
	if n = resolved(n); n.Kind != yaml.ScalarNode {
		return "a list or mapping"
	}
	text := strings.ToLower(strings.TrimSpace(n.Value))
	switch text {
	case "true", "yes", "on":
		return true
	case "false", "no", "off":
		return false
	case "-nan", ".nan", "-nan(ind)":
		text = "nan"
	}
	if number, err := strconv.ParseFloat(text, 64); err == nil {
		return number
	}
	return n.Value
}

// assign stores the values that the table has names for.
func assign(table param.Table, values map[string]*yaml.Node) error {
	for _, p := range table {
		n := values[p.Name]
		if n == nil {
			continue
		}
		value := scalar(n)
		if _, isText := p.Target.(*string); isText && n.Kind == yaml.ScalarNode {
			value = strings.TrimSpace(n.Value)
		}
		if err := p.Set(value); err != nil {
			return errorAt(n, "%w", err)
		}
	}
	return nil
}

// place reads [x, y] or [x, y, yaw]. The yaw may be NaN, which callers judge.
func place(n *yaml.Node, name string) (at geom.Point, yaw *float64, err error) {
	var numbers []float64
	for _, item := range n.Content {
		if number, ok := scalar(item).(float64); ok {
			numbers = append(numbers, number)
		}
	}
	if n.Kind != yaml.SequenceNode || len(numbers) != len(n.Content) || len(numbers) < 2 || len(numbers) > 3 || !geom.Finite(numbers[:2]...) {
		return at, nil, errorAt(n, "%s must be [x, y, yaw] or [x, y]: finite numbers in metres and radians, with a point for decimals", name)
	}
	if len(numbers) == 3 {
		yaw = &numbers[2]
	}
	return geom.Point{X: numbers[0], Y: numbers[1]}, yaw, nil
}
