# Builds the Go executables against the rcl that CMake finds.

include(${CMAKE_CURRENT_LIST_DIR}/find_go.cmake)

# The include folders of rcl and of all that it depends on. Each package has its own.
set(include_flags "")
set(pending rcl rosidl_typesupport_introspection_c)
set(visited "")
while(pending)
  list(POP_FRONT pending package)
  if(NOT package IN_LIST visited)
    list(APPEND visited ${package})
    find_package(${package} QUIET)
    list(APPEND pending ${${package}_DEPENDENCIES})
    get_filename_component(folder "${${package}_DIR}/../../../include/${package}" ABSOLUTE)
    if(IS_DIRECTORY "${folder}")
      string(APPEND include_flags " \"-I${folder}\"")
    endif()
  endif()
endwhile()

# No rmw implementation is linked by name: RMW_IMPLEMENTATION chooses one at run time.
set(link_flags "")
foreach(package rcl rcutils rmw)
  find_package(${package} REQUIRED)
  get_filename_component(folder "${${package}_DIR}/../../../lib" ABSOLUTE)
  string(APPEND link_flags " \"-L${folder}\" -l${package}")
endforeach()

# Linters and tests of the code with the tag "ros" source this file too.
file(WRITE ${CMAKE_BINARY_DIR}/cgo.sh
  "export CGO_ENABLED=1\nexport CGO_CFLAGS='-O2${include_flags}'\nexport CGO_LDFLAGS='${link_flags}'\n")

set(go_settings GOWORK=off)
if(EXISTS ${PROJECT_SOURCE_DIR}/vendor/modules.txt)
  list(APPEND go_settings GOFLAGS=-mod=vendor)
endif()
# Build farms have no home folder to keep Go's cache in.
if(NOT DEFINED ENV{GOCACHE} AND NOT IS_DIRECTORY "$ENV{HOME}")
  list(APPEND go_settings GOCACHE=${CMAKE_BINARY_DIR}/go-cache)
endif()

set(names mapf mapf_planner_node mapf_follower_node mapf_sim_node mapf_demo_node)
list(TRANSFORM names PREPEND ./mapf_planner/cmd/ OUTPUT_VARIABLE packages)
set(programs ${CMAKE_BINARY_DIR}/programs)
add_custom_target(go_programs ALL
  COMMAND sh -c ". \"$0\" && \"$@\"" ${CMAKE_BINARY_DIR}/cgo.sh
    env ${go_settings} ${go_program} build -tags ros -trimpath -buildvcs=false -o ${programs}/ ${packages}
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
  VERBATIM)

foreach(program ${names})
  install(PROGRAMS ${programs}/${program} DESTINATION lib/${PROJECT_NAME})
endforeach()
install(PROGRAMS ${programs}/mapf DESTINATION bin)
