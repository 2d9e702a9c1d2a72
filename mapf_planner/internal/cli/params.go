package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"mapf_planner/mapf_planner/internal/overrides"
)

type paramsFlags struct {
	line overrides.CommandLine
	node string
	json bool
}

func paramsCommand() *cobra.Command {
	var f paramsFlags
	cmd := &cobra.Command{
		Use: "params", Short: "Show which of the given parameters a node takes, and from where", Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return f.run(cmd) },
	}
	cmd.Flags().StringVar(&f.node, "node", "/mapf_planner", "the node's name, with its namespace")
	cmd.Flags().StringArrayVar(&f.line.Files, "params-file", nil, "ROS parameter file")
	cmd.Flags().StringArrayVarP(&f.line.Rules, "param", "p", nil, "name:=value")
	cmd.Flags().BoolVar(&f.json, "json", false, "print them as JSON")
	return cmd
}

func (f *paramsFlags) run(cmd *cobra.Command) error {
	given, err := f.line.For("/" + strings.TrimPrefix(f.node, "/"))
	if err != nil {
		return err
	}
	printWarnings(cmd, given.Warnings)
	if f.json {
		return printJSON(cmd, given.Choices())
	}
	var lines []string
	for name, choice := range given.Choices() {
		if choice.Value == nil {
			choice.Value = "(no value)"
		}
		lines = append(lines, fmt.Sprintf("%s: %v  # %s\n", name, choice.Value, choice.Origin))
	}
	slices.Sort(lines)
	_, err = fmt.Fprint(cmd.OutOrStdout(), strings.Join(lines, ""))
	return err
}
