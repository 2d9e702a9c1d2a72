package bench

import (
	"slices"
	"testing"

	"mapf_planner/mapf_planner/internal/lab/testmap"
)

func TestTablesAsSpreadsheetsSaveThem(t *testing.T) {
	want := []Case{{Name: "s/2", Map: "maps/m.map", Scenario: "scens/s.scen", Agents: 2, Optimum: 51}}
	for _, text := range []string{
		"map\tscen\tagents\toptimum\nm\ts\t2\t51\n",
		"map scen  agents optimum\nm\t\ts 2 51",
		"Our cases\n\nMap;Scen;note;Agents;Optimum\n\"m\";s;;2.0;5.1e1\n;;;;\n",
	} {
		if got, err := parseCases(text, ""); err != nil || !slices.Equal(got, want) {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
	_, err := parseCases("map\tscen\tagents\toptimum\nm\ts\t\t51\n", "")
	testmap.WantError(t, err, "line 2", "agents")
	_, err = parseCases("map\tscen\tagents\toptimum\nm\ts\t2\t1,051\n", "")
	testmap.WantError(t, err, "line 2", "optimum")
}

func FuzzCases(f *testing.F) {
	f.Add("map,scen,agents,optimum\nm,s,2,51\n")
	f.Fuzz(func(t *testing.T, text string) {
		if cases, _ := parseCases(text, ""); slices.ContainsFunc(cases, func(c Case) bool { return c.Agents < 1 || c.Optimum < 0 }) {
			t.Fatal(cases)
		}
	})
}
