package msgs

// CostmapFilterInfo is nav2_msgs/msg/CostmapFilterInfo.
type CostmapFilterInfo struct {
	Header           Header
	Type             uint8
	FilterMaskTopic  string
	Base, Multiplier float32
}

func (CostmapFilterInfo) ROSType() string { return "nav2_msgs/msg/CostmapFilterInfo" }

// SpeedLimit is nav2_msgs/msg/SpeedLimit. A limit of zero is none.
type SpeedLimit struct {
	Header     Header
	Percentage bool
	SpeedLimit float64
}

func (SpeedLimit) ROSType() string { return "nav2_msgs/msg/SpeedLimit" }
