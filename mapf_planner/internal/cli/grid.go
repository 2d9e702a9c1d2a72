package cli

import (
	"cmp"
	"errors"
	"fmt"
	"image"
	"image/png"
	"io"
	"os"

	"github.com/spf13/cobra"

	"mapf_planner/mapf_planner/format"
	"mapf_planner/mapf_planner/grid"
	"mapf_planner/mapf_planner/internal/base/plaintext"
	"mapf_planner/mapf_planner/internal/sim/scatter"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/render"
)

type gridFlags struct {
	mapPath, picture string
	settings         occupancy.Settings
	json             bool
	rules            format.RuleFiles
}

func gridCommand() *cobra.Command {
	f := gridFlags{settings: occupancy.DefaultSettings()}
	cmd := &cobra.Command{
		Use: "grid", Short: "Show the floor that robots can reach on a map_server map, and the planning grid", Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return f.run(cmd) },
	}
	requiredFile(cmd, &f.mapPath, "map", "map_server YAML file")
	addFloorFlags(cmd, &f.settings)
	addRuleFlags(cmd, &f.rules)
	cmd.Flags().BoolVar(&f.json, "json", false, "print the figures as JSON")
	cmd.Flags().StringVar(&f.picture, "picture", "", "draw the floor and the grid over the map, into this PNG file")
	return cmd
}

type gridReport struct {
	Pixels    occupancy.Pixels `json:"pixels"`
	CellSize  float64          `json:"cell_size"`
	Width     int              `json:"width"`
	Height    int              `json:"height"`
	Origin    [3]float64       `json:"origin"`
	FreeCells int              `json:"free_cells"`
	Regions   []int            `json:"regions"`
	// MainCells is the size of the region that robots are meant for.
	MainCells int `json:"main_cells"`
	// Areas are in square metres.
	Reachable float64 `json:"reachable_area"`
	Missed    float64 `json:"missed_area"`
	Tight     float64 `json:"tight_area"`
	Advice    string  `json:"advice,omitempty"`
}

func (f *gridFlags) run(cmd *cobra.Command) error {
	floor, err := loadFloor(cmd, f.mapPath, f.settings, f.rules)
	if err != nil {
		return err
	}
	origin := floor.Origin()
	r := gridReport{
		Pixels: floor.Map.Count(f.settings.OccupiedThreshold), CellSize: f.settings.Cell(),
		Width: floor.Grid.Width(), Height: floor.Grid.Height(), Origin: [3]float64{origin.X, origin.Y, origin.Yaw},
		FreeCells: floor.Grid.Len(), Regions: append([]int{}, floor.Regions()...),
	}
	inMain := floor.InMainRegion()
	for c := range grid.Cell(r.FreeCells) {
		if inMain(c) {
			r.MainCells++
		}
	}
	survey := floor.SurveyFree(scatter.Regions(floor))
	r.Missed, r.Advice = survey.MissedArea(), survey.Advice
	r.Reachable, r.Tight = survey.Area(survey.Reached), survey.Area(survey.Tight)
	if f.picture != "" {
		if err := savePicture(f.picture, render.Grid(floor, survey)); err != nil {
			return err
		}
	}
	if f.json {
		return printJSON(cmd, r)
	}
	out := cmd.OutOrStdout()
	fmt.Fprintf(out, "map      %d x %d pixels of %g m: %d free, %d occupied, %d unknown\n",
		floor.Map.Width, floor.Map.Height, floor.Map.Resolution, r.Pixels.Free, r.Pixels.Occupied, r.Pixels.Unknown)
	fmt.Fprintf(out, "grid     %d x %d cells of %.4g m, from %v: %d free\n", r.Width, r.Height, r.CellSize, origin.Point, r.FreeCells)
	fmt.Fprintf(out, "regions  %d; the largest have %v cells, and the main floor has %d\n", len(r.Regions), r.Regions[:min(len(r.Regions), 5)], r.MainCells)
	printSurvey(out, survey)
	return nil
}

func printSurvey(out io.Writer, s occupancy.Survey) {
	fmt.Fprintf(out, "floor    %.1f m² that a robot's centre can reach\n", s.Area(s.Reached))
	if len(s.Reached) == 0 {
		fmt.Fprintln(out, "advice   a robot fits nowhere: check --robot-radius, the map's resolution and --allow-unknown")
	}
	if len(s.Tight) > 0 {
		fmt.Fprintf(out, "tight    %.1f m² more, such as %v, lie behind passages with under 4 cm to spare: widen them, or lower --robot-radius or --obstacle-margin\n",
			s.Area(s.Tight), s.Tight[len(s.Tight)/2])
	}
	if len(s.Missed) > 0 {
		fmt.Fprintf(out, "missed   %.1f m² with motion: grid, such as %v; free motion reaches %.1f m² of that\n",
			s.MissedArea(), s.Missed[len(s.Missed)/2], s.MissedArea()-s.Area(s.Tight))
		fmt.Fprintln(out, "advice   on the grid,", cmp.Or(s.Advice, "no setting that was tried connects it: widen the passage, or straighten the map"))
	}
}

func savePicture(path string, picture image.Image) error {
	file, err := os.Create(plaintext.ExpandHome(path))
	if err != nil {
		return fmt.Errorf("the picture cannot be written, check its folder: %w", err)
	}
	return errors.Join(png.Encode(file, picture), file.Close())
}
