// Package node has what the ROS executables share: start and exit, the clock,
// parameters, and robots' poses. Each package below it is one executable. They
// all build with the tag "ros".
package node
