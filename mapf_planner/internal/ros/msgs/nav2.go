package msgs

// An action is three services under its name. These are those of FollowPath.

// GoalID is unique_identifier_msgs/msg/UUID.
type GoalID struct {
	UUID [16]uint8
}

// FollowPathGoal is nav2_msgs/action/FollowPath_Goal.
type FollowPathGoal struct {
	Path                        Path
	ControllerID, GoalCheckerID string
	ProgressCheckerID           string `ros:"optional"`
}

// SendGoalRequest is nav2_msgs/action/FollowPath_SendGoal_Request.
type SendGoalRequest struct {
	GoalID GoalID
	Goal   FollowPathGoal
}

func (SendGoalRequest) ROSType() string { return "nav2_msgs/action/FollowPath_SendGoal_Request" }

// SendGoalResponse is nav2_msgs/action/FollowPath_SendGoal_Response.
type SendGoalResponse struct {
	Accepted bool
}

func (SendGoalResponse) ROSType() string { return "nav2_msgs/action/FollowPath_SendGoal_Response" }

// GetResultRequest is nav2_msgs/action/FollowPath_GetResult_Request.
type GetResultRequest struct {
	GoalID GoalID
}

func (GetResultRequest) ROSType() string { return "nav2_msgs/action/FollowPath_GetResult_Request" }

// FollowPathResult is nav2_msgs/action/FollowPath_Result.
type FollowPathResult struct {
	ErrorCode uint16 `ros:"optional"`
	ErrorMsg  string `ros:"optional"`
}

// GetResultResponse is nav2_msgs/action/FollowPath_GetResult_Response.
type GetResultResponse struct {
	Status int8
	Result FollowPathResult
}

func (GetResultResponse) ROSType() string { return "nav2_msgs/action/FollowPath_GetResult_Response" }

// GoalSucceeded is the Status of an action that ended well.
const GoalSucceeded = 4

// CancelGoalRequest is action_msgs/srv/CancelGoal_Request.
type CancelGoalRequest struct {
	GoalInfo struct{ GoalID GoalID }
}

func (CancelGoalRequest) ROSType() string { return "action_msgs/srv/CancelGoal_Request" }

// CancelGoalResponse is action_msgs/srv/CancelGoal_Response.
type CancelGoalResponse struct {
	ReturnCode int8
}

func (CancelGoalResponse) ROSType() string { return "action_msgs/srv/CancelGoal_Response" }
