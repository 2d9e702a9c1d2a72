package format

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/internal/base/plaintext"
	"mapf_planner/mapf_planner/mapf"
)

// LoadGrid reads a MovingAI .map file.
func LoadGrid(path string) (*grid.Grid, error) { return plaintext.Load(path, MaxTextSize, parseGrid) }

type gridReader struct {
	width, height int
	inRows        bool
	rows          []string
}

func parseGrid(text string) (*grid.Grid, error) {
	var r gridReader
	err := eachLine(text, func(line string) error {
		if r.inRows {
			return r.readRow(line)
		}
		return r.readHeader(line)
	})
	switch {
	case err != nil:
		return nil, err
	case !r.inRows:
		return nil, errors.New(`there is no "map" line: a MovingAI map has type, height, width, map, and then its rows`)
	case len(r.rows) != r.height:
		return nil, fmt.Errorf("the header says height %d but %d rows follow: correct one of them", r.height, len(r.rows))
	}
	return grid.Parse(r.rows...)
}

func (r *gridReader) readHeader(line string) error {
	fields := strings.Fields(strings.ToLower(line))
	switch size := map[string]*int{"width": &r.width, "height": &r.height}[fields[0]]; {
	case fields[0] == "type":
	case fields[0] == "map":
		if r.width == 0 || r.height == 0 {
			return errors.New(`"height" and "width" must come before "map"`)
		}
		if r.width > grid.MaxArea/r.height {
			return fmt.Errorf("%d x %d cells are more than the limit of %d", r.width, r.height, grid.MaxArea)
		}
		r.inRows = true
	case size != nil && len(fields) == 2:
		var err error
		if *size, err = strconv.Atoi(fields[1]); err != nil || *size < 1 {
			return fmt.Errorf("%s is %.30q: give a whole number from 1", fields[0], fields[1])
		}
	default:
		return fmt.Errorf("%.40q is not part of a MovingAI map's header, which has type, height, width and map", line)
	}
	return nil
}

func (r *gridReader) readRow(line string) error {
	if rest := strings.TrimLeft(line, ".GSE@OTW"); rest != "" {
		return fmt.Errorf("%.1q is no MovingAI terrain: use . for a free cell and @ for a blocked one", rest)
	}
	if len(line) != r.width {
		return fmt.Errorf("the row has %d cells but the header says width %d: correct one of them", len(line), r.width)
	}
	if len(r.rows) == r.height {
		return fmt.Errorf("there are more rows than the header's height %d: correct one of them", r.height)
	}
	r.rows = append(r.rows, line)
	return nil
}

// LoadAgents reads the first count agents of a MovingAI .scen file for the grid
// g, or all of them if count is zero.
func LoadAgents(path string, g *grid.Grid, count int) ([]mapf.Agent, error) {
	return plaintext.Load(path, MaxTextSize, func(text string) ([]mapf.Agent, error) { return parseAgents(text, g, count) })
}

func parseAgents(text string, g *grid.Grid, count int) ([]mapf.Agent, error) {
	var agents []mapf.Agent
	err := eachLine(text, func(line string) error {
		if len(agents) == count && count > 0 || len(agents) == 0 && strings.HasPrefix(strings.ToLower(line), "version") {
			return nil
		}
		if len(agents) == mapf.MaxAgents {
			return fmt.Errorf("there are more agents than the limit of %d: ask for fewer", mapf.MaxAgents)
		}
		agent, err := parseAgent(line, g)
		agents = append(agents, agent)
		return err
	})
	switch {
	case err != nil:
		return nil, err
	case len(agents) == 0:
		return nil, errors.New("there are no agents: a scenario has a row for each")
	case len(agents) < count:
		return nil, fmt.Errorf("%d agents were asked for but there are only %d: ask for fewer", count, len(agents))
	}
	return agents, nil
}

func parseAgent(line string, g *grid.Grid) (mapf.Agent, error) {
	// Columns are counted from the end, as a map's name may have spaces.
	fields := strings.Fields(line)
	if len(fields) < 9 {
		return mapf.Agent{}, fmt.Errorf("there are %d columns: a scenario has 9, apart by tabs or spaces (bucket, map, width, height, start x and y, goal x and y, distance)", len(fields))
	}
	var n [6]int
	for i, field := range fields[len(fields)-7 : len(fields)-1] {
		var err error
		if n[i], err = strconv.Atoi(field); err != nil {
			return mapf.Agent{}, fmt.Errorf("%.30q is not a whole number: sizes and positions are in cells", field)
		}
	}
	// Some published scenarios leave the size at 0 x 0.
	if size := [2]int(n[:2]); size != [2]int{} && size != [2]int{g.Width(), g.Height()} {
		return mapf.Agent{}, fmt.Errorf("the row is for a map of %d x %d, but this one is %d x %d: use the scenario's own map", n[0], n[1], g.Width(), g.Height())
	}
	agent := mapf.Agent{Start: g.At(n[2], n[3]), Goal: g.At(n[4], n[5])}
	switch {
	case agent.Start == grid.NoCell:
		return agent, fmt.Errorf("the start (%d, %d) is blocked or off the map: move it to a free cell", n[2], n[3])
	case agent.Goal == grid.NoCell:
		return agent, fmt.Errorf("the goal (%d, %d) is blocked or off the map: move it to a free cell", n[4], n[5])
	}
	return agent, nil
}

// LoadProblem reads a MovingAI map and the first count agents of a scenario, or all if count is zero.
func LoadProblem(mapPath, scenarioPath string, count int) (mapf.Problem, error) {
	g, err := LoadGrid(mapPath)
	if err != nil {
		return mapf.Problem{}, err
	}
	agents, err := LoadAgents(scenarioPath, g, count)
	return mapf.Problem{Grid: g, Agents: agents}, err
}
