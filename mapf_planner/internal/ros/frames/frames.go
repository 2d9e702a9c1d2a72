// Package frames keeps the latest tf transforms and looks up poses in them.
package frames

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/ros/fresh"
	"mapf_planner/mapf_planner/internal/ros/msgs"
)

// Limits that keep a broken publisher from using up memory or time.
const (
	maxFrames = 1 << 17
	maxDepth  = 64
)

// link places a frame in its parent.
type link struct {
	parent, child string
	pose          msgs.Pose
	static        bool
	stream        fresh.Stream
}

// Tree is the latest transform of each frame. Using the latest of every link,
// rather than one common time, suits localisers that date theirs ahead.
type Tree struct{ links map[string]*link }

// View is the frames as one robot has them: its own tree over the shared one, which may be nil.
type View struct{ Own, Shared *Tree }

// Add stores a transform in the own tree, unless one with a newer stamp is there. The error says why it was dropped.
func (v View) Add(tf msgs.TransformStamped, static bool, now fresh.Clock) error {
	parent, child := tf.Header.Frame(), strings.TrimPrefix(tf.ChildFrameID, "/")
	at, q := tf.Transform.Translation, tf.Transform.Rotation
	length := math.Sqrt(q.X*q.X + q.Y*q.Y + q.Z*q.Z + q.W*q.W)
	l := v.Own.links[child]
	var err error
	switch {
	case parent == "" || child == "":
		err = errors.New("a frame has no name")
	case parent == child:
		err = errors.New("a frame cannot be its own parent")
	case !geom.Finite(at.X, at.Y, at.Z, length) || length < 1e-6:
		err = errors.New("it has NaN or an infinity in it, or a rotation of all zeros")
	case l == nil && len(v.Own.links) >= maxFrames:
		err = fmt.Errorf("there are %d frames already", maxFrames)
	case (l == nil || l.parent != parent) && slices.ContainsFunc(v.climb(parent, child), func(up *link) bool { return up.parent == child }):
		err = errors.New("it closes a loop, perhaps with parent and child swapped")
	}
	if err != nil {
		return fmt.Errorf("the transform from %.100q to %.100q is dropped, as %w: check the node that sends it", parent, child, err)
	}
	if l == nil {
		if l = (&link{child: child}); v.Own.links == nil {
			v.Own.links = map[string]*link{}
		}
		v.Own.links[child] = l
	}
	if static || l.stream.Take(tf.Header.Stamp.Duration(), now) {
		unit := msgs.Quaternion{X: q.X / length, Y: q.Y / length, Z: q.Z / length, W: q.W / length}
		l.parent, l.pose, l.static = parent, msgs.Pose{Position: at, Orientation: unit}, static
	}
	return nil
}

// Owns reports whether the robot's own tree places the frame.
func (v View) Owns(frame string) bool { return v.Own.links[frame] != nil }

// climb returns the links from frame up to the frame until, or else to the root.
func (v View) climb(frame, until string) (links []*link) {
	for frame != until && len(links) < maxDepth {
		l := v.Own.links[frame]
		if l == nil && v.Shared != nil {
			l = v.Shared.links[frame]
		}
		// The shared tree can close a loop with an own one, which it does not know.
		if l == nil || slices.ContainsFunc(links, func(below *link) bool { return below.child == l.parent }) {
			break
		}
		links, frame = append(links, l), l.parent
	}
	return links
}

// Chain is the way between two frames.
type Chain struct {
	Pose msgs.Pose
	// moving holds the links that are not static, from the frame that was looked up on.
	moving []*link
}

// Lookup returns the pose of frame in target.
func (v View) Lookup(frame, target string) (chain Chain, ok bool) {
	up := v.climb(frame, target)
	var down []*link
	if root := top(frame, up); root != target {
		if down = v.climb(target, root); top(target, down) != root {
			return chain, false
		}
	}
	for len(up) > 0 && len(down) > 0 && up[len(up)-1] == down[len(down)-1] {
		up, down = up[:len(up)-1], down[:len(down)-1]
	}
	chain.Pose = Compose(invert(poseAlong(down)), poseAlong(up))
	slices.Reverse(down)
	chain.moving = slices.DeleteFunc(append(up, down...), func(l *link) bool { return l.static })
	return chain, true
}

func top(frame string, links []*link) string {
	if len(links) == 0 {
		return frame
	}
	return links[len(links)-1].parent
}

func poseAlong(links []*link) msgs.Pose {
	pose := identity
	for _, l := range links {
		pose = Compose(l.pose, pose)
	}
	return pose
}

// Static reports whether no link of the chain moves.
func (c Chain) Static() bool { return len(c.moving) == 0 }

// Judge returns the renewals of the chain's odometry, and an error that names a
// link which is not fresh. The odometry is the link below an odom frame (REP 105),
// or else the first that moves. All others are a localiser's corrections.
func (c Chain) Judge(now fresh.Clock, odometry, corrections fresh.Limits) (renewals int, err error) {
	wheels := max(slices.IndexFunc(c.moving, func(l *link) bool { return strings.HasSuffix(l.parent, "odom") }), 0)
	for i, l := range c.moving {
		var stale error
		if i == wheels {
			renewals, stale = l.stream.Judge(now, odometry)
		} else {
			_, stale = l.stream.Judge(now, corrections)
		}
		if stale != nil {
			err = cmp.Or(err, fmt.Errorf("the transform from %.100q to %.100q %w", l.parent, l.child, stale))
		}
	}
	return renewals, err
}
