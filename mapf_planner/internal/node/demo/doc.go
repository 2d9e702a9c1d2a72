// Package demo is mapf_demo_node: it sends a map and goals, as a user's stack
// would, and judges the fleet by its odometry and by Gazebo's contacts.
package demo
