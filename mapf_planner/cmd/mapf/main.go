// Command mapf solves, plans and measures without ROS.
package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"

	"mapf_planner/mapf_planner/internal/cli"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// A second signal kills the process as usual.
	context.AfterFunc(ctx, stop)
	os.Exit(cli.Run(ctx, os.Args[1:], os.Stdout, os.Stderr))
}
