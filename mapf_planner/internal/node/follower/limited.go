//go:build ros

package follower

import (
	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/drive"
	"mapf_planner/mapf_planner/internal/node"
	"mapf_planner/mapf_planner/internal/ros"
	"mapf_planner/mapf_planner/internal/ros/msgs"
)

// limitedDriver tells Nav2's controller server of the speed limit, before each path that another driver sends.
type limitedDriver struct {
	pathDriver
	node   *followerNode
	name   string
	output *ros.Publisher[msgs.SpeedLimit]
	speeds map[geom.Point]float64
	sent   float64
}

func (n *followerNode) withSpeedLimit(d pathDriver, name string, w *node.Wiring) driver {
	return &limitedDriver{pathDriver: d, node: n, name: name, output: node.Advertise[msgs.SpeedLimit](w, name+"/speed_limit", ros.Reliable)}
}

func (d *limitedDriver) limit(speeds map[geom.Point]float64) { d.speeds = speeds }

func (d *limitedDriver) follow(frame string, path []geom.Pose) {
	// A limit is repeated for a server that has started since. The topic is left to others while there is none.
	if limit := drive.LimitNow(path, d.speeds, d.node.settings.fleet.Body(d.name).Limits); len(path) > 0 && (limit > 0 || d.sent > 0) {
		d.output.Publish(msgs.SpeedLimit{Header: d.node.host.Header(frame), SpeedLimit: limit})
		d.sent = limit
	}
	d.pathDriver.follow(frame, path)
}
