version: "2"
linters:
  default: standard
  enable: [depguard, errorlint, gocognit, misspell, nilerr, unconvert, unparam]
  settings:
    depguard:
      # What each layer may import of the project. docs/architecture.md has the picture.
      rules:
        leaves:
          list-mode: lax
          files: ["**/internal/base/**", "**/geom/*.go", "**/grid/*.go", "!$test"]
          deny: [{pkg: mapf_planner/, desc: imports point from cmd toward geom}]
          allow: [mapf_planner/mapf_planner/internal/base]
        ros:
          list-mode: lax
          files: ["**/internal/ros/**", "!$test"]
          deny: [{pkg: mapf_planner/, desc: imports point from cmd toward geom}]
          allow:
            - mapf_planner/mapf_planner/geom
            - mapf_planner/mapf_planner/internal/base
            - mapf_planner/mapf_planner/internal/ros
        search:
          list-mode: lax
          files: ["**/solver/**", "**/occupancy/**", "**/mapf_planner/mapf/*.go", "!$test"]
          deny: [{pkg: mapf_planner/, desc: imports point from cmd toward geom}]
          allow:
            - mapf_planner/mapf_planner/geom
            - mapf_planner/mapf_planner/grid
            - mapf_planner/mapf_planner/internal/base
            - mapf_planner/mapf_planner/mapf
            - mapf_planner/mapf_planner/solver
            - mapf_planner/mapf_planner/occupancy/internal
        motion:
          list-mode: lax
          files: ["**/mapf_planner/motion/**/*.go", "**/mapf_planner/motion/*.go", "**/schedule/**", "**/internal/drive/**", "**/internal/pace/**", "!$test"]
          deny: [{pkg: mapf_planner/, desc: imports point from cmd toward geom}]
          allow:
            - mapf_planner/mapf_planner/geom
            - mapf_planner/mapf_planner/grid
            - mapf_planner/mapf_planner/internal/base
            - mapf_planner/mapf_planner/mapf
            - mapf_planner/mapf_planner/occupancy
            - mapf_planner/mapf_planner/internal/pace
            - mapf_planner/mapf_planner/schedule
            - mapf_planner/mapf_planner/motion
        fleet:
          list-mode: lax
          files: ["**/planner/**", "**/fleet/**", "!$test"]
          deny: [{pkg: mapf_planner/, desc: imports point from cmd toward geom}]
          allow:
            - mapf_planner/mapf_planner/geom
            - mapf_planner/mapf_planner/grid
            - mapf_planner/mapf_planner/internal/base
            - mapf_planner/mapf_planner/mapf
            - mapf_planner/mapf_planner/occupancy
            - mapf_planner/mapf_planner/internal/pace
            - mapf_planner/mapf_planner/schedule
            - mapf_planner/mapf_planner/motion
            - mapf_planner/mapf_planner/solver
            - mapf_planner/mapf_planner/planner
        dispatch:
          list-mode: lax
          files: ["**/dispatch/**", "!$test"]
          deny:
            - {pkg: mapf_planner/, desc: imports point from cmd toward geom}
            - {pkg: os, desc: the host owns the files}
          allow:
            - mapf_planner/mapf_planner/geom
            - mapf_planner/mapf_planner/occupancy
            - mapf_planner/mapf_planner/motion
            - mapf_planner/mapf_planner/planner
            - mapf_planner/mapf_planner/fleet
        edges:
          list-mode: lax
          files: ["!**/cmd/**", "!**/internal/node/**", "!$test"]
          deny:
            - {pkg: mapf_planner/mapf_planner/internal/node, desc: only cmd starts programs}
            - {pkg: mapf_planner/mapf_planner/internal/cli, desc: only cmd starts programs}
    errcheck:
      # Text goes to a terminal, or to a buffer whose Flush is checked.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    gocognit:
      min-complexity: 45
  exclusions:
    rules:
      # Nothing is lost if closing a file that was read, or removing a scratch folder, fails.
      - linters: [errcheck]
        source: "defer (file.Close|os.RemoveAll)"
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
