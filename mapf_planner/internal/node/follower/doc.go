// Package follower is mapf_follower_node: it has robots drive their released
// paths, by cmd_vel or through Nav2.
package follower
