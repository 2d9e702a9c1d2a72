package frames

import "mapf_planner/mapf_planner/internal/ros/msgs"

var identity = msgs.Pose{Orientation: msgs.Quaternion{W: 1}}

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
