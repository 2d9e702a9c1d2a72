#!/usr/bin/env bash
# Writes the sources, with the Go modules inside, as an archive that builds offline. Prints its path.
set -euo pipefail
. "$(dirname "$0")/common.sh"
cd "$checkout"

name=mapf_planner-$(sed -n 's|.*<version>\(.*\)</version>.*|\1|p' package.xml)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

sources() {
  if [ -e .git ]; then
    git ls-files -z
  else
    find . -regex '\./\(build\|install\|log\|vendor\|\.ros\|\.tools\|\.gazebo\)\|.*cache_*' -prune -o -type f -print0
  fi
}

mkdir -p build "$scratch/$name"
sources | tar --null --files-from - -c | tar -x -C "$scratch/$name"
(cd "$scratch/$name" && GOWORK=off go mod vendor)
tar -C "$scratch" --sort=name --owner=0 --group=0 -czf "build/$name.tar.gz" "$name"
echo "$checkout/build/$name.tar.gz"
