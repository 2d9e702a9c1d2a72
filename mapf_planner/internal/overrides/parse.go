package overrides

import (
	"errors"
	"fmt"
	"strings"

	"gopkg.in/yaml.v3"

	"mapf_planner/mapf_planner/internal/base/yamltext"
)

// parseRule reads the argument of -p: name:=value, or node:name:=value.
func parseRule(rule string) (entry, error) {
	e := entry{nodes: "/**", origin: fmt.Sprintf("-p %.80s", rule), value: &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!null"}}
	name, text, found := strings.Cut(rule, ":=")
	if node, rest, named := strings.Cut(name, ":"); named {
		e.nodes, name = "/**/"+strings.TrimPrefix(node, "/"), rest
	}
	if e.name = name; !found || name == "" {
		return e, fmt.Errorf("%s: write a parameter as name:=value", e.origin)
	}
	documents, err := yamltext.Parse(text)
	if err != nil {
		return e, fmt.Errorf("%s: %w", e.origin, err)
	}
	if len(documents) > 0 {
		e.value = documents[0]
	}
	return e, nil
}

const (
	parametersKey = "ros__parameters"
	// Aliases let a small file unfold without end.
	maxKeys, maxNameLength = 100_000, 1000
)

type fileReader struct {
	path    string
	entries []entry
	keys    int
}

// parseFile reads a ROS parameter file.
func parseFile(path, text string) ([]entry, error) {
	documents, err := yamltext.Parse(text)
	if err != nil {
		return nil, err
	}
	r := fileReader{path: path}
	for _, document := range documents {
		if err := r.readNodes("", document); err != nil {
			return nil, err
		}
	}
	markUntouched(r.entries)
	return r.entries, nil
}

// each visits a mapping whose keys continue the name prefix.
func (r *fileReader) each(prefix string, mapping *yaml.Node, visit func(key, value *yaml.Node) error) error {
	// A mapping's own keys win over those that << merges in, so they come last.
	var merged, own []int
	for i := 0; i < len(mapping.Content); i += 2 {
		if mapping.Content[i].Tag == "!!merge" {
			merged = append(merged, i)
		} else {
			own = append(own, i)
		}
	}
	for _, i := range append(merged, own...) {
		key, value := yamltext.Resolved(mapping.Content[i]), yamltext.Resolved(mapping.Content[i+1])
		if r.keys++; r.keys > maxKeys || len(prefix)+len(key.Value) > maxNameLength {
			return yamltext.ErrorAt(key, "the limit is %d keys, and %d letters in a name: check that this is the right file", maxKeys, maxNameLength)
		}
		var err error
		switch {
		case key.Value == "":
			err = yamltext.ErrorAt(key, "a key has no name: give it one")
		case key.Tag == "!!merge" && value.Kind == yaml.MappingNode:
			err = r.each(prefix+key.Value, value, visit)
		default:
			err = visit(key, value)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

var errLayout = errors.New(`parameters go under a node's name, such as "/**:", and then "` + parametersKey + `:", with two underscores`)

// readNodes descends through the parts of nodes' names.
func (r *fileReader) readNodes(nodes string, n *yaml.Node) error {
	if n.Kind != yaml.MappingNode && !yamltext.IsEmpty(n) {
		return yamltext.ErrorAt(n, "%w", errLayout)
	}
	return r.each(nodes, n, func(key, value *yaml.Node) error {
		switch {
		case key.Value != parametersKey:
			return r.readNodes(nodes+"/"+strings.Trim(key.Value, "/"), value)
		case nodes == "" || value.Kind != yaml.MappingNode && !yamltext.IsEmpty(value):
			return yamltext.ErrorAt(key, "%w", errLayout)
		}
		return r.readParameters(strings.ReplaceAll(nodes, "//", "/"), "", value)
	})
}

// readParameters joins nested keys with dots.
func (r *fileReader) readParameters(nodes, prefix string, n *yaml.Node) error {
	return r.each(prefix, n, func(key, value *yaml.Node) error {
		if value.Kind == yaml.MappingNode {
			return r.readParameters(nodes, prefix+key.Value+".", value)
		}
		r.entries = append(r.entries, entry{nodes: nodes, name: prefix + key.Value, value: value, origin: fmt.Sprintf("%s: line %d", r.path, key.Line)})
		return nil
	})
}
