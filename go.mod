module mapf_planner

go 1.22

require (
	github.com/agnivade/levenshtein v1.2.1
	github.com/schollz/progressbar/v3 v3.18.0
	github.com/spakin/netpbm v1.3.0
	github.com/spf13/cobra v1.10.2
	golang.org/x/image v0.24.0
	golang.org/x/term v0.29.0
	golang.org/x/text v0.22.0
	gopkg.in/yaml.v3 v3.0.1
)

require (
	github.com/inconshreveable/mousetrap v1.1.0 // indirect
	github.com/mitchellh/colorstring v0.0.0-20190213212951-d06e56a500db // indirect
	github.com/rivo/uniseg v0.4.7 // indirect
	github.com/spf13/pflag v1.0.9 // indirect
	golang.org/x/sys v0.30.0 // indirect
)
