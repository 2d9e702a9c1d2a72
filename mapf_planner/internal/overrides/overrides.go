// Package overrides works out the parameters that a command line gives a node.
// From weakest to strongest: our own defaults, also where a copy of
// config/planner.yaml spells them out; the fleet file; parameter files; -p.
//
// rcl cannot do this. It merges all sources by node pattern, so their order is
// lost, and keeps a whole number beside a later decimal.
package overrides

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"mapf_planner/mapf_planner/format"
	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/base/param"
	"mapf_planner/mapf_planner/internal/base/plaintext"
	"mapf_planner/mapf_planner/internal/base/yamltext"
	"mapf_planner/mapf_planner/internal/settings"
)

// CommandLine is a node's arguments, sorted by kind.
type CommandLine struct {
	Files, Rules []string
	// Rest is for rcl.
	Rest []string
}

// Split takes -p and --params-file out of the sections that --ros-args opens and -- closes.
func Split(args []string) (line CommandLine) {
	lists := map[string]*[]string{"-p": &line.Rules, "--param": &line.Rules, "--params-file": &line.Files}
	for i, inside := 0, false; i < len(args); i++ {
		if list := lists[args[i]]; inside && list != nil && i+1 < len(args) {
			i++
			*list = append(*list, args[i])
			continue
		}
		inside = args[i] == "--ros-args" || inside && args[i] != "--"
		line.Rest = append(line.Rest, args[i])
	}
	return line
}

// entry is one value for one parameter.
type entry struct {
	nodes, name string
	value       *yaml.Node
	// origin is the file and line, or the argument.
	origin string
	// untouched marks a default of ours in a copy of config/planner.yaml.
	untouched bool
}

// Set is what a node was given.
type Set struct {
	// Fleet is the file that fleet_file names, or nil.
	Fleet    *format.Fleet
	Warnings []string
	entries  map[string]entry
}

// For reads the parameters of the node with this full name.
func (line CommandLine) For(node string) (*Set, error) {
	s := &Set{entries: map[string]entry{}}
	for _, path := range line.Files {
		entries, err := plaintext.Load(path, format.MaxYAMLSize, func(text string) ([]entry, error) { return parseFile(path, text) })
		if err != nil {
			return nil, err
		}
		if !s.add(node, entries...) && !isForSiblings(node, entries) {
			s.Warnings = append(s.Warnings, fmt.Sprintf("%s has no parameters for the node %s: check that it is the right file, and its node names and namespaces", path, node))
		}
	}
	for _, rule := range line.Rules {
		e, err := parseRule(rule)
		if err != nil {
			return nil, err
		}
		s.add(node, e)
	}
	return s, s.loadFleet()
}

// add takes the entries that are for the node, and reports whether there are any.
func (s *Set) add(node string, entries ...entry) (some bool) {
	matches := map[string]bool{}
	for _, e := range entries {
		if _, known := matches[e.nodes]; !known {
			matches[e.nodes] = namesNode(e.nodes, node)
		}
		if matches[e.nodes] && (!e.untouched || !s.Given(e.name)) {
			s.entries[param.Key(e.name)], some = e, true
		}
	}
	return some
}

// isForSiblings reports whether a file is for this package's other nodes, and does not try to name this one.
func isForSiblings(node string, file []entry) bool {
	names := func(part string) bool {
		return slices.ContainsFunc(file, func(e entry) bool { return strings.Contains(e.nodes, part) })
	}
	return names("/mapf_") && !names(node[strings.LastIndex(node, "/")+1:])
}

func (s *Set) loadFleet() (err error) {
	var path string
	if err := s.Apply(param.Table{{Name: "fleet_file", Target: &path}}); err != nil || path == "" {
		return err
	}
	if s.Fleet, err = format.LoadFleet(path); err != nil {
		return err
	}
	s.Warnings = append(s.Warnings, s.Fleet.Warnings...)
	for name := range s.Fleet.Given {
		if s.entries[name].untouched {
			delete(s.entries, name)
		}
	}
	return nil
}

// namesNode matches a parameter file's node name, in which * is one level of a name and ** any number.
func namesNode(pattern, node string) bool {
	expression := regexp.QuoteMeta("/" + strings.TrimPrefix(pattern, "/"))
	expression = strings.NewReplacer(`/\*\*`, `(/\w+)*`, `/\*`, `/\w+`).Replace(expression)
	matches, _ := regexp.MatchString("^"+expression+"$", node)
	return matches
}

// Given reports whether the user chose a parameter's value, with -p or in a parameter file.
func (s *Set) Given(name string) bool {
	e, found := s.entries[param.Key(name)]
	return found && !e.untouched
}

// Apply stores the values that the table has names for. Those of settings named *_file are paths.
func (s *Set) Apply(table param.Table) error {
	var problems []error
	for _, p := range table {
		e, found := s.entries[param.Key(p.Name)]
		if !found {
			continue
		}
		if err := yamltext.Store(p, e.value); err != nil {
			problems = append(problems, fmt.Errorf("%s: %w", e.origin, err))
		} else if path, isText := p.Target.(*string); isText && strings.HasSuffix(p.Name, "_file") {
			*path = plaintext.ExpandHome(*path)
		}
	}
	return errors.Join(problems...)
}

// Unknown lists the given names that the table lacks.
func (s *Set) Unknown(table param.Table) (names []string) {
	known := map[string]bool{}
	for _, p := range table {
		known[param.Key(p.Name)] = true
	}
	for key, e := range s.entries {
		if !known[key] && !e.untouched {
			names = append(names, e.name)
		}
	}
	slices.Sort(names)
	return names
}

// Choice is a value that the user gave, and where.
type Choice struct {
	Value  any    `json:"value"`
	Origin string `json:"origin"`
}

// Choices returns all that the user gave, in the fleet file too.
func (s *Set) Choices() map[string]Choice {
	choices := map[string]Choice{}
	if s.Fleet != nil {
		names := s.Fleet.Names()
		for _, p := range append(settings.Planning(&s.Fleet.Settings), param.Param{Name: "robots", Target: &names}) {
			if s.Fleet.Given[p.Name] {
				choices[p.Name] = Choice{p.Value(), "the fleet file"}
			}
		}
	}
	for _, e := range s.entries {
		if !e.untouched {
			choices[e.name] = Choice{plain(e.value), e.origin}
		}
	}
	return choices
}

// plain returns a value as JSON can hold it.
func plain(n *yaml.Node) any {
	scalar := func(n *yaml.Node) any {
		value := yamltext.Scalar(n)
		if number, ok := value.(float64); ok && !geom.Finite(number) {
			return n.Value
		}
		return value
	}
	switch {
	case yamltext.IsEmpty(n):
		return nil
	case n.Kind != yaml.SequenceNode:
		return scalar(n)
	}
	items := make([]any, len(n.Content))
	for i, item := range n.Content {
		items[i] = scalar(item)
	}
	return items
}
