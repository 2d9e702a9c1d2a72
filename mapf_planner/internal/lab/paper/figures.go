package paper

import (
	"errors"
	"os"
	"path/filepath"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/plotutil"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// plot draws a row for each grid: the share of instances solved, and the mean time, in which a failure counts as the limit.
func (e *Experiment) plot(name string, all []series) error {
	if len(all) == 0 {
		return nil
	}
	var rows [][]*plot.Plot
	for _, s := range all {
		success, time := plot.New(), plot.New()
		var successLines, timeLines []any
		for _, algorithm := range algorithms {
			shares, times := e.curves(s, algorithm)
			successLines, timeLines = append(successLines, algorithm, shares), append(timeLines, times)
		}
		if err := errors.Join(plotutil.AddLinePoints(success, successLines...), plotutil.AddLinePoints(time, timeLines...)); err != nil {
			return err
		}
		success.Title.Text, success.X.Label.Text, success.Y.Label.Text = s.name, "agents", "solved (%)"
		success.Y.Min, success.Y.Max, success.Legend.Left = 0, 100, true
		time.Title.Text, time.X.Label.Text, time.Y.Label.Text = s.name, "agents", "mean time (ms)"
		time.Y.Scale, time.Y.Tick.Marker = plot.LogScale{}, plot.LogTicks{Prec: -1}
		rows = append(rows, []*plot.Plot{success, time})
	}
	canvas := vgsvg.New(22*vg.Centimeter, vg.Length(len(rows))*7.5*vg.Centimeter)
	for i, row := range plot.Align(rows, draw.Tiles{Rows: len(rows), Cols: 2}, draw.New(canvas)) {
		rows[i][0].Draw(row[0])
		rows[i][1].Draw(row[1])
	}
	file, err := os.Create(filepath.Join(e.folder, name))
	if err != nil {
		return err
	}
	_, err = canvas.WriteTo(file)
	return errors.Join(err, file.Close())
}

func (e *Experiment) curves(s series, algorithm string) (shares, times plotter.XYs) {
	for _, agents := range s.agents {
		solved, seconds := 0.0, 0.0
		for number := range e.instances {
			if o := e.done[trial{s.name, algorithm, agents, number, e.limit}]; o.Solved {
				solved, seconds = solved+1, seconds+o.Seconds
			} else {
				seconds += e.limit.Seconds()
			}
		}
		shares = append(shares, plotter.XY{X: float64(agents), Y: 100 * solved / float64(e.instances)})
		times = append(times, plotter.XY{X: float64(agents), Y: 1000 * seconds / float64(e.instances)})
	}
	return shares, times
}
