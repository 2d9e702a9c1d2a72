package msgs

// Nav2Result is the result of FollowPath and of NavigateToPose. Humble has neither field.
type Nav2Result struct {
	ErrorCode uint16 `ros:"optional"`
	ErrorMsg  string `ros:"optional"`
}

// FollowPathGoal is nav2_msgs/action/FollowPath_Goal.
type FollowPathGoal struct {
	Path                        Path
	ControllerID, GoalCheckerID string
	ProgressCheckerID           string `ros:"optional"`
}

func (FollowPathGoal) Action() string { return "nav2_msgs/action/FollowPath" }

// NavigateToPoseGoal is nav2_msgs/action/NavigateToPose_Goal.
type NavigateToPoseGoal struct {
	Pose PoseStamped
}

func (NavigateToPoseGoal) Action() string { return "nav2_msgs/action/NavigateToPose" }

// NavigateToPoseFeedback is nav2_msgs/action/NavigateToPose_Feedback. A Duration has the fields of a Time.
type NavigateToPoseFeedback struct {
	CurrentPose                            PoseStamped
	NavigationTime, EstimatedTimeRemaining Time
	DistanceRemaining                      float32
}

// FollowWaypointsGoal is nav2_msgs/action/FollowWaypoints_Goal.
type FollowWaypointsGoal struct {
	NumberOfLoops, GoalIndex uint32
	Poses                    []PoseStamped
}

func (FollowWaypointsGoal) Action() string { return "nav2_msgs/action/FollowWaypoints" }

// FollowWaypointsResult is nav2_msgs/action/FollowWaypoints_Result.
type FollowWaypointsResult struct {
	MissedWaypoints []MissedWaypoint
	ErrorCode       uint16 `ros:"optional"`
	ErrorMsg        string `ros:"optional"`
}

// MissedWaypoint is Jazzy's nav2_msgs/msg/MissedWaypoint, and also Kilted's WaypointStatus.
type MissedWaypoint struct {
	Index, WaypointIndex uint32      `ros:"optional"`
	Goal, WaypointPose   PoseStamped `ros:"optional"`
	WaypointStatus       uint8       `ros:"optional"`
	ErrorCode            uint16
	ErrorMsg             string `ros:"optional"`
}

// FollowWaypointsFeedback is nav2_msgs/action/FollowWaypoints_Feedback.
type FollowWaypointsFeedback struct {
	CurrentWaypoint uint32
}

// Constants of these types. Jazzy's NavigateToPose names no error, so it gets Kilted's.
const (
	NavigateToPoseUnknown  = 9000
	FollowWaypointsUnknown = 600
	WaypointFailed         = 3
)
