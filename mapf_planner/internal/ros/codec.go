//go:build ros

package ros

// #include "shim.h"
import "C"

import (
	"fmt"
	"reflect"
	"strings"
	"unsafe"
)

// codec copies one value between Go's layout and rosidl's C layout.
type codec struct {
	// size is the value's size in C.
	size int
	// plain values have the same bytes in both.
	plain bool
	// template, for a message, holds its defaults. Outgoing messages share its strings.
	template unsafe.Pointer
	encode   func(a *arena, goValue, cValue unsafe.Pointer)
	decode   func(goValue, cValue unsafe.Pointer)
}

// sequence is the C layout of both sequences and strings. The address is kept
// as a number since it is written over C memory that may hold anything.
type sequence struct{ data, size, capacity uintptr }

func elementsOf(cValue unsafe.Pointer) (unsafe.Pointer, int) {
	return *(*unsafe.Pointer)(cValue), int((*sequence)(cValue).size)
}

func copyBytes(to, from unsafe.Pointer, size int) {
	copy(unsafe.Slice((*byte)(to), size), unsafe.Slice((*byte)(from), size))
}

var kinds = map[C.uint8_t]reflect.Kind{
	C.rosidl_typesupport_introspection_c__ROS_TYPE_FLOAT:   reflect.Float32,
	C.rosidl_typesupport_introspection_c__ROS_TYPE_DOUBLE:  reflect.Float64,
	C.rosidl_typesupport_introspection_c__ROS_TYPE_BOOLEAN: reflect.Bool,
	C.rosidl_typesupport_introspection_c__ROS_TYPE_OCTET:   reflect.Uint8,
	C.rosidl_typesupport_introspection_c__ROS_TYPE_UINT8:   reflect.Uint8,
	C.rosidl_typesupport_introspection_c__ROS_TYPE_INT8:    reflect.Int8,
	C.rosidl_typesupport_introspection_c__ROS_TYPE_UINT16:  reflect.Uint16,
	C.rosidl_typesupport_introspection_c__ROS_TYPE_INT16:   reflect.Int16,
	C.rosidl_typesupport_introspection_c__ROS_TYPE_UINT32:  reflect.Uint32,
	C.rosidl_typesupport_introspection_c__ROS_TYPE_INT32:   reflect.Int32,
	C.rosidl_typesupport_introspection_c__ROS_TYPE_UINT64:  reflect.Uint64,
	C.rosidl_typesupport_introspection_c__ROS_TYPE_INT64:   reflect.Int64,
	C.rosidl_typesupport_introspection_c__ROS_TYPE_STRING:  reflect.String,
	C.rosidl_typesupport_introspection_c__ROS_TYPE_MESSAGE: reflect.Struct,
}

// messageCodec pairs a struct's fields with a message's. A field tagged
// `ros:"optional"` may be missing, as in an older distribution.
func messageCodec(goType reflect.Type, cType *C.shim_type) (*codec, error) {
	type pair struct {
		*codec
		goOffset, cOffset uintptr
	}
	cFields := map[string]*C.shim_field{}
	for i, all := 0, unsafe.Slice(cType.members_, cType.member_count_); i < len(all); i++ {
		cFields[strings.ReplaceAll(C.GoString(all[i].name_), "_", "")] = &all[i]
	}
	var pairs []pair
	for i := range goType.NumField() {
		goField := goType.Field(i)
		cField := cFields[strings.ToLower(goField.Name)]
		if cField == nil && goField.Tag.Get("ros") == "optional" {
			continue
		} else if cField == nil {
			return nil, fmt.Errorf("%s has no field like %s", C.GoString(cType.message_name_), goField.Name)
		}
		c, err := fieldCodec(goField.Type, cField)
		if err != nil {
			return nil, fmt.Errorf("%s.%s: %w", C.GoString(cType.message_name_), goField.Name, err)
		}
		pairs = append(pairs, pair{c, goField.Offset, uintptr(cField.offset_)})
	}
	return &codec{
		size: int(cType.size_of_), template: C.shim_new_message(cType),
		encode: func(a *arena, goValue, cValue unsafe.Pointer) {
			for _, p := range pairs {
				p.encode(a, unsafe.Add(goValue, p.goOffset), unsafe.Add(cValue, p.cOffset))
			}
		},
		decode: func(goValue, cValue unsafe.Pointer) {
			for _, p := range pairs {
				p.decode(unsafe.Add(goValue, p.goOffset), unsafe.Add(cValue, p.cOffset))
			}
		},
	}, nil
}

