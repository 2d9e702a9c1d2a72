// Package yamltext reads YAML as people write it, and keeps the line numbers for errors.
package yamltext

import (
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"

	"mapf_planner/mapf_planner/internal/base/param"
)

var (
	leadingTabs = regexp.MustCompile(`(?m)^[ \t]*(-[ \t]+)?`)
	tabbed      = regexp.MustCompile(`(?m)^ *\t`)
)

// Parse returns the documents that are not empty. YAML forbids tabs in indentation
// but editors put them there, so they are read as stops of eight columns.
func Parse(text string) (documents []*yaml.Node, err error) {
	advice := "check its indentation and brackets"
	if at := tabbed.FindStringIndex(text); at != nil {
		advice = fmt.Sprintf("indent line %d and those like it with spaces, not tabs", strings.Count(text[:at[0]], "\n")+1)
	}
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
	for decoder := yaml.NewDecoder(strings.NewReader(text)); ; {
		var document yaml.Node
		if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
			return documents, nil
		} else if err != nil {
			return nil, fmt.Errorf("this is not valid YAML, %s: %w", advice, err)
		}
		if !IsEmpty(document.Content[0]) {
			documents = append(documents, document.Content[0])
		}
	}
}

// ErrorAt returns an error that names a node's line.
func ErrorAt(n *yaml.Node, format string, args ...any) error {
	return fmt.Errorf("line %d: %w", n.Line, fmt.Errorf(format, args...))
}

// Resolved follows an alias.
func Resolved(n *yaml.Node) *yaml.Node {
	if n.Kind == yaml.AliasNode {
		return n.Alias
	}
	return n
}

// IsEmpty reports whether a key was left without a value.
func IsEmpty(n *yaml.Node) bool { return Resolved(n).Tag == "!!null" }

// Scalar returns a value as the bool, float64 or string that it looks like, quoted or not.
func Scalar(n *yaml.Node) any {
	if n = Resolved(n); n.Kind != yaml.ScalarNode {
		return "a list or mapping"
	}
	text := strings.ToLower(strings.TrimSpace(n.Value))
	switch text {
	case "true", "yes", "y", "on":
		return true
	case "false", "no", "n", "off":
		return false
	case "-nan", ".nan", "-nan(ind)":
		text = "nan"
	case ".inf", "+.inf":
		text = "inf"
	}
	if number, err := strconv.ParseFloat(text, 64); err == nil {
		return number
	}
	if whole, err := strconv.ParseInt(text, 0, 64); err == nil {
		return float64(whole)
	}
	return n.Value
}

// Store reads a value as the type that the setting has, so that a robot may be
// named "no", and a list may mix whole numbers and decimals.
func Store(p param.Param, n *yaml.Node) error {
	if n = Resolved(n); IsEmpty(n) {
		return fmt.Errorf("%s has no value: give one, or remove it", p.Name)
	}
	var texts []string
	var numbers []float64
	for _, item := range n.Content {
		if item = Resolved(item); item.Kind == yaml.ScalarNode {
			texts = append(texts, strings.TrimSpace(item.Value))
		}
		if number, ok := Scalar(item).(float64); ok {
			numbers = append(numbers, number)
		}
	}
	switch p.Target.(type) {
	case *string:
		if n.Kind != yaml.ScalarNode {
			return fmt.Errorf("%s is a list or mapping: give text, in quotes if it has brackets or a colon", p.Name)
		}
		return p.Set(strings.TrimSpace(n.Value))
	case *[]string:
		if n.Kind == yaml.SequenceNode && len(texts) == len(n.Content) {
			return p.Set(texts)
		}
	case *[]float64:
		if n.Kind == yaml.SequenceNode && len(numbers) == len(n.Content) {
			return p.Set(numbers)
		}
	}
	return p.Set(Scalar(n))
}
