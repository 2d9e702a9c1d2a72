//go:build ros

// Command mapf_planner_node coordinates a fleet of robots.
package main

import (
	"os"

	"mapf_planner/mapf_planner/internal/node"
	"mapf_planner/mapf_planner/internal/node/planning"
)

func main() { os.Exit(node.Main("mapf_planner", planning.Start)) }
