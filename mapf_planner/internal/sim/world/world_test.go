package world

import (
	"bytes"
	"encoding/xml"
	"math"
	"math/rand/v2"
	"os"
	"testing"

	"mapf_planner/mapf_planner/format"
	"mapf_planner/mapf_planner/internal/lab/testmap"
	"mapf_planner/mapf_planner/occupancy"
	"mapf_planner/mapf_planner/planner"
)

func TestWallsCoverEachOccupiedPixelOnceAndNoOther(t *testing.T) {
	for seed := range uint64(20) {
		m := testmap.Cluttered(rand.New(rand.NewPCG(seed, 0)))
		walls := testmap.Must(findWalls(m, 65))(t)
		for i, value := range m.Data {
			x, y, covers := (float64(i%m.Width)+0.5)*m.Resolution, (float64(i/m.Width)+0.5)*m.Resolution, 0
			for _, w := range walls {
				if math.Abs(x-w.Centre.X) < w.Size.X/2 && math.Abs(y-w.Centre.Y) < w.Size.Y/2 {
					covers++
				}
			}
			if covers != int(value/occupancy.Occupied) {
				t.Fatalf("seed %d: pixel %d, of value %d, is in %d walls", seed, i, value, covers)
			}
		}
	}
}

func TestTheWorldsInSimMatchTheirMap(t *testing.T) {
	const sim = "../../../../sim/"
	m, _, err := format.LoadMap(sim + "warehouse.yaml")
	fleet := testmap.Must(format.LoadFleet(sim + "fleet.yaml"))(t)
	for kind, file := range map[string]string{Classic: "warehouse_classic.sdf", Harmonic: "warehouse_harmonic.sdf", Bridge: "bridge.yaml"} {
		var made bytes.Buffer
		testmap.Must(0, Write(&made, kind, testmap.Must(m, err)(t), fleet))(t)
		if !bytes.Equal(made.Bytes(), testmap.Must(os.ReadFile(sim+file))(t)) {
			t.Errorf("%s is out of date: run make worlds", file)
		}
	}
}

func TestNamesStayText(t *testing.T) {
	const name = `a"><b>&`
	var made bytes.Buffer
	fleet := &format.Fleet{Settings: planner.DefaultSettings(), Trips: []planner.Trip{{Name: name}}}
	testmap.Must(0, Write(&made, Harmonic, testmap.Empty(9, 9, 1), fleet))(t)
	var read struct {
		Models []struct {
			Name string `xml:"name,attr"`
		} `xml:"world>model"`
	}
	if err := xml.Unmarshal(made.Bytes(), &read); err != nil || read.Models[2].Name != name {
		t.Errorf("read %+v, %v", read, err)
	}
}

func TestEachRobotHasItsOwnSizeAndWheels(t *testing.T) {
	fleet := &format.Fleet{Settings: planner.DefaultSettings(), Trips: []planner.Trip{{Name: "tiny"}, {Name: "usual"}, {Name: "huge"}}}
	fleet.Settings.Robots = map[string]planner.Body{"tiny": {Radius: 0.05}, "huge": {Radius: 1}}
	var made bytes.Buffer
	testmap.Must(0, Write(&made, Classic, testmap.Empty(9, 9, 1), fleet))(t)
	var read struct {
		Wheels []struct {
			Name   string  `xml:"model_name"`
			Radius float64 `xml:"wheel_radius"`
		} `xml:"world>plugin>robot"`
		Models []struct {
			Radius float64 `xml:"link>collision>geometry>cylinder>radius"`
			Height float64 `xml:"link>collision>geometry>cylinder>length"`
			Wheel  float64 `xml:"link>collision>geometry>sphere>radius"`
		} `xml:"world>model"`
	}
	testmap.Must(0, xml.Unmarshal(made.Bytes(), &read))(t)
	tiny, usual, huge := read.Models[2], read.Models[3], read.Models[4]
	if tiny.Radius != 0.05 || usual.Radius != 0.22 || huge.Radius != 1 || tiny.Height <= 0.15*huge.Radius {
		t.Errorf("the bodies are %+v", read.Models[2:])
	}
	if w := read.Wheels; len(w) != 2 || w[0].Name != "tiny" || w[0].Radius != tiny.Wheel || w[1].Name != "huge" || w[1].Radius != huge.Wheel {
		t.Errorf("the plugin's wheels are %+v, for %+v", w, read.Models[2:])
	}
}
