//go:build ros

package node

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"

	"mapf_planner/mapf_planner/internal/overrides"
	"mapf_planner/mapf_planner/internal/ros"
	"mapf_planner/mapf_planner/internal/ros/fresh"
	"mapf_planner/mapf_planner/internal/ros/msgs"
)

// Host is a running ROS node. It belongs to the goroutine that calls Main.
type Host struct {
	*ros.Node
	// Context ends when the node is to exit.
	Context context.Context
	// Period is the longest time between two ticks.
	Period time.Duration

	exit      context.CancelFunc
	overrides *overrides.Set
	// clock is the subscription to /clock, while use_sim_time is on.
	clock      *ros.Handle
	simTime    time.Duration
	heardClock bool
	steady     fresh.Clock
}

// Program is what a node does.
type Program interface {
	// Tick is called after each batch of messages.
	Tick()
	// Stop is called once, while the node can still publish.
	Stop() error
}

// Exit statuses.
const (
	exitFailed   = 1
	exitBadInput = 2
)

// Closing announces each topic's end to all peers, and Fast DDS's shared-memory transport
// blocks in that on the port of a peer that has stalled (SharedMemGlobal::open_port_internal).
// So a node waits no longer than these: from a signal to the end, and for closing alone.
const (
	stopWait  = 15 * time.Second
	closeWait = 3 * time.Second
)

// Opening can block there for ever, on the port of a program that was killed.
const (
	openWait = 5 * time.Second
	slowOpen = "ROS has not started yet. Fast DDS may be waiting on shared memory that a killed program left: " +
		"run 'fastdds shm clean' and start again, or set FASTDDS_BUILTIN_TRANSPORTS=UDPv4"
)

// Main runs a node until it is interrupted or calls Exit, and returns the exit status.
func Main(name string, start func(*Host) (Program, error)) (status int) {
	// Past a limit on the size of files a write must only fail. Go sees to that on its own threads, but not on that of ROS's logger.
	signal.Ignore(syscall.SIGXFSZ)
	ctx, exit := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer exit()
	context.AfterFunc(ctx, func() { time.AfterFunc(stopWait, func() { os.Exit(exitFailed) }) })
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	line := overrides.Split(os.Args)
	warning := time.AfterFunc(openWait, func() { fmt.Fprintln(os.Stderr, slowOpen) })
	n, err := ros.Open(name, line.Rest)
	if warning.Stop(); err != nil {
		fmt.Fprintln(os.Stderr, err)
		return exitBadInput
	}
	defer func() {
		time.AfterFunc(closeWait, func() { os.Exit(status) })
		n.Close()
	}()
	h := &Host{Node: n, Context: ctx, Period: 20 * time.Millisecond, exit: cancel}
	var program Program
	if h.overrides, err = line.For(n.Name()); err == nil {
		for _, warning := range h.overrides.Warnings {
			n.Warn("%s", warning)
		}
		program, err = start(h)
	}
	if err != nil {
		n.Error("%v", err)
		return exitBadInput
	}
	if err := errors.Join(n.Spin(ctx, h.Period, func() { h.steady.Set(h.Now()); program.Tick() }), program.Stop()); err != nil {
		n.Error("%v", err)
		return exitFailed
	}
	return 0
}

// Exit ends the node after the current tick.
func (h *Host) Exit() { h.exit() }

// Now returns ROS time, which may stand still or jump.
func (h *Host) Now() time.Duration {
	if h.clock != nil {
		return h.simTime
	}
	return time.Duration(time.Now().UnixNano())
}

// Clock returns the time to judge poses by.
func (h *Host) Clock() fresh.Clock {
	h.steady.Set(h.Now())
	return h.steady
}

// HasClock is false while use_sim_time is on and /clock has been silent.
func (h *Host) HasClock() bool { return h.clock == nil || h.heardClock }

// Header returns a header stamped now.
func (h *Host) Header(frame string) msgs.Header {
	return msgs.Header{Stamp: msgs.TimeOf(h.Now()), FrameID: frame}
}

func (h *Host) useSimTime(use bool) (err error) {
	switch {
	case use && h.clock == nil:
		h.clock, err = ros.Subscribe(h.Node, "/clock", ros.QoS{Depth: 1, BestEffort: true}, func(m *msgs.Clock) {
			h.simTime, h.heardClock = m.Clock.Duration(), true
		})
	case !use && h.clock != nil:
		h.clock.Close()
		h.clock, h.simTime, h.heardClock = nil, 0, false
	}
	return err
}

// Throttle spaces out a recurring task in wall time. The zero value is due.
type Throttle struct{ last time.Time }

// Due reports whether period has passed since it last returned true.
func (t *Throttle) Due(period time.Duration) bool {
	if time.Since(t.last) < period {
		return false
	}
	t.last = time.Now()
	return true
}
