// Package sim is mapf_sim_node: a fleet that takes cmd_vel and gives odom and
// /clock. Its robots are kinematic, or those of Gazebo Classic.
package sim
