package format

import (
	"bytes"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"golang.org/x/image/bmp"

	"mapf_planner/mapf_planner/internal/lab/testmap"
	"mapf_planner/mapf_planner/occupancy"
)

const mapText = "image: map.img\nresolution: 0.05\norigin: [1, -2, 0.5]\noccupied_thresh: 0.65\nfree_thresh: 0.196\n"

// Black and grey 205 lie above near-white and grey 100.
const plainPGM = "P2\n# a comment\n2 2\n255\n0 205\n254 100"

func loadWritten(t *testing.T, yaml, picture string) (*occupancy.Map, []string, error) {
	folder := t.TempDir()
	testmap.Write(t, folder, "map.img", picture)
	return LoadMap(testmap.Write(t, folder, "map.yaml", yaml))
}

func encoded(t testing.TB, encode func(io.Writer, image.Image) error, picture interface {
	image.Image
	Set(x, y int, c color.Color)
}) string {
	for i, grey := range []uint8{0, 205, 254, 100} {
		picture.Set(i%2, i/2, color.Gray{grey})
	}
	var file bytes.Buffer
	return testmap.Must(&file, encode(&file, picture))(t).String()
}

func images(t testing.TB) map[string]string {
	square := image.Rect(0, 0, 2, 2)
	greys := color.Palette{color.Gray{0}, color.Gray{100}, color.Gray{205}, color.Gray{254}}
	return map[string]string{
		"P2": plainPGM, "P5": "P5\n#c\n2 2\n255\n\x00\xcd\xfe\x64", "P5, 16 bits": "P5 2 2 65535\n\x00\x00\xcd\xcd\xfe\xfe\x64\x64",
		"PNG": encoded(t, png.Encode, image.NewGray(square)), "PNG, 16 bits": encoded(t, png.Encode, image.NewGray16(square)),
		"PNG, 2 bits": encoded(t, png.Encode, image.NewPaletted(square, greys)), "PNG, colour": encoded(t, png.Encode, image.NewNRGBA64(square)),
		"BMP": encoded(t, bmp.Encode, image.NewRGBA(square)),
	}
}

func TestEveryImageFormatGivesTheSameMap(t *testing.T) {
	for name, picture := range images(t) {
		m, warnings, err := loadWritten(t, mapText, picture)
		if err != nil || len(warnings) > 0 || !slices.Equal(m.Data, []int8{0, -1, 100, -1}) || m.Origin.Yaw != 0.5 {
			t.Errorf("%s: %+v, %v, %v", name, m, warnings, err)
		}
	}
}

func TestColoursTurnGreyAsInNav2(t *testing.T) {
	// The greys are what GraphicsMagick 1.3.40 gives when called as Nav2 Jazzy calls it.
	colours := color.Palette{color.RGBA{255, 0, 0, 255}, color.RGBA{0, 0, 255, 255}, color.RGBA{0, 150, 0, 255}, color.RGBA{10, 120, 200, 255}}
	row := image.Rect(0, 0, len(colours), 1)
	for _, picture := range []draw.Image{image.NewRGBA(row), image.NewNRGBA64(row), image.NewPaletted(row, colours)} {
		for x, c := range colours {
			picture.Set(x, 0, c)
		}
		for _, encode := range []func(io.Writer, image.Image) error{png.Encode, bmp.Encode} {
			var file bytes.Buffer
			testmap.Must(0, encode(&file, picture))(t)
			if m, _, err := loadWritten(t, mapText+"mode: raw", file.String()); err != nil || !slices.Equal(m.Data, []int8{76, 29, 88, 96}) {
				t.Errorf("%T: got %+v, %v", picture, m, err)
			}
		}
	}
}

func TestModesNegateAndAlpha(t *testing.T) {
	var clear bytes.Buffer
	testmap.Must(0, png.Encode(&clear, image.NewNRGBA(image.Rect(0, 0, 1, 1))))(t)
	for _, c := range []struct {
		extra, picture string
		want           []int8
	}{
		{"mode: Scale", plainPGM, []int8{0, 91, 100, 0}},
		{"mode: raw\nnegate: 1", plainPGM, []int8{-1, 100, 0, -1}},
		{"negate: true", plainPGM, []int8{100, -1, 0, 100}},
		{"", clear.String(), []int8{-1}},
		{"mode: raw", clear.String(), []int8{0}},
	} {
		if m, _, err := loadWritten(t, mapText+c.extra, c.picture); err != nil || !slices.Equal(m.Data, c.want) {
			t.Errorf("%q: got %+v, %v; want %v", c.extra, m, err, c.want)
		}
	}
}

func TestSlipsInAMapFileAreMendedWithAWarning(t *testing.T) {
	for want, change := range map[string][2]string{
		"not on this machine": {"map.img", "/home/elsewhere/map.img"},
		"not a number":        {"0.5]", "-nan]"},
		"makes free floor":    {"0.196", "0.25"},
	} {
		_, warnings, err := loadWritten(t, strings.Replace(mapText, change[0], change[1], 1), plainPGM)
		if err != nil || len(warnings) != 1 || !strings.Contains(warnings[0], want) {
			t.Errorf("%s: %v, %v", want, warnings, err)
		}
	}
	_, _, err := loadWritten(t, strings.Replace(mapText, "resolution", "resolutiom", 1), plainPGM)
	testmap.WantError(t, err, "line 2", "resolutiom", `"resolution"`)
}

func TestALyingHeaderIsRefusedWithoutAllocating(t *testing.T) {
	for picture, want := range map[string]string{"P5 16000 16000 255\nx": "cut short", "P5 100000 100000 255\nx": "limit", "hello": "not a PGM", "P5\n#2": "cut short"} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, _, err := loadWritten(t, mapText, picture)
		runtime.ReadMemStats(&after)
		if testmap.WantError(t, err, want); after.TotalAlloc-before.TotalAlloc > 1<<20 {
			t.Errorf("%q took %d bytes", picture, after.TotalAlloc-before.TotalAlloc)
		}
	}
}

func TestAnOversizedFileIsRefused(t *testing.T) {
	path := filepath.Join(t.TempDir(), "huge.yaml")
	file := testmap.Must(os.Create(path))(t)
	defer file.Close()
	testmap.Must(0, file.Truncate(MaxYAMLSize+1))(t)
	_, _, err := LoadMap(path)
	testmap.WantError(t, err, "limit")
}

func FuzzMapHeader(f *testing.F) {
	f.Add(mapText + "mode: scale\nnegate: 1")
	f.Fuzz(func(t *testing.T, text string) {
		h, err := parseMapHeader(text)
		if err != nil {
			return
		}
		for brightness := range 0x100 {
			if v := h.value(brightness); v < -1 || v > 100 {
				t.Fatalf("brightness %d has the value %d", brightness, v)
			}
		}
	})
}

func FuzzImage(f *testing.F) {
	for _, picture := range images(f) {
		f.Add([]byte(picture))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		p, err := decodeImage(io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))))
		if err != nil {
			return
		}
		h := testmap.Must(parseMapHeader(mapText))(t)
		if h.fill(p); h.Check() != nil {
			t.Fatal(h.Check())
		}
	})
}
