# Shared by the scripts in this folder.

checkout=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

say() { echo "==> $*" >&2; }

die() {
  echo "error: $*" >&2
  exit 2
}

as_root() {
  if [ "$(id -u)" = 0 ]; then
    "$@"
  elif command -v sudo >/dev/null; then
    sudo "$@"
  else
    die "this needs root, and there is no sudo. As root, run: $*"
  fi
}

install_packages() {
  command -v apt-get >/dev/null || die "install these with your package manager, then try again: $*"
  say "installing $*"
  as_root sh -c "apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $* >/dev/null"
}

# Demos and tests must never command real robots. Only Fast DDS and Cyclone DDS are known to obey
# these settings: rmw_zenoh ignores them, and joins whatever its router is connected to.
keep_to_this_computer() {
  local wanted=${RMW_IMPLEMENTATION:-} rmw prefix prefixes
  export ROS_AUTOMATIC_DISCOVERY_RANGE=LOCALHOST SKIP_DEFAULT_XML=1
  unset ROS_STATIC_PEERS ROS_DISCOVERY_SERVER ROS2_EASY_MODE CYCLONEDDS_URI FASTRTPS_DEFAULT_PROFILES_FILE FASTDDS_DEFAULT_PROFILES_FILE
  [ "$ROS_DISTRO" != humble ] || export ROS_LOCALHOST_ONLY=1
  IFS=: read -ra prefixes <<<"${AMENT_PREFIX_PATH:-}"
  for rmw in "$wanted" rmw_fastrtps_cpp rmw_cyclonedds_cpp; do
    [[ $rmw == rmw_fastrtps_cpp || $rmw == rmw_cyclonedds_cpp ]] || continue
    for prefix in "${prefixes[@]}"; do
      [ -e "$prefix/lib/lib$rmw.so" ] || continue
      [ "${wanted:-$rmw}" = "$rmw" ] || say "using $rmw instead of $wanted, so that no real robot can be reached"
      export RMW_IMPLEMENTATION=$rmw
      return
    done
  done
  die "${wanted:-this middleware} could reach real robots: install rmw_fastrtps_cpp or rmw_cyclonedds_cpp, which can be kept to this computer"
}
