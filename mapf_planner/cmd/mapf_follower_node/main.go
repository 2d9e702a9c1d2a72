//go:build ros

// Command mapf_follower_node drives robots along their released paths.
package main

import (
	"os"

	"mapf_planner/mapf_planner/internal/node"
	"mapf_planner/mapf_planner/internal/node/follower"
)

func main() { os.Exit(node.Main("mapf_follower", follower.Start)) }
