#!/usr/bin/env bash
# Builds the archive of dist.sh as a build farm would: with plain colcon in another
# workspace, and with no network, home folder or downloaded Go module. Then runs it.
set -euo pipefail
. "$(dirname "$0")/common.sh"

"$checkout/scripts/setup.sh"
MAPF_ROS_ONLY=1 . "$checkout/env.sh"
archive=$("$checkout/scripts/dist.sh")
workspace=$(mktemp -d)
trap 'rm -rf "$workspace"' EXIT
cd "$workspace"
mkdir src
tar -xf "$archive" -C src

# Go's cache holds no sources, and spares compiling the standard library again.
offline() {
  local isolate=(unshare --net)
  [ "$(id -u)" = 0 ] || isolate+=(--map-root-user)
  "${isolate[@]}" env -u GOPATH -u GOMODCACHE GOCACHE="$(go env GOCACHE)" HOME="$workspace/absent" ROS_HOME="$workspace" "$@"
}

say "building $archive offline"
offline colcon build >output 2>&1 || die "$(cat output)"
set +u
. install/setup.bash
sim=install/mapf_planner/share/mapf_planner/sim
mapf plan --map $sim/warehouse.yaml --fleet $sim/fleet.yaml >/dev/null
offline install/mapf_planner/lib/mapf_planner/mapf_planner_node >output 2>&1 || true
grep -q 'robots is required' output || die "the node did not start: $(cat output)"
