# Source this after `make build`: it sets up ROS 2, then this package.
# A ROS 2 that is already sourced is kept. MAPF_DISTRO=kilted picks other wheels than Jazzy's.
# MAPF_ROS_ONLY=1 leaves this package out.

if [ -n "${BASH_SOURCE:-}" ]; then
  _mapf_root=$(dirname "$BASH_SOURCE")
elif [ -n "${ZSH_VERSION:-}" ]; then
  _mapf_root=$(dirname "$0")
else
  _mapf_root=.
fi
_mapf_root=$(cd "$_mapf_root" && pwd)

if [ -z "${ROS_DISTRO:-}" ] || [ -n "${MAPF_WHEELS:-}" ]; then
  export ROS_VERSION=2 ROS_PYTHON_VERSION=3 ROS_DISTRO="${MAPF_DISTRO:-jazzy}"
  export MAPF_WHEELS="$_mapf_root/.ros/$ROS_DISTRO"
  [ -d "$MAPF_WHEELS" ] || echo "There is no ROS 2 in $MAPF_WHEELS: run make build first." >&2
  export PATH="$MAPF_WHEELS/bin:$PATH"
  export AMENT_PREFIX_PATH="$MAPF_WHEELS" CMAKE_PREFIX_PATH="$MAPF_WHEELS"
  for _mapf_folder in "$MAPF_WHEELS"/lib/python3*/site-packages/ros_*.libs "$MAPF_WHEELS/lib"; do
    case ":${LD_LIBRARY_PATH:-}:" in
    *":$_mapf_folder:"*) ;;
    *) export LD_LIBRARY_PATH="$_mapf_folder${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}" ;;
    esac
  done
fi

# Other wheels get folders of their own, so that both builds can stand side by side.
export MAPF_BUILD="$_mapf_root/build" MAPF_INSTALL="$_mapf_root/install"
if [ "${MAPF_DISTRO:-jazzy}" != jazzy ]; then
  MAPF_BUILD="$_mapf_root/build/$MAPF_DISTRO" MAPF_INSTALL="$_mapf_root/build/$MAPF_DISTRO/install"
fi

if [ -z "${MAPF_ROS_ONLY:-}" ] && [ -e "$MAPF_INSTALL/local_setup.sh" ]; then
  # colcon's scripts read variables that may be unset.
  _mapf_options=$-
  set +u
  COLCON_CURRENT_PREFIX="$MAPF_INSTALL"
  . "$MAPF_INSTALL/local_setup.sh"
  case $_mapf_options in *u*) set -u ;; esac
fi
unset COLCON_CURRENT_PREFIX _mapf_root _mapf_folder _mapf_options
