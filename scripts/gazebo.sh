#!/usr/bin/env bash
# Gazebo Classic 11: the system's if it has one, otherwise Debian 11's in a folder of its own.
#   gazebo.sh setup                 install what is missing and build the plugin
#   gazebo.sh run DIR COMMAND...    run a Gazebo command that can see the folder DIR
set -euo pipefail
. "$(dirname "$0")/common.sh"

root=${MAPF_GAZEBO_ROOT:-$checkout/.gazebo}
plugin=$checkout/build/gazebo

is_native() { command -v gzserver >/dev/null && pkg-config --atleast-version=11 gazebo; }

# The mounts are in a namespace of their own, so none is left behind.
enter='root=$1 shared=$2 plugin=$3 user=$4; shift 4
for folder in /proc /dev /sys; do mount --rbind $folder "$root$folder"; done
mount -t tmpfs tmpfs "$root/tmp"
mkdir "$root/tmp/shared" "$root/tmp/plugin" "$root/tmp/.X11-unix"
mount --bind "$shared" "$root/tmp/shared"
mount --bind "$plugin" "$root/tmp/plugin"
[ ! -d /tmp/.X11-unix ] || mount --rbind /tmp/.X11-unix "$root/tmp/.X11-unix"
PATH=$PATH:/usr/sbin exec chroot $user "$root" env -i -C /tmp/shared PATH=/usr/bin:/bin HOME=/tmp/shared GAZEBO_PLUGIN_PATH=/tmp/plugin "$@"'

run() {
  local shared=$1
  shift
  mkdir -p "$plugin"
  # Loopback only, and no models from the internet.
  local settings=(GAZEBO_IP=127.0.0.1 IGN_IP=127.0.0.1 GAZEBO_MODEL_DATABASE_URI= "GAZEBO_MASTER_URI=http://127.0.0.1:${MAPF_GAZEBO_PORT:-11345}")
  if [ -n "${DISPLAY:-}" ]; then
    settings+=("DISPLAY=$DISPLAY" XAUTHORITY=.Xauthority)
    cp "${XAUTHORITY:-$HOME/.Xauthority}" "$shared/.Xauthority" 2>/dev/null || true
  fi
  local inside=(--mount sh -ec "$enter" sh "$root" "$shared" "$plugin")
  if is_native; then
    exec env -C "$shared" "${settings[@]}" "GAZEBO_PLUGIN_PATH=$plugin" "$@"
  elif [ "$(id -u)" = 0 ]; then
    exec unshare "${inside[@]}" "" "${settings[@]}" "$@"
  elif unshare --map-root-user --mount true 2>/dev/null; then
    exec unshare --map-root-user "${inside[@]}" "" "${settings[@]}" "$@"
  fi
  # Root is only needed for the mounts.
  exec sudo unshare "${inside[@]}" "--userspec=$(id -u):$(id -g)" "${settings[@]}" "$@"
}

install_gazebo() {
  say "Gazebo Classic 11 is missing. Installing it into $root takes 2.7 GB, about 4 minutes, and root."
  [ -x /usr/sbin/debootstrap ] && [ -e /usr/share/keyrings/debian-archive-keyring.gpg ] || install_packages debootstrap debian-archive-keyring
  as_root sh -ec '
    PATH=$PATH:/usr/sbin
    [ -e "$1/.bootstrapped" ] || debootstrap --variant=minbase bullseye "$1" >/dev/null
    touch "$1/.bootstrapped"
    DEBIAN_FRONTEND=noninteractive LC_ALL=C chroot "$1" sh -c "apt-get update -qq &&
      apt-get install -y -qq --no-install-recommends gazebo gazebo-plugin-base libgazebo-dev libgl1-mesa-dri g++ pkg-config &&
      apt-get clean" >/dev/null
    touch "$1/.installed"' sh "$root"
}

setup() {
  is_native || [ -e "$root/.installed" ] || install_gazebo
  if ! cmp -s "$checkout/sim/plugin/fleet_plugin.cc" "$plugin/built.cc"; then
    say "building the Gazebo plugin"
    mkdir -p "$plugin"
    cp "$checkout/sim/plugin/fleet_plugin.cc" "$plugin"
    (run "$plugin" sh -c 'g++ -std=c++17 -O1 -Wall -DBOOST_BIND_GLOBAL_PLACEHOLDERS -shared -fPIC fleet_plugin.cc -o libmapf_fleet.so $(pkg-config --cflags --libs gazebo)')
    mv "$plugin/fleet_plugin.cc" "$plugin/built.cc"
  fi
}

case ${1:-} in
setup | run) "$@" ;;
*) die "usage: gazebo.sh setup | run DIR COMMAND..." ;;
esac
