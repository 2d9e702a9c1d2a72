// Package msgs has the ROS messages that the nodes use, as plain structs with
// just the fields they need, and their conversions. It needs no ROS to build.
package msgs

// Time is builtin_interfaces/msg/Time.
type Time struct {
	Sec     int32
	Nanosec uint32
}

// Header is std_msgs/msg/Header.
type Header struct {
	Stamp   Time
	FrameID string
}

// Bool is std_msgs/msg/Bool.
type Bool struct {
	Data bool
}

func (Bool) ROSType() string { return "std_msgs/msg/Bool" }

// String is std_msgs/msg/String.
type String struct {
	Data string
}

func (String) ROSType() string { return "std_msgs/msg/String" }

// Clock is rosgraph_msgs/msg/Clock.
type Clock struct {
	Clock Time
}

func (Clock) ROSType() string { return "rosgraph_msgs/msg/Clock" }

// Vector is geometry_msgs/msg/Point or Vector3.
type Vector struct {
	X, Y, Z float64
}

// Quaternion is geometry_msgs/msg/Quaternion.
type Quaternion struct {
	X, Y, Z, W float64
}

// Pose is geometry_msgs/msg/Pose.
type Pose struct {
	Position    Vector
	Orientation Quaternion
}

// PoseStamped is geometry_msgs/msg/PoseStamped.
type PoseStamped struct {
	Header Header
	Pose   Pose
}

func (PoseStamped) ROSType() string { return "geometry_msgs/msg/PoseStamped" }

// Twist is geometry_msgs/msg/Twist.
type Twist struct {
	Linear, Angular Vector
}

func (Twist) ROSType() string { return "geometry_msgs/msg/Twist" }

// TwistStamped is geometry_msgs/msg/TwistStamped.
type TwistStamped struct {
	Header Header
	Twist  Twist
}

func (TwistStamped) ROSType() string { return "geometry_msgs/msg/TwistStamped" }

// Transform is geometry_msgs/msg/Transform.
type Transform struct {
	Translation Vector
	Rotation    Quaternion
}

// TransformStamped is geometry_msgs/msg/TransformStamped.
type TransformStamped struct {
	Header       Header
	ChildFrameID string
	Transform    Transform
}

// TF is tf2_msgs/msg/TFMessage.
type TF struct {
	Transforms []TransformStamped
}

func (TF) ROSType() string { return "tf2_msgs/msg/TFMessage" }

// Odometry is nav_msgs/msg/Odometry.
type Odometry struct {
	Header       Header
	ChildFrameID string
	Pose         struct{ Pose Pose }
	Twist        struct{ Twist Twist }
}

func (Odometry) ROSType() string { return "nav_msgs/msg/Odometry" }

// Path is nav_msgs/msg/Path.
type Path struct {
	Header Header
	Poses  []PoseStamped
}

func (Path) ROSType() string { return "nav_msgs/msg/Path" }

// MapInfo is nav_msgs/msg/MapMetaData.
type MapInfo struct {
	Resolution    float32
	Width, Height uint32
	Origin        Pose
}

// OccupancyGrid is nav_msgs/msg/OccupancyGrid.
type OccupancyGrid struct {
	Header Header
	Info   MapInfo
	Data   []int8
}

func (OccupancyGrid) ROSType() string { return "nav_msgs/msg/OccupancyGrid" }

// TriggerRequest is std_srvs/srv/Trigger_Request.
type TriggerRequest struct{}

func (TriggerRequest) ROSType() string { return "std_srvs/srv/Trigger_Request" }

// TriggerResponse is std_srvs/srv/Trigger_Response.
type TriggerResponse struct {
	Success bool
	Message string
}

func (TriggerResponse) ROSType() string { return "std_srvs/srv/Trigger_Response" }
