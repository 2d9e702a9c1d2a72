# Sets go_program to the first Go that is new enough: -DGO=..., then PATH, then the usual places.
# Nothing is cached, so a Go that is installed after a failed build is found.

file(TO_CMAKE_PATH "$ENV{PATH}" candidates)
file(GLOB versioned /usr/lib/go-1.*/bin)
list(APPEND candidates /usr/local/go/bin ${versioned})
list(TRANSFORM candidates APPEND /go)

set(go_program "")
set(too_old "")
foreach(candidate ${GO} ${candidates})
  execute_process(COMMAND ${candidate} version OUTPUT_VARIABLE said ERROR_QUIET)
  if(said MATCHES "go([0-9]+\\.[0-9]+)")
    if(CMAKE_MATCH_1 VERSION_GREATER_EQUAL 1.22)
      set(go_program ${candidate})
      break()
    endif()
    string(APPEND too_old " ${candidate} is Go ${CMAKE_MATCH_1}.")
  endif()
endforeach()

if(NOT go_program)
  message(FATAL_ERROR "Go 1.22 or later was not found.${too_old} Install it from go.dev and put it on PATH.")
endif()
message(STATUS "Using ${go_program}")
