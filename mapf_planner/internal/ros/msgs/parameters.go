package msgs

// ParameterValue is rcl_interfaces/msg/ParameterValue.
type ParameterValue struct {
	Type              uint8
	BoolValue         bool
	IntegerValue      int64
	DoubleValue       float64
	StringValue       string
	IntegerArrayValue []int64
	DoubleArrayValue  []float64
	StringArrayValue  []string
}

// Types of a ParameterValue.
const (
	typeBool         = 1
	typeInteger      = 2
	typeDouble       = 3
	typeString       = 4
	typeIntegerArray = 7
	typeDoubleArray  = 8
	typeStringArray  = 9
)

// ValueOf wraps a bool, int64, float64, string, []float64 or []string.
func ValueOf(value any) ParameterValue {
	switch v := value.(type) {
	case bool:
		return ParameterValue{Type: typeBool, BoolValue: v}
	case int64:
		return ParameterValue{Type: typeInteger, IntegerValue: v}
	case float64:
		return ParameterValue{Type: typeDouble, DoubleValue: v}
	case string:
		return ParameterValue{Type: typeString, StringValue: v}
	case []float64:
		return ParameterValue{Type: typeDoubleArray, DoubleArrayValue: v}
	case []string:
		return ParameterValue{Type: typeStringArray, StringArrayValue: v}
	}
	return ParameterValue{}
}

// Value unwraps the value. It is nil for a type that no parameter here has.
func (v ParameterValue) Value() any {
	return map[uint8]any{
		typeBool: v.BoolValue, typeInteger: v.IntegerValue, typeDouble: v.DoubleValue, typeString: v.StringValue,
		typeIntegerArray: v.IntegerArrayValue, typeDoubleArray: v.DoubleArrayValue, typeStringArray: v.StringArrayValue,
	}[v.Type]
}

// Parameter is rcl_interfaces/msg/Parameter.
type Parameter struct {
	Name  string
	Value ParameterValue
}

// ParameterDescriptor is rcl_interfaces/msg/ParameterDescriptor.
type ParameterDescriptor struct {
	Name        string
	Type        uint8
	Description string
	ReadOnly    bool
}

// SetResult is rcl_interfaces/msg/SetParametersResult.
type SetResult struct {
	Successful bool
	Reason     string
}

// ParameterEvent is rcl_interfaces/msg/ParameterEvent.
type ParameterEvent struct {
	Stamp                            Time
	Node                             string
	NewParameters, ChangedParameters []Parameter
}

func (ParameterEvent) ROSType() string { return "rcl_interfaces/msg/ParameterEvent" }

// ListRequest is rcl_interfaces/srv/ListParameters_Request.
type ListRequest struct {
	Prefixes []string
}

func (ListRequest) ROSType() string { return "rcl_interfaces/srv/ListParameters_Request" }

// ListResponse is rcl_interfaces/srv/ListParameters_Response.
type ListResponse struct {
	Result struct{ Names []string }
}

func (ListResponse) ROSType() string { return "rcl_interfaces/srv/ListParameters_Response" }

// DescribeRequest is rcl_interfaces/srv/DescribeParameters_Request.
type DescribeRequest struct {
	Names []string
}

func (DescribeRequest) ROSType() string { return "rcl_interfaces/srv/DescribeParameters_Request" }

// DescribeResponse is rcl_interfaces/srv/DescribeParameters_Response.
type DescribeResponse struct {
	Descriptors []ParameterDescriptor
}

func (DescribeResponse) ROSType() string { return "rcl_interfaces/srv/DescribeParameters_Response" }

// GetRequest is rcl_interfaces/srv/GetParameters_Request.
type GetRequest struct {
	Names []string
}

func (GetRequest) ROSType() string { return "rcl_interfaces/srv/GetParameters_Request" }

// GetResponse is rcl_interfaces/srv/GetParameters_Response.
type GetResponse struct {
	Values []ParameterValue
}

func (GetResponse) ROSType() string { return "rcl_interfaces/srv/GetParameters_Response" }

// GetTypesRequest is rcl_interfaces/srv/GetParameterTypes_Request.
type GetTypesRequest struct {
	Names []string
}

func (GetTypesRequest) ROSType() string { return "rcl_interfaces/srv/GetParameterTypes_Request" }

// GetTypesResponse is rcl_interfaces/srv/GetParameterTypes_Response.
type GetTypesResponse struct {
	Types []uint8
}

func (GetTypesResponse) ROSType() string { return "rcl_interfaces/srv/GetParameterTypes_Response" }

// SetRequest is rcl_interfaces/srv/SetParameters_Request.
type SetRequest struct {
	Parameters []Parameter
}

func (SetRequest) ROSType() string { return "rcl_interfaces/srv/SetParameters_Request" }

// SetResponse is rcl_interfaces/srv/SetParameters_Response.
type SetResponse struct {
	Results []SetResult
}

func (SetResponse) ROSType() string { return "rcl_interfaces/srv/SetParameters_Response" }

// SetAtomicallyRequest is rcl_interfaces/srv/SetParametersAtomically_Request.
type SetAtomicallyRequest struct {
	Parameters []Parameter
}

func (SetAtomicallyRequest) ROSType() string {
	return "rcl_interfaces/srv/SetParametersAtomically_Request"
}

// SetAtomicallyResponse is rcl_interfaces/srv/SetParametersAtomically_Response.
type SetAtomicallyResponse struct {
	Result SetResult
}

func (SetAtomicallyResponse) ROSType() string {
	return "rcl_interfaces/srv/SetParametersAtomically_Response"
}
