// Package bench times solvers side by side, each as a process of its own.
package bench

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"mapf_planner/mapf_planner/format"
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
	cases, err := plaintext.Load(path, format.MaxTextSize, func(text string) ([]Case, error) {
		return parseCases(text, filepath.Dir(plaintext.ExpandHome(path)))
	})
	if err != nil {
		return nil, err
	}
	cases = slices.DeleteFunc(cases, func(c Case) bool { return !filter.MatchString(c.Name) })
	if len(cases) == 0 {
		return nil, fmt.Errorf("%s has no case that matches %q", path, only)
	}
	return cases, nil
}

var separator = regexp.MustCompile(` *[\t,;] *`)

// parseCases skips what stands above the line that names the columns.
func parseCases(text, folder string) (cases []Case, err error) {
	var columns []string
	// Spreadsheets may quote every cell.
	for i, line := range strings.Split(strings.ReplaceAll(text, `"`, ""), "\n") {
		row := separator.Split(strings.Trim(line, " "), -1)
		// Rows that were lined up by hand have no empty cells.
		if words := strings.Fields(line); len(row) == 1 || len(row) != len(columns) && len(words) == len(columns) {
			row = words
		}
		if strings.Join(row, "") == "" {
			continue
		}
		if !slices.Contains(columns, "agents") {
			columns = strings.Split(strings.ToLower(strings.Join(row, "\n")), "\n")
			continue
		}
		field := func(name string) string {
			if at := slices.Index(columns, name); at >= 0 && at < len(row) {
				return row[at]
			}
			return ""
		}
		c := Case{
			Map: filepath.Join(folder, "maps", field("map")+".map"), Scenario: filepath.Join(folder, "scens", field("scen")+".scen"),
			Agents: count(field("agents")), Optimum: count(field("optimum")),
		}
		if c.Agents == 0 || field("map") == "" || field("scen") == "" {
			return nil, fmt.Errorf("line %d: a case needs map, scen and a whole number of agents, in the columns of those names", i+1)
		}
		if c.Optimum == 0 && strings.ContainsAny(field("optimum"), "123456789") {
			return nil, fmt.Errorf("line %d: optimum is %.30q: give a whole number, or leave it empty", i+1, field("optimum"))
		}
		c.Name = fmt.Sprint(field("scen"), "/", c.Agents)
		cases = append(cases, c)
	}
	if !slices.Contains(columns, "agents") {
		return nil, errors.New("no line names the columns: begin with map, scen and agents, apart by tabs")
	}
	return cases, nil
}

// count reads a whole number from 1, also with a point or an exponent, or returns 0.
func count(text string) int {
	if n, _ := strconv.ParseFloat(text, 64); n >= 1 && n <= math.MaxInt32 && n == math.Trunc(n) {
		return int(n)
	}
	return 0
}
