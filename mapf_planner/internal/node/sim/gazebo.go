//go:build ros

package sim

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"time"

	"mapf_planner/mapf_planner/geom"
	"mapf_planner/mapf_planner/internal/drive"
	"mapf_planner/mapf_planner/internal/ros"
	"mapf_planner/mapf_planner/internal/ros/msgs"
	"mapf_planner/mapf_planner/internal/sim/world"
)

// gazebo is the link to sim/plugin/fleet_plugin.cc, which describes the exchange.
type gazebo struct {
	listener net.Listener
	conn     net.Conn
	contacts *ros.Publisher[msgs.String]
	// order lists the robots as the plugin does. It is nil while Gazebo simulates.
	order []*robot
	err   error
}

type gazeboReport struct {
	Time   time.Duration
	Robots []struct {
		Name             string
		X, Y, Yaw, Speed float64
		TurnRate         float64 `json:"turn_rate"`
	}
	Contacts [][2]string
}

func (n *simNode) listenForGazebo() (err error) {
	g := &gazebo{}
	if g.contacts, err = ros.Advertise[msgs.String](n.host.Node, "contacts", ros.QoS{Depth: 10, Latched: true}); err != nil {
		return err
	}
	if g.listener, err = net.Listen("unix", n.settings.socket); err != nil {
		return fmt.Errorf("gazebo_socket must be a short path to a file that does not exist yet: %w", err)
	}
	n.gazebo = g
	n.host.Info("waiting for Gazebo on %s", n.settings.socket)
	go func() {
		conn, err := g.listener.Accept()
		if err != nil {
			return
		}
		for lines := json.NewDecoder(conn); err == nil; {
			var report gazeboReport
			if err = lines.Decode(&report); err == nil {
				n.host.Post(func() { g.conn = conn; n.takeReport(&report) })
			}
		}
		n.host.Post(func() { n.fail(fmt.Errorf("the link to Gazebo has ended: %w", err)) })
	}()
	return nil
}

func (n *simNode) fail(err error) {
	n.gazebo.err = err
	n.host.Exit()
}

func (n *simNode) takeReport(report *gazeboReport) {
	byModel := map[string]*robot{}
	for _, r := range n.robots.All {
		byModel[world.ModelName(r.name)] = r
	}
	var order []*robot
	for _, model := range report.Robots {
		if r := byModel[model.Name]; r != nil {
			r.Pose, r.measured = geom.At(model.X, model.Y, model.Yaw), drive.Command{Speed: model.Speed, TurnRate: model.TurnRate}
			order = append(order, r)
		}
	}
	if len(order) != len(byModel) || len(order) != len(report.Robots) {
		n.fail(errors.New("the robots in Gazebo are not those of this node: make the world from the same fleet file"))
		return
	}
	for _, pair := range report.Contacts {
		n.gazebo.contacts.Publish(msgs.String{Data: pair[0] + " touches " + pair[1]})
	}
	n.gazebo.order = order
	n.publish(report.Time)
}

// simulate has Gazebo make one step, at the speeds that the robots are to have.
func (g *gazebo) simulate() error {
	line := bufio.NewWriter(g.conn)
	fmt.Fprint(line, step.Seconds())
	for _, r := range g.order {
		fmt.Fprintf(line, " %.6f %.6f", r.Velocity.Speed, r.Velocity.TurnRate)
	}
	fmt.Fprintln(line)
	g.order = nil
	return line.Flush()
}
