package frames

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/ros/fresh"
	"mapf_planner/mapf_planner/internal/ros/msgs"
)

// scene is one robot's view at some time. A stamp of static makes a static transform.
type scene struct {
	View
	now fresh.Clock
}

const static = -1

func newScene() *scene { return &scene{View: View{&Tree{}, &Tree{}}} }

func (s *scene) add(v View, parent, child string, at geom.Pose, stamp time.Duration) error {
	p, header := msgs.PoseOf(at), msgs.Header{Stamp: msgs.TimeOf(stamp), FrameID: parent}
	tf := msgs.TransformStamped{Header: header, ChildFrameID: child, Transform: msgs.Transform{Translation: p.Position, Rotation: p.Orientation}}
	return v.Add(tf, stamp == static, s.now)
}

func (s *scene) own(parent, child string, at geom.Pose, stamp time.Duration) error {
	return s.add(s.View, parent, child, at, stamp)
}

func (s *scene) shared(parent, child string, at geom.Pose, stamp time.Duration) error {
	return s.add(View{Own: s.Shared}, parent, child, at, stamp)
}

func (s *scene) expect(t *testing.T, want geom.Pose, errs ...error) {
	t.Helper()
	for _, err := range errs {
		if err != nil {
			t.Fatal(err)
		}
	}
	chain, ok := s.Lookup("base", "map")
	if p := chain.Pose.Planar(); !ok || !(p.Distance(want.Point) < 1e-9) || math.Abs(p.Yaw-want.Yaw) > 1e-9 {
		t.Errorf("got %+v, %v", p, ok)
	}
}

func TestLookupAndBadTransforms(t *testing.T) {
	s, want := newScene(), geom.At(1, 3, math.Pi/2)
	s.expect(t, want, s.shared("world", "/map", geom.At(10, 0, 0), static),
		s.own("world", "odom", geom.At(11, 1, math.Pi/2), time.Second), s.own("odom", "base", geom.At(2, 0, 0), time.Second))
	for _, bad := range []struct {
		parent, child string
		x             float64
		says          string
	}{
		{"odom", "base", math.NaN(), "NaN"}, {"map", "/map", 0, "own parent"}, {"", "base", 0, "no name"},
		{"base", "odom", 0, "loop"}, {"base", "world", 0, "loop"}, {"map", "world", 0, "loop"},
	} {
		if err := s.own(bad.parent, bad.child, geom.At(bad.x, 0, 0), 2*time.Second); !strings.Contains(fmt.Sprint(err), bad.says) {
			t.Errorf("%+v gives %v", bad, err)
		}
		s.expect(t, want)
	}
	if _, ok := s.Lookup("unknown", "map"); ok {
		t.Error("an unknown frame was found")
	}
}

func TestALoopThroughTheSharedTreeIsNotFollowed(t *testing.T) {
	s := newScene()
	s.expect(t, geom.At(3, 0, 0), s.own("map", "odom", geom.At(1, 0, 0), static), s.own("odom", "base", geom.At(2, 0, 0), static),
		s.shared("base", "map", geom.At(7, 7, 0), static))
}

func TestAnOlderStampCountsOnlyAfterTheClockJumpsBack(t *testing.T) {
	s := newScene()
	s.now.Set(9 * time.Second)
	s.expect(t, geom.At(1, 0, 0), s.own("map", "base", geom.At(1, 0, 0), 9*time.Second), s.own("map", "base", geom.At(2, 0, 0), 8*time.Second))
	s.now.Set(time.Second)
	s.expect(t, geom.At(3, 0, 0), s.own("map", "base", geom.At(3, 0, 0), time.Second))
}

func TestTheLinkThatStopsIsNamed(t *testing.T) {
	chain := []string{"earth", "map", "odom", "footprint", "base"}
	// The link above the map is not on the way, and only the odometry has the short limit.
	for dead, after := range map[string]time.Duration{"map": 0, "odom": 5 * time.Second, "footprint": time.Second, "base": 5 * time.Second} {
		s, said, at := newScene(), error(nil), time.Duration(0)
		for now := time.Second; now < 20*time.Second && said == nil; now += 100 * time.Millisecond {
			s.now.Set(now)
			for i, child := range chain[1:] {
				if child != dead || now < 5*time.Second {
					_ = s.own(chain[i], child, geom.Pose{}, now)
				}
			}
			found, _ := s.Lookup("base", "map")
			_, said = found.Judge(s.now, fresh.Limits{Silence: time.Second}, fresh.Limits{Silence: 5 * time.Second})
			at = now - 5*time.Second
		}
		if (said == nil) != (after == 0) || said != nil && (at != after || !strings.Contains(said.Error(), `to "`+dead+`" is`)) {
			t.Errorf("%v after %s has stopped: %v", at, dead, said)
		}
	}
}

func FuzzAnyTransformsLeaveLookupsSymmetric(f *testing.F) {
	f.Add([]byte{0x01, 0x12, 0x20, 0x23, 0x31, 0x11})
	f.Fuzz(func(t *testing.T, pairs []byte) {
		s := newScene()
		for i, pair := range pairs {
			_ = s.own(fmt.Sprint(pair>>4), fmt.Sprint(pair&15), geom.At(float64(i%7), 1, float64(pair)), static)
		}
		there, ok := s.Lookup("0", "1")
		back, okBack := s.Lookup("1", "0")
		if round := Compose(there.Pose, back.Pose).Planar(); ok != okBack || ok && round.Distance(geom.Point{}) > 1e-6 {
			t.Errorf("there and back is %+v (%v, %v)", round, ok, okBack)
		}
	})
}
