#!/usr/bin/env bash
# Builds the package and runs the tests in test/. Arguments go to pytest.
set -euo pipefail
. "$(dirname "$0")/common.sh"

pkg-config --list-package-names 2>/dev/null | grep '^sdformat' >/dev/null || install_packages libsdformat-dev pkg-config
"$checkout/scripts/build.sh"
. "$checkout/env.sh"
keep_to_this_computer
cd "$checkout"

if ! python3 -c 'import nav2_msgs, tf2_msgs' 2>/dev/null; then
  stand_ins=$MAPF_BUILD/interfaces
  say "building stand-ins for tf2_msgs and nav2_msgs"
  colcon --log-base "$MAPF_BUILD/log" build --base-paths test/interfaces/* --build-base "$stand_ins/build" --install-base "$stand_ins/install" \
    --cmake-args "-DPython3_EXECUTABLE=$(command -v python3)" >"$MAPF_BUILD/output" 2>&1 || die "$(cat "$MAPF_BUILD/output")"
  set +u
  . "$stand_ins/install/local_setup.bash"
fi
exec python3 -m pytest "$@"
