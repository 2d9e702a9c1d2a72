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
  exclusions:
    rules:
      # Nothing is lost if closing a file that was read, or removing a scratch folder, fails.
      - linters: [errcheck]
        source: "defer (file.Close|os.RemoveAll)"
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
