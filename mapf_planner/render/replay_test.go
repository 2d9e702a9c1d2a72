package render_test

import (
	"bytes"
	"context"
	"fmt"
	"image"
	"image/color"
	"image/gif"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/base/palette"
	"mapf_planner/mapf_planner/internal/lab/oracle"
	"mapf_planner/mapf_planner/internal/lab/testmap"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/render"
	"mapf_planner/mapf_planner/schedule"
	"mapf_planner/mapf_planner/solver"
)

const hostile = `</script><img src=x onerror="window.hacked=1">`

// oneRobot drives 4 m, waits from 4 to 7 s, and drives 4 m more.
func oneRobot(name string) render.Scene {
	at := func(x, time float64) schedule.Waypoint { return schedule.Waypoint{Pose: geom.At(x, 2, 0), Time: time} }
	return render.Scene{Title: name, Map: testmap.Empty(100, 40, 0.1), Threshold: 65, Radius: 0.3, Tracks: []render.Track{
		{Name: name, Waypoints: []schedule.Waypoint{at(1, 0), at(5, 4), at(5, 7), at(9, 11)}},
	}}
}

func ExampleScene_WriteGIF() {
	var file bytes.Buffer
	_ = oneRobot("alpha").WriteGIF(&file)
	animation, _ := gif.DecodeAll(&file)
	fmt.Println(len(animation.Image), "frames of", animation.Config.Width, "x", animation.Config.Height)
	// Output: 240 frames of 800 x 320
}

// open shows a scene in Chromium, and returns a function that runs actions on it.
func open(t testing.TB, scene render.Scene) func(...chromedp.Action) {
	browser, err := exec.LookPath("chromium")
	if err != nil && os.Getenv("CI") == "" {
		t.Skip("chromium is not installed")
	}
	page := filepath.Join(t.TempDir(), "replay.html")
	testmap.Must(0, scene.Save(page))(t)
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Minute)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewExecAllocator(ctx, append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(testmap.Must(browser, err)(t)),
		chromedp.NoSandbox, chromedp.DisableGPU, chromedp.WindowSize(1280, 800), chromedp.WSURLReadTimeout(time.Minute),
		chromedp.Flag("disable-component-update", true), chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"))...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx, chromedp.WithErrorf(func(string, ...any) {}))
	t.Cleanup(cancel)
	run := func(actions ...chromedp.Action) {
		t.Helper()
		testmap.Must(0, chromedp.Run(ctx, actions...))(t)
	}
	run(chromedp.Navigate("file://"+page), chromedp.Poll(`clock.textContent != ""`, nil))
	return run
}

func TestTheReplayPlaysSeeksAndExplainsARobot(t *testing.T) {
	run := open(t, oneRobot(hostile))
	var spot [2]float64
	var colour []int
	var tip, title string
	var hacked bool
	run(chromedp.Evaluate(`slider.value = 5; slider.dispatchEvent(new Event("input"));
		[view.x + 5 * view.scale, view.y - 2 * view.scale + canvas.getBoundingClientRect().top]`, &spot),
		chromedp.Evaluate(`[...pen.getImageData(view.x + 5 * view.scale, view.y - 2 * view.scale, 1, 1).data]`, &colour))
	if colour[0] > 100 || colour[2] < 200 {
		t.Errorf("where the blue robot should be, the colour is %v", colour)
	}
	run(chromedp.MouseEvent(input.MouseMoved, spot[0], spot[1]), chromedp.Poll(`!tip.hidden && tip.textContent`, &tip),
		chromedp.Title(&title), chromedp.Evaluate(`"hacked" in window`, &hacked))
	if tip != hostile+"\n8.0 m in 11.0 s\nwaits from 4.0 to 7.0" || title != hostile || hacked {
		t.Errorf("the tip is %q and the title %q", tip, title)
	}
	run(chromedp.Evaluate(`[play.offsetLeft + 5, play.offsetTop + 5]`, &spot))
	run(chromedp.MouseClickXY(spot[0], spot[1]), chromedp.Poll(`clock.textContent == "11.0 / 11.0 s" && play.textContent == "Play"`, nil))
}

// pixelsIn returns a function that reads the first frame of each kind of replay, at places in metres.
func pixelsIn(t *testing.T, scene render.Scene) map[string]func(x, y float64) color.RGBA {
	var file bytes.Buffer
	testmap.Must(0, scene.WriteGIF(&file))(t)
	frame, run := testmap.Must(gif.Decode(&file))(t), open(t, scene)
	return map[string]func(x, y float64) color.RGBA{
		"GIF": pixelsOf(frame, scene.Map),
		"HTML": func(x, y float64) color.RGBA {
			var c [4]uint8
			run(chromedp.Evaluate(fmt.Sprintf(`[...pen.getImageData(view.x + %g * view.scale, view.y - %g * view.scale, 1, 1).data]`, x, y), &c))
			return color.RGBA{c[0], c[1], c[2], c[3]}
		},
	}
}

func pixelsOf(picture image.Image, m *occupancy.Map) func(x, y float64) color.RGBA {
	size := picture.Bounds().Size()
	perMetre := float64(size.X) / (float64(m.Width) * m.Resolution)
	return func(x, y float64) color.RGBA {
		return color.RGBAModel.Convert(picture.At(int(x*perMetre), size.Y-1-int(y*perMetre))).(color.RGBA)
	}
}

func TestEachRobotIsDrawnAtItsOwnSize(t *testing.T) {
	scene := oneRobot("usual")
	scene.Tracks = append(scene.Tracks, render.Track{Radius: 0.8, Waypoints: []schedule.Waypoint{{Pose: geom.At(7, 2, 0)}}})
	for kind, at := range pixelsIn(t, scene) {
		if floor := at(4, 3.5); at(1, 2.25) != palette.Robot(0) || at(1, 2.35) != floor || at(7, 2.75) != palette.Robot(1) || at(7, 2.85) != floor {
			t.Errorf("%s: the edges of the robots are not 0.3 and 0.8 m from their centres", kind)
		}
	}
}

func TestTheReplayNeedsNoOtherFile(t *testing.T) {
	var page strings.Builder
	testmap.Must(0, oneRobot("a").WriteHTML(&page))(t)
	for _, link := range []string{"http:", "https:", "href=", " src="} {
		if strings.Contains(page.String(), link) {
			t.Errorf("the page has %q", link)
		}
	}
}

// BenchmarkReplay plays 1,000 robots in Chromium, drawn without a graphics card.
func BenchmarkReplay(b *testing.B) {
	p := oracle.Crowd(1, 150, 1000, 0.1)
	result := testmap.Must(solver.Solve(context.Background(), p, solver.Options{TimeLimit: time.Second}))(b)
	run := open(b, render.SceneOf("crowd", p, result.Plan))
	var rate float64
	for range b.N {
		run(chromedp.Evaluate(`now = 0; setPlaying(true); window.rate = 0; {
			const began = performance.now();
			const count = (n) => n < 180 ? requestAnimationFrame(() => count(n + 1)) : (rate = 1000 * n / (performance.now() - began));
			count(0);
		}`, nil), chromedp.Poll(`rate`, &rate))
	}
	b.ReportMetric(rate, "frames/s")
}
