package msgs

// RobotPose is mapf_planner/msg/RobotPose.
type RobotPose struct {
	Robot string
	Pose  Pose
}

// Goals is mapf_planner/msg/Goals.
type Goals struct {
	Header Header
	Goals  []RobotPose
}

func (Goals) ROSType() string { return "mapf_planner/msg/Goals" }

// RobotPath is mapf_planner/msg/RobotPath.
type RobotPath struct {
	Robot string
	Path  Path
	Error string
}

// Plan is mapf_planner/msg/Plan.
type Plan struct {
	Header           Header
	Number           uint32
	Paths            []RobotPath
	Cost, LowerBound uint32
	Optimal          bool
	SolveTime        float64
}

func (Plan) ROSType() string { return "mapf_planner/msg/Plan" }

// SpeedLimits is mapf_planner/msg/SpeedLimits.
type SpeedLimits struct {
	Header Header
	Ends   []Vector
	Speeds []float64
}

func (SpeedLimits) ROSType() string { return "mapf_planner/msg/SpeedLimits" }

// RobotStatus is mapf_planner/msg/RobotStatus.
type RobotStatus struct {
	Robot, State, Reason, WaitsFor, Refusal string
	HasGoal                                 bool
	Goal                                    Pose
}

// Status is mapf_planner/msg/Status.
type Status struct {
	Header               Header
	WaitingFor, MapError string
	Paused               bool
	Robots               []RobotStatus
}

func (Status) ROSType() string { return "mapf_planner/msg/Status" }

// RobotTask is mapf_planner/msg/RobotTask.
type RobotTask struct {
	Robot                          string
	Stop, Stops, Round, QueuePlace uint32
	Station                        Vector
}

// Tasks is mapf_planner/msg/Tasks.
type Tasks struct {
	Header Header
	Tasks  []RobotTask
}

func (Tasks) ROSType() string { return "mapf_planner/msg/Tasks" }

// PlanPathsRequest is mapf_planner/srv/PlanPaths_Request.
type PlanPathsRequest struct {
	Header        Header
	Starts, Goals []RobotPose
}

func (PlanPathsRequest) ROSType() string { return "mapf_planner/srv/PlanPaths_Request" }

// PlanPathsResponse is mapf_planner/srv/PlanPaths_Response.
type PlanPathsResponse struct {
	Success bool
	Message string
	Plan    Plan
}

func (PlanPathsResponse) ROSType() string { return "mapf_planner/srv/PlanPaths_Response" }

// CancelRequest is mapf_planner/srv/Cancel_Request.
type CancelRequest struct {
	Robots []string
}

func (CancelRequest) ROSType() string { return "mapf_planner/srv/Cancel_Request" }

// CancelResponse is mapf_planner/srv/Cancel_Response.
type CancelResponse struct {
	Success bool
	Message string
}

func (CancelResponse) ROSType() string { return "mapf_planner/srv/Cancel_Response" }
