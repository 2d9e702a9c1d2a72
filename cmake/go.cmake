# Builds the Go executables against the rcl that CMake finds.

find_program(GO go HINTS /usr/local/go/bin)
if(NOT GO)
  message(FATAL_ERROR "Go was not found. Install Go 1.22 or later and put it on PATH.")
endif()
execute_process(COMMAND ${GO} env GOVERSION OUTPUT_VARIABLE go_version)
string(REGEX MATCH "[0-9]+\\.[0-9]+" go_version "${go_version}")
# From 1.21 on, Go fetches the toolchain that go.mod asks for.
if(go_version VERSION_LESS 1.21)
  message(FATAL_ERROR "${GO} is Go ${go_version}. Install Go 1.22 or later and put it first on PATH.")
endif()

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

set(names mapf mapf_planner_node mapf_follower_node mapf_sim_node mapf_demo_node)
list(TRANSFORM names PREPEND ./mapf_planner/cmd/ OUTPUT_VARIABLE packages)
set(programs ${CMAKE_BINARY_DIR}/programs)
add_custom_target(go_programs ALL
  COMMAND sh -c ". \"$0\" && \"$@\"" ${CMAKE_BINARY_DIR}/cgo.sh
    ${GO} build -tags ros -trimpath -buildvcs=false -o ${programs}/ ${packages}
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
  VERBATIM)

foreach(program ${names})
  install(PROGRAMS ${programs}/${program} DESTINATION lib/${PROJECT_NAME})
endforeach()
install(PROGRAMS ${programs}/mapf DESTINATION bin)
