// Package planning is mapf_planner_node: it turns ROS messages into the events
// of a fleet.Coordinator, and its commands into messages.
package planning
