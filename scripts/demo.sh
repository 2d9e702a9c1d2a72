#!/usr/bin/env bash
# Runs the planner, the followers and a simulator, and judges the run.
#   demo.sh kinematic|gazebo [arguments for every node, such as -p hold_time:=5]
# MAP, FLEET and SPEED choose the map, the fleet and the simulated seconds per second.
set -euo pipefail
. "$(dirname "$0")/common.sh"
. "$checkout/env.sh"

simulator=${1:-kinematic}
shift || true
map=${MAP:-$checkout/sim/warehouse.yaml} fleet=${FLEET:-$checkout/sim/fleet.yaml}
map=$(realpath "${map/#\~\//$HOME/}")
fleet=$(realpath "${fleet/#\~\//$HOME/}")
programs=$MAPF_INSTALL/mapf_planner/lib/mapf_planner
keep_to_this_computer
scratch=$(mktemp -d /tmp/mapf.XXXXXX)
running=()

export ROS_DOMAIN_ID=${MAPF_DOMAIN_ID:-$((RANDOM % 40 + 60))}
export RCUTILS_CONSOLE_OUTPUT_FORMAT='[{name}] {message}' ROS_LOG_DIR=$scratch

stop() {
  kill "${running[@]}" 2>/dev/null || true
  wait
  rm -rf "$scratch"
}
trap stop EXIT

common=(--ros-args -p "fleet_file:='$fleet'" -p use_sim_time:=true "$@")

start() {
  "$programs/$1" "${common[@]}" "${@:2}" &
  running+=($!)
}

start_gazebo() {
  "$checkout/scripts/gazebo.sh" setup
  "$programs/mapf" world --map "$map" --fleet "$fleet" >"$scratch/world.sdf"
  export MAPF_GAZEBO_PORT=${MAPF_GAZEBO_PORT:-$((11345 + ROS_DOMAIN_ID))}
  local speed=10
  if [ -n "${DISPLAY:-}" ]; then
    speed=1
    "$checkout/scripts/gazebo.sh" run "$scratch" gzclient 2>"$MAPF_BUILD/gzclient.log" &
    running+=($!)
  fi
  start mapf_sim_node -p "gazebo_socket:=$scratch/gazebo.sock" -p "real_time_factor:=${SPEED:-$speed}"
  DISPLAY='' "$checkout/scripts/gazebo.sh" run "$scratch" gzserver --verbose world.sdf >"$MAPF_BUILD/gzserver.log" 2>&1 &
  running+=($!)
  say "Gazebo logs to $MAPF_BUILD/gzserver.log"
}

case $simulator in
kinematic)
  hold=8
  start mapf_sim_node -p "real_time_factor:=${SPEED:-5}"
  ;;
gazebo)
  hold=20
  start_gazebo
  ;;
*) die "usage: demo.sh kinematic|gazebo [node arguments]" ;;
esac

if [ "${COORDINATION:-on}" = off ]; then
  # Each robot gets a planner that knows of no other.
  for robot in $("$programs/mapf" plan --map "$map" --fleet "$fleet" --json | python3 -c 'import json, sys; print(*(r["name"] for r in json.load(sys.stdin)["robots"]))'); do
    start mapf_planner_node -p "robots:=['$robot']" -r "__node:=planner_$robot" --log-level error
  done
else
  start mapf_planner_node
fi
start mapf_follower_node

"$programs/mapf_demo_node" --ros-args -p "map_file:='$map'" -p "hold_time:=$hold" -p "replay_file:='$MAPF_BUILD/$simulator.html'" "${common[@]}" &
judge=$!
running+=("$judge")
wait "$judge"
