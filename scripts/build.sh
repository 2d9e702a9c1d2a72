#!/usr/bin/env bash
# Builds the package into install/.
set -euo pipefail
. "$(dirname "$0")/common.sh"

"$checkout/scripts/setup.sh"
. "$checkout/env.sh"
say "building for ROS 2 $ROS_DISTRO"
# CMake remembers where it found ROS, so a build for another one must go.
ros=$ROS_DISTRO:${MAPF_WHEELS:-}
if [ -e "$MAPF_BUILD/ros" ] && [ "$(cat "$MAPF_BUILD/ros")" != "$ros" ]; then
  rm -rf "$MAPF_BUILD/mapf_planner" "$MAPF_INSTALL"
fi
mkdir -p "$MAPF_BUILD"
echo "$ros" >"$MAPF_BUILD/ros"
# The output is only shown if the build fails.
colcon --log-base "$MAPF_BUILD/log" --log-level error build --base-paths "$checkout" \
  --build-base "$MAPF_BUILD" --install-base "$MAPF_INSTALL" \
  --cmake-args -Wno-dev -Wno-deprecated "-DPython3_EXECUTABLE=$(command -v python3)" >"$MAPF_BUILD/output" 2>&1 || {
  cat "$MAPF_BUILD/output" >&2
  exit 1
}
