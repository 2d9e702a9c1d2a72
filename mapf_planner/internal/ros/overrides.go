//go:build ros

package ros

// #include "shim.h"
// #include <rcl_yaml_param_parser/parser.h>
import "C"

import (
	"regexp"
	"slices"
	"strings"
	"unsafe"
)

// Overrides returns the parameters that -p and --params-file give this node, as
// bool, int64, float64, string or slices of those. Of two values the later wins.
func (n *Node) Overrides() (map[string]any, error) {
	values := map[string]any{}
	var params *C.rcl_params_t
	if err := check(C.shim_overrides(n.c, &params)); err != nil || params == nil {
		return values, err
	}
	defer C.rcl_yaml_node_struct_fini(params)
	groups := unsafe.Slice(params.params, params.num_nodes)
	for i, pattern := range unsafe.Slice(params.node_names, params.num_nodes) {
		if !namesNode(C.GoString(pattern), n.Name()) {
			continue
		}
		variants := unsafe.Slice(groups[i].parameter_values, groups[i].num_params)
		for j, name := range unsafe.Slice(groups[i].parameter_names, groups[i].num_params) {
			values[C.GoString(name)] = variantValue(&variants[j])
		}
	}
	return values, nil
}

// namesNode matches a parameter file's node name, in which * is one level of a name and ** any number.
func namesNode(pattern, node string) bool {
	expression := regexp.QuoteMeta("/" + strings.TrimPrefix(pattern, "/"))
	expression = strings.NewReplacer(`/\*\*`, `(/\w+)*`, `/\*`, `/\w+`).Replace(expression)
	matches, _ := regexp.MatchString("^"+expression+"$", node)
	return matches
}

func variantValue(v *C.rcl_variant_t) any {
	switch {
	case v.bool_value != nil:
		return bool(*v.bool_value)
	case v.integer_value != nil:
		return int64(*v.integer_value)
	case v.double_value != nil:
		return float64(*v.double_value)
	case v.string_value != nil:
		return C.GoString(v.string_value)
	case v.bool_array_value != nil:
		return cloneArray[bool](unsafe.Pointer(v.bool_array_value.values), v.bool_array_value.size)
	case v.integer_array_value != nil:
		return cloneArray[int64](unsafe.Pointer(v.integer_array_value.values), v.integer_array_value.size)
	case v.double_array_value != nil:
		return cloneArray[float64](unsafe.Pointer(v.double_array_value.values), v.double_array_value.size)
	case v.string_array_value != nil:
		var texts []string
		for _, text := range unsafe.Slice(v.string_array_value.data, v.string_array_value.size) {
			texts = append(texts, C.GoString(text))
		}
		return texts
	}
	return nil
}

func cloneArray[T any](first unsafe.Pointer, count C.size_t) []T {
	return slices.Clone(unsafe.Slice((*T)(first), count))
}
