//go:build ros

// Command mapf_sim_node simulates a fleet of robots.
package main

import (
	"os"

	"mapf_planner/mapf_planner/internal/node"
	"mapf_planner/mapf_planner/internal/node/sim"
)

func main() { os.Exit(node.Main("mapf_sim", sim.Start)) }
