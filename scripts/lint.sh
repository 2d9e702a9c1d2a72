#!/usr/bin/env bash
# Runs the formatters' checks and the linters, which it installs into .tools/.
set -euo pipefail
. "$(dirname "$0")/common.sh"
cd "$checkout"

tools=$checkout/.tools
[ -x "$tools/bin/mypy" ] || { python3 -m venv "$tools" && "$tools/bin/pip" install --quiet --disable-pip-version-check ruff==0.17.8 mypy==2.5.0; }
[ -x "$tools/bin/golangci-lint" ] || GOBIN=$tools/bin go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0

"$tools/bin/ruff" check .
"$tools/bin/ruff" format --check .
# The files' names have two dots, so each is checked as a script.
for file in launch/*.py; do MYPYPATH=launch "$tools/bin/mypy" -c "$(cat "$file")" || die "in $file"; done

unformatted=$(gofmt -l mapf_planner)
[ -z "$unformatted" ] || die "run gofmt -w on: $unformatted"
scripts/build.sh
. ./env.sh
. "$MAPF_BUILD/mapf_planner/cgo.sh"
go vet -tags ros ./...
"$tools/bin/golangci-lint" run --build-tags ros ./...
