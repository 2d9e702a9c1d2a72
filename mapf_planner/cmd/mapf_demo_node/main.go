//go:build ros

// Command mapf_demo_node gives a fleet goals, and judges how it drives.
package main

import (
	"os"

	"mapf_planner/mapf_planner/internal/node"
	"mapf_planner/mapf_planner/internal/node/demo"
)

func main() { os.Exit(node.Main("mapf_demo", demo.Start)) }
