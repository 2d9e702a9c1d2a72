version: "2"
linters:
  default: standard
  enable: [errorlint, gocognit, misspell, nilerr, unconvert, unparam]
  settings:
    errcheck:
      # Text goes to a terminal, or to a buffer whose Flush is checked.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    gocognit:
      min-complexity: 45
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
