// Package frames keeps the latest tf transforms and looks up poses in them.
package frames

import (
	"math"
	"strings"
	"time"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/ros/msgs"
)

// Limits that keep a broken publisher from using up memory or time.
const (
	maxFrames = 1 << 17
	maxDepth  = 64
)

// link places a frame in its parent.
type link struct {
	parent string
	pose   msgs.Pose
	static bool
	stamp  time.Duration
}

// Tree is the latest transform of each frame. Using the latest of every link,
// rather than one common time, suits localisers that date theirs ahead.
type Tree struct{ links map[string]link }

// Add stores transforms, leaving out those that are not finite or have no rotation.
func (t *Tree) Add(transforms []msgs.TransformStamped, static bool) {
	if t.links == nil {
		t.links = map[string]link{}
	}
	for _, tf := range transforms {
		child, v, q := strings.TrimPrefix(tf.ChildFrameID, "/"), tf.Transform.Translation, tf.Transform.Rotation
		length := math.Sqrt(q.X*q.X + q.Y*q.Y + q.Z*q.Z + q.W*q.W)
		if _, known := t.links[child]; !geom.Finite(v.X, v.Y, v.Z, length) || length < 1e-6 || !known && len(t.links) >= maxFrames {
			continue
		}
		unit := msgs.Quaternion{X: q.X / length, Y: q.Y / length, Z: q.Z / length, W: q.W / length}
		t.links[child] = link{tf.Header.Frame(), msgs.Pose{Position: v, Orientation: unit}, static, tf.Header.Stamp.Duration()}
	}
}

// View is the frames as one robot has them: its own tree over the shared one.
type View struct{ Own, Shared *Tree }

func (v View) link(frame string) (link, bool) {
	if l, ok := v.Own.links[frame]; ok {
		return l, true
	}
	l, ok := v.Shared.links[frame]
	return l, ok
}

// Owns reports whether the robot's own tree places the frame.
func (v View) Owns(frame string) bool {
	_, ok := v.Own.links[frame]
	return ok
}

var identity = msgs.Pose{Orientation: msgs.Quaternion{W: 1}}

// climb returns a frame's pose in the root of its tree, with the stamp of the first link up that moves.
func (v View) climb(frame string) (root string, pose msgs.Pose, stamp time.Duration, ok bool) {
	pose, stamp = identity, -1
	for range maxDepth {
		l, found := v.link(frame)
		if !found {
			return frame, pose, stamp, true
		}
		if stamp < 0 && !l.static {
			stamp = l.stamp
		}
		frame, pose = l.parent, Compose(l.pose, pose)
	}
	return "", pose, stamp, false
}

// Lookup returns the pose of frame in target. The stamp is that of the moving
// link nearest to frame, which for a robot is its odometry, or negative if all are static.
func (v View) Lookup(frame, target string) (pose msgs.Pose, stamp time.Duration, ok bool) {
	root, pose, stamp, ok := v.climb(frame)
	targetRoot, targetPose, _, targetOK := v.climb(target)
	return Compose(invert(targetPose), pose), stamp, ok && targetOK && root == targetRoot
}

// Compose returns local, a pose in frame, as a pose in the parent of frame.
func Compose(frame, local msgs.Pose) msgs.Pose {
	v := rotate(frame.Orientation, local.Position)
	return msgs.Pose{
		Position:    msgs.Vector{X: frame.Position.X + v.X, Y: frame.Position.Y + v.Y, Z: frame.Position.Z + v.Z},
		Orientation: multiply(frame.Orientation, local.Orientation),
	}
}

func invert(p msgs.Pose) msgs.Pose {
	back := conjugate(p.Orientation)
	return msgs.Pose{Position: rotate(back, msgs.Vector{X: -p.Position.X, Y: -p.Position.Y, Z: -p.Position.Z}), Orientation: back}
}

func conjugate(q msgs.Quaternion) msgs.Quaternion {
	return msgs.Quaternion{X: -q.X, Y: -q.Y, Z: -q.Z, W: q.W}
}

func rotate(q msgs.Quaternion, v msgs.Vector) msgs.Vector {
	r := multiply(multiply(q, msgs.Quaternion{X: v.X, Y: v.Y, Z: v.Z}), conjugate(q))
	return msgs.Vector{X: r.X, Y: r.Y, Z: r.Z}
}

func multiply(a, b msgs.Quaternion) msgs.Quaternion {
	return msgs.Quaternion{
		X: a.W*b.X + a.X*b.W + a.Y*b.Z - a.Z*b.Y,
		Y: a.W*b.Y - a.X*b.Z + a.Y*b.W + a.Z*b.X,
		Z: a.W*b.Z + a.X*b.Y - a.Y*b.X + a.Z*b.W,
		W: a.W*b.W - a.X*b.X - a.Y*b.Y - a.Z*b.Z,
	}
}
