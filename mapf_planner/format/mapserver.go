package format

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"strings"

	"gopkg.in/yaml.v3"

	"mapf_planner/mapf_planner/internal/base/param"
	"mapf_planner/mapf_planner/internal/base/plaintext"
	"mapf_planner/mapf_planner/internal/base/yamltext"
	"mapf_planner/mapf_planner/occupancy"
)

// mapHeader is a map_server YAML file.
type mapHeader struct {
	occupancy.Map
	image, mode                string
	negate, isMask             bool
	occupiedThresh, freeThresh float64
	remarks
}

// LoadMap reads a map_server YAML file and its image by Nav2 Jazzy's rules.
// Warnings tell of what was mended and what looks unintended.
func LoadMap(path string) (m *occupancy.Map, warnings []string, err error) {
	return loadMap(path, false)
}

func loadMap(path string, isMask bool) (m *occupancy.Map, warnings []string, err error) {
	h, err := plaintext.Load(path, MaxYAMLSize, parseMapHeader)
	if err != nil {
		return nil, nil, err
	}
	picture, err := loadImage(h.findImage(filepath.Dir(plaintext.ExpandHome(path))))
	if err != nil {
		return nil, nil, fmt.Errorf("%s: image: %w", path, err)
	}
	h.isMask = isMask
	h.fill(picture)
	if err := h.Check(); err != nil {
		return nil, nil, fmt.Errorf("%s: %w", path, err)
	}
	return &h.Map, h.about(path), nil
}

func parseMapHeader(text string) (*mapHeader, error) {
	root, err := parseYAML(text)
	if err != nil {
		return nil, err
	}
	h := &mapHeader{mode: "trinary"}
	table := param.Table{
		{Name: "image", Target: &h.image}, {Name: "resolution", Target: &h.Resolution}, {Name: "mode", Target: &h.mode},
		{Name: "occupied_thresh", Target: &h.occupiedThresh}, {Name: "free_thresh", Target: &h.freeThresh},
	}
	values, err := h.fields(root, append(table.Names(), "origin", "negate"), func(key *yaml.Node) {
		h.warn("line %d: the key %.60q is not map_server's and is ignored", key.Line, key.Value)
	})
	if err != nil {
		return nil, err
	}
	for _, name := range []string{"image", "resolution", "origin", "occupied_thresh", "free_thresh"} {
		if values[name] == nil {
			return nil, fmt.Errorf("%s is missing or empty: a map_server file needs image, resolution, origin, occupied_thresh and free_thresh", name)
		}
	}
	if err := assign(table, values); err != nil {
		return nil, err
	}
	if err := errors.Join(h.readOrigin(values["origin"]), h.readNegate(values["negate"])); err != nil {
		return nil, err
	}
	switch h.mode = strings.ToLower(h.mode); {
	case h.mode != "trinary" && h.mode != "scale" && h.mode != "raw":
		return nil, yamltext.ErrorAt(values["mode"], "mode is %.30q: use trinary, scale or raw", h.mode)
	case h.mode != "raw" && !(h.freeThresh >= 0 && h.freeThresh <= h.occupiedThresh && h.occupiedThresh <= 1):
		return nil, yamltext.ErrorAt(values["free_thresh"], "free_thresh is %g and occupied_thresh %g: they must rise in that order, from 0 to 1", h.freeThresh, h.occupiedThresh)
	}
	// A map of one pixel has the rest checked before a large image is read.
	probe := occupancy.Map{Width: 1, Height: 1, Data: []int8{0}, Resolution: h.Resolution, Origin: h.Origin}
	return h, probe.Check()
}

func (h *mapHeader) readOrigin(n *yaml.Node) (err error) {
	var yaw *float64
	switch h.Origin.Point, yaw, err = place(n, "origin"); {
	case yaw == nil:
	case math.IsNaN(*yaw):
		h.warn("line %d: the origin's yaw is not a number, as old map savers wrote it; using 0", n.Line)
	default:
		h.Origin.Yaw = *yaw
	}
	return err
}

func (h *mapHeader) readNegate(n *yaml.Node) error {
	if n == nil {
		return nil
	}
	switch value := yamltext.Scalar(n).(type) {
	case bool:
		h.negate = value
	case float64:
		h.negate = value != 0
	default:
		return yamltext.ErrorAt(n, "negate is %.30q: use 0 or 1", n.Value)
	}
	return nil
}

// findImage returns the image's path. One that leads nowhere, as a path from
// another machine does, falls back to the file of that name beside the YAML.
func (h *mapHeader) findImage(folder string) string {
	path := plaintext.ExpandHome(h.image)
	if !filepath.IsAbs(path) {
		path = filepath.Join(folder, path)
	}
	if _, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrPermission) {
		beside := filepath.Join(folder, h.image[strings.LastIndexAny(h.image, `/\`)+1:])
		if info, err := os.Stat(beside); err == nil && !info.IsDir() {
			h.warn("the image %s is not on this machine; using %s. Write just the file's name to silence this", h.image, beside)
			return beside
		}
	}
	return path
}

// unknownGrey is what SLAM tools write for space they have not seen.
const unknownGrey = 205

// value returns the map value of an opaque pixel with a brightness from 0 to 0xff.
func (h *mapHeader) value(brightness int) int8 {
	if h.mode == "raw" {
		if brightness <= 100 {
			return int8(brightness)
		}
		return occupancy.Unknown
	}
	darkness := float64(0xff-brightness) / 0xff
	if h.negate {
		darkness = float64(brightness) / 0xff
	}
	switch {
	case darkness >= h.occupiedThresh:
		return occupancy.Occupied
	case darkness <= h.freeThresh:
		return occupancy.Free
	case h.mode == "scale":
		return int8(math.Round(100 * (darkness - h.freeThresh) / (h.occupiedThresh - h.freeThresh)))
	}
	return occupancy.Unknown
}

// fill converts the picture, whose top row is the map's last.
func (h *mapHeader) fill(p picture) {
	values := make([]int8, 0x100)
	for brightness := range values {
		values[brightness] = h.value(brightness)
	}
	h.Width, h.Height, h.Data = p.width, p.height, make([]int8, p.width*p.height)
	greys := 0
	for y := range p.height {
		row := h.Data[(p.height-1-y)*p.width:][:p.width]
		for x := range row {
			brightness, opaque := p.pixel(x, y)
			if row[x] = values[brightness]; !opaque && h.mode != "raw" {
				row[x] = occupancy.Unknown
			} else if brightness == unknownGrey {
				greys++
			}
		}
	}
	if greys > 0 && h.mode != "raw" && !h.negate && !h.isMask && h.freeThresh >= 1-float64(unknownGrey)/0xff {
		h.warn("free_thresh %g makes free floor of %d grey pixels that SLAM marks as unknown; set it to 0.196 to keep robots out of them", h.freeThresh, greys)
	}
}