func fieldCodec(goType reflect.Type, field *C.shim_field) (*codec, error) {
	if !field.is_array_ {
		return elementCodec(goType, field)
	}
	fixed := field.array_size_ > 0 && !bool(field.is_upper_bound_)
	if fixed && (goType.Kind() != reflect.Array || goType.Len() != int(field.array_size_)) || !fixed && goType.Kind() != reflect.Slice {
		return nil, fmt.Errorf("%v does not fit the ROS array", goType)
	}
	element, err := elementCodec(goType.Elem(), field)
	switch {
	case err != nil:
		return nil, err
	case !fixed:
		return sequenceCodec(goType, element), nil
	case element.plain:
		return plainCodec(int(goType.Size())), nil
	}
	return nil, fmt.Errorf("%v: only numbers can be in a fixed array", goType)
}

func elementCodec(goType reflect.Type, field *C.shim_field) (*codec, error) {
	switch kind := kinds[field.type_id_]; {
	case kind != goType.Kind():
		return nil, fmt.Errorf("%v does not fit the ROS field's %v", goType, kind)
	case kind == reflect.Struct:
		return messageCodec(goType, C.shim_members(unsafe.Pointer(field.members_)))
	case kind == reflect.String:
		return &stringCodec, nil
	}
	return plainCodec(int(goType.Size())), nil
}

func plainCodec(size int) *codec {
	return &codec{
		size: size, plain: true,
		encode: func(_ *arena, goValue, cValue unsafe.Pointer) { copyBytes(cValue, goValue, size) },
		decode: func(goValue, cValue unsafe.Pointer) { copyBytes(goValue, cValue, size) },
	}
}

var stringCodec = codec{
	size: int(unsafe.Sizeof(sequence{})),
	encode: func(a *arena, goValue, cValue unsafe.Pointer) {
		// Python subscribers raise an exception on text that is not UTF-8.
		s := strings.ToValidUTF8(*(*string)(goValue), "?")
		*(*sequence)(cValue) = sequence{uintptr(unsafe.Pointer(a.text(s))), uintptr(len(s)), uintptr(len(s) + 1)}
	},
	decode: func(goValue, cValue unsafe.Pointer) {
		data, size := elementsOf(cValue)
		*(*string)(goValue) = string(unsafe.Slice((*byte)(data), size))
	},
}

func sequenceCodec(goType reflect.Type, element *codec) *codec {
	stride := int(goType.Elem().Size())
	return &codec{
		size: int(unsafe.Sizeof(sequence{})),
		encode: func(a *arena, goValue, cValue unsafe.Pointer) {
			slice := reflect.NewAt(goType, goValue).Elem()
			count := slice.Len()
			data := a.take(count * element.size)
			*(*sequence)(cValue) = sequence{uintptr(data), uintptr(count), uintptr(count)}
			if element.plain {
				copyBytes(data, slice.UnsafePointer(), count*stride)
				return
			}
			for i := range count {
				element.fill(a, unsafe.Add(slice.UnsafePointer(), i*stride), unsafe.Add(data, i*element.size))
			}
		},
		decode: func(goValue, cValue unsafe.Pointer) {
			data, count := elementsOf(cValue)
			if count == 0 {
				return
			}
			slice := reflect.MakeSlice(goType, count, count)
			reflect.NewAt(goType, goValue).Elem().Set(slice)
			if element.plain {
				copyBytes(slice.UnsafePointer(), data, count*stride)
				return
			}
			for i := range count {
				element.decode(unsafe.Add(slice.UnsafePointer(), i*stride), unsafe.Add(data, i*element.size))
			}
		},
	}
}

// fill encodes into memory that holds nothing yet.
func (c *codec) fill(a *arena, goValue, cValue unsafe.Pointer) {
	if c.template != nil {
		copyBytes(cValue, c.template, c.size)
	}
	c.encode(a, goValue, cValue)
}
