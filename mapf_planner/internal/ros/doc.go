// Package ros is a thin binding to rcl, and the module's only cgo. It builds
// with the tag "ros" and the flags that CMakeLists.txt works out.
//
// Message types are loaded by name at run time and copied to and from plain Go
// structs through their introspection tables. A Go field matches the ROS field
// of the same name in snake case; ROS fields that the struct lacks keep their
// defaults. So no bindings are generated, and a package that is not installed
// only matters to the feature that needs it.
//
// A Node and all that it creates belong to the goroutine that calls Spin. Other
// goroutines reach it through Post.
package ros
