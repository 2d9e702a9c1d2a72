// Package bench times solvers side by side, each as a process of its own.
package bench

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"mapf_planner/mapf_planner/internal/base/plaintext"
)

// Case is the first Agents rows of a scenario.
type Case struct {
	Name          string
	Map, Scenario string
	Agents        int
	// Optimum is zero if it is not known.
	Optimum int
}

// LoadCases reads a table with the columns map, scen, agents and, if known,
// optimum. It keeps the cases whose name matches only.
func LoadCases(path, only string) ([]Case, error) {
	filter, err := regexp.Compile(only)
	if err != nil {
		return nil, fmt.Errorf("--only is no regular expression: %w", err)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	text, err := plaintext.Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	// Spreadsheets may quote every cell.
	lines := strings.Split(strings.ReplaceAll(text, `"`, ""), "\n")
	columns := strings.Fields(strings.ToLower(lines[0]))
	var cases []Case
	for i, line := range lines[1:] {
		row := strings.Fields(line)
		if len(row) == 0 {
			continue
		}
		field := func(name string) string {
			if at := slices.Index(columns, name); at >= 0 && at < len(row) {
				return row[at]
			}
			return ""
		}
		c := Case{
			Name:     field("scen") + "/" + field("agents"),
			Map:      filepath.Join(filepath.Dir(path), "maps", field("map")+".map"),
			Scenario: filepath.Join(filepath.Dir(path), "scens", field("scen")+".scen"),
		}
		if c.Agents, _ = strconv.Atoi(field("agents")); c.Agents < 1 || field("map") == "" || field("scen") == "" {
			return nil, fmt.Errorf("%s: line %d: a case needs map, scen and a whole number of agents, apart by tabs, under a first line that names those columns", path, i+2)
		}
		if c.Optimum, _ = strconv.Atoi(field("optimum")); filter.MatchString(c.Name) {
			cases = append(cases, c)
		}
	}
	if len(cases) == 0 {
		return nil, fmt.Errorf("%s has no case that matches %q", path, only)
	}
	return cases, nil
}
