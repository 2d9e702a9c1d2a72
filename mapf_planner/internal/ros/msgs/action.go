package msgs

// An action is three services and two topics under its name. These are the parts that all actions share.

// GoalID is unique_identifier_msgs/msg/UUID.
type GoalID struct {
	UUID [16]uint8
}

// GoalInfo is action_msgs/msg/GoalInfo.
type GoalInfo struct {
	GoalID GoalID
	Stamp  Time
}

// The values of a goal's Status.
const (
	GoalUnknown = iota
	GoalAccepted
	GoalExecuting
	GoalCanceling
	GoalSucceeded
	GoalCanceled
	GoalAborted
)

// GoalStatus is action_msgs/msg/GoalStatus.
type GoalStatus struct {
	GoalInfo GoalInfo
	Status   int8
}

// GoalStatusArray is action_msgs/msg/GoalStatusArray.
type GoalStatusArray struct {
	StatusList []GoalStatus
}

func (GoalStatusArray) ROSType() string { return "action_msgs/msg/GoalStatusArray" }

// CancelGoalRequest is action_msgs/srv/CancelGoal_Request.
type CancelGoalRequest struct {
	GoalInfo GoalInfo
}

func (CancelGoalRequest) ROSType() string { return "action_msgs/srv/CancelGoal_Request" }

// The values of a CancelGoalResponse's ReturnCode.
const (
	CancelAccepted = iota
	CancelRejected
	CancelUnknownGoal
	CancelEndedGoal
)

// CancelGoalResponse is action_msgs/srv/CancelGoal_Response.
type CancelGoalResponse struct {
	ReturnCode     int8
	GoalsCanceling []GoalInfo
}

func (CancelGoalResponse) ROSType() string { return "action_msgs/srv/CancelGoal_Response" }

// ActionGoal is the goal of an action, whose type it knows.
type ActionGoal interface{ Action() string }

func actionOf[G ActionGoal]() string {
	var goal G
	return goal.Action()
}

// SendGoalRequest is an action's SendGoal_Request.
type SendGoalRequest[G ActionGoal] struct {
	GoalID GoalID
	Goal   G
}

func (SendGoalRequest[G]) ROSType() string { return actionOf[G]() + "_SendGoal_Request" }

// SendGoalResponse is an action's SendGoal_Response.
type SendGoalResponse[G ActionGoal] struct {
	Accepted bool
	Stamp    Time
}

func (SendGoalResponse[G]) ROSType() string { return actionOf[G]() + "_SendGoal_Response" }

// GetResultRequest is an action's GetResult_Request.
type GetResultRequest[G ActionGoal] struct {
	GoalID GoalID
}

func (GetResultRequest[G]) ROSType() string { return actionOf[G]() + "_GetResult_Request" }

// GetResultResponse is an action's GetResult_Response.
type GetResultResponse[G ActionGoal, Result any] struct {
	Status int8
	Result Result
}

func (GetResultResponse[G, Result]) ROSType() string { return actionOf[G]() + "_GetResult_Response" }

// FeedbackMessage is an action's FeedbackMessage.
type FeedbackMessage[G ActionGoal, Feedback any] struct {
	GoalID   GoalID
	Feedback Feedback
}

func (FeedbackMessage[G, Feedback]) ROSType() string { return actionOf[G]() + "_FeedbackMessage" }
