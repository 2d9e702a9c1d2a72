package frames

import (
	"math"
	"testing"
	"time"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/ros/msgs"
)

func placed(parent, child string, at geom.Pose, stamp int32) []msgs.TransformStamped {
	p, header := msgs.PoseOf(at), msgs.Header{Stamp: msgs.Time{Sec: stamp}, FrameID: parent}
	return []msgs.TransformStamped{{Header: header, ChildFrameID: child, Transform: msgs.Transform{Translation: p.Position, Rotation: p.Orientation}}}
}

func TestLookup(t *testing.T) {
	v := View{&Tree{}, &Tree{}}
	v.Shared.Add(placed("world", "/map", geom.At(10, 0, 0), 0), true)
	v.Own.Add(placed("world", "odom", geom.At(11, 1, math.Pi/2), 9), false)
	v.Own.Add(placed("odom", "base", geom.At(2, 0, 0), 8), false)
	v.Own.Add(placed("odom", "base", geom.At(math.NaN(), 0, 0), 9), false)
	pose, stamp, ok := v.Lookup("base", "map")
	if p := pose.Planar(); !ok || stamp != 8*time.Second || !(p.Distance(geom.Point{X: 1, Y: 3}) < 1e-9) || math.Abs(p.Yaw-math.Pi/2) > 1e-9 {
		t.Errorf("got %+v at %v", p, stamp)
	}
	v.Own.Add(append(placed("a", "b", geom.Pose{}, 0), placed("b", "a", geom.Pose{}, 0)...), true)
	for _, frame := range []string{"unknown", "a"} {
		if _, _, ok := v.Lookup(frame, "map"); ok {
			t.Errorf("%s was found", frame)
		}
	}
}
