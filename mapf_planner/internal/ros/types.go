//go:build ros

package ros

// #include "shim.h"
import "C"

import (
	"fmt"
	"reflect"
	"strings"
	"sync"
	"unsafe"
)

// Message is a struct that knows its ROS type, such as "nav_msgs/msg/Path" or
// "std_srvs/srv/Trigger_Request".
type Message interface{ ROSType() string }

// messageType ties the Go type T to its ROS type.
type messageType[T any] struct {
	name    string
	members *C.shim_type
	codec   *codec
}

var loadedTypes sync.Map

// typeSupport loads a type's handle. family is "c" or "introspection_c", and kind "message" or "service".
func typeSupport(name, family, kind string) (unsafe.Pointer, error) {
	pkg, _, _ := strings.Cut(name, "/")
	var a arena
	defer a.free()
	library := a.text(fmt.Sprintf("lib%s__rosidl_typesupport_%s.so", pkg, family))
	symbol := a.text(fmt.Sprintf("rosidl_typesupport_%s__get_%s_type_support_handle__%s", family, kind, strings.ReplaceAll(name, "/", "__")))
	var support unsafe.Pointer
	if err := check(C.shim_type_support(library, symbol, &support)); err != nil {
		return nil, fmt.Errorf("the type %s is missing: install the package %s and source its setup file (%w)", name, pkg, err)
	}
	return support, nil
}

// Installed returns why a type cannot be used, or nil.
func Installed[T Message]() error {
	_, err := typeOf[T]()
	return err
}

func typeOf[T Message]() (*messageType[T], error) {
	var zero T
	if known, ok := loadedTypes.Load(reflect.TypeOf(zero)); ok {
		return known.(*messageType[T]), nil
	}
	support, err := typeSupport(zero.ROSType(), "introspection_c", "message")
	if err != nil {
		return nil, err
	}
	t := &messageType[T]{name: zero.ROSType(), members: C.shim_members(support)}
	if t.codec, err = messageCodec(reflect.TypeOf(zero), t.members); err != nil {
		return nil, fmt.Errorf("the installed %s is not the expected one: %w", t.name, err)
	}
	loadedTypes.Store(reflect.TypeOf(zero), t)
	return t, nil
}

// encode returns the C form of a message. It is valid until the arena is next used.
func (t *messageType[T]) encode(a *arena, message *T) unsafe.Pointer {
	a.reset()
	cValue := a.take(t.codec.size)
	t.codec.fill(a, unsafe.Pointer(message), cValue)
	return cValue
}

// receive lets take fill a C message, and returns its Go form, or nil if nothing was taken.
func (t *messageType[T]) receive(take func(cValue unsafe.Pointer, taken *C.bool) *C.char) (*T, error) {
	cValue := C.shim_new_message(t.members)
	defer C.shim_free_message(t.members, cValue)
	var taken C.bool
	if err := check(take(cValue, &taken)); err != nil || !taken {
		return nil, err
	}
	message := new(T)
	t.codec.decode(unsafe.Pointer(message), cValue)
	return message, nil
}
