package msgs

import (
	"math"
	"strings"
	"time"

	"mapf_planner/mapf_planner/geom"
)

// TimeOf converts a time since the clock's zero.
func TimeOf(t time.Duration) Time {
	t = min(max(t, 0), math.MaxInt32*time.Second)
	return Time{int32(t / time.Second), uint32(t % time.Second)}
}

// Duration undoes TimeOf.
func (t Time) Duration() time.Duration {
	return time.Duration(t.Sec)*time.Second + time.Duration(t.Nanosec)
}

// Frame returns the frame's name without the leading slash that ROS 1 tools write.
func (h Header) Frame() string { return strings.TrimPrefix(h.FrameID, "/") }

// PoseOf lifts a pose into three dimensions.
func PoseOf(p geom.Pose) Pose {
	sin, cos := math.Sincos(p.Yaw / 2)
	return Pose{Vector{X: p.X, Y: p.Y}, Quaternion{Z: sin, W: cos}}
}

// Planar projects a pose onto the floor. The quaternion need not have unit length.
func (p Pose) Planar() geom.Pose {
	q := p.Orientation
	yaw := math.Atan2(2*(q.W*q.Z+q.X*q.Y), q.W*q.W+q.X*q.X-q.Y*q.Y-q.Z*q.Z)
	if !geom.Finite(q.X, q.Y, q.Z, q.W) {
		yaw = math.NaN()
	}
	return geom.At(p.Position.X, p.Position.Y, yaw)
}

// PathOf gives every pose the path's own header.
func PathOf(header Header, poses []geom.Pose) Path {
	path := Path{header, make([]PoseStamped, len(poses))}
	for i, p := range poses {
		path.Poses[i] = PoseStamped{header, PoseOf(p)}
	}
	return path
}
