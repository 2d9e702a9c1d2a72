#!/usr/bin/env bash
# Fails if a change to the Go API could break a program that was written against the release.
set -euo pipefail
. "$(dirname "$0")/common.sh"
cd "$checkout"

release=d27ea548a48d55d18b3e2182a261580131bff04b
apidiff=$checkout/.tools/bin/apidiff
[ -x "$apidiff" ] || GOBIN=$checkout/.tools/bin go install golang.org/x/exp/cmd/apidiff@v0.0.0-20261211212107-2c960c75c82f
git cat-file -e "$release" 2>/dev/null || git fetch --quiet --unshallow ||
  die "the release $release is not in this clone: fetch the whole history"

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
git archive "$release" | tar -x -C "$scratch"
# apidiff names each internal package that it skips.
compare() { "$apidiff" -m "$@" 2>"$scratch/log" || die "$(cat "$scratch/log")"; }
(cd "$scratch" && compare -w api mapf_planner)
broken=$(compare -incompatible "$scratch/api" mapf_planner)
[ -z "$broken" ] || die "the Go API breaks with the release:"$'\n'"$broken"
say "the Go API is compatible with the release"
