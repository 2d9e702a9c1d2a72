cmake_minimum_required(VERSION 3.16)
project(mapf_planner C CXX)

find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(geometry_msgs REQUIRED)
find_package(nav_msgs REQUIRED)
find_package(std_msgs REQUIRED)

rosidl_generate_interfaces(${PROJECT_NAME}
  msg/Goals.msg
  msg/Plan.msg
  msg/RobotPath.msg
  msg/RobotPose.msg
  msg/RobotStatus.msg
  msg/RobotTask.msg
  msg/SpeedLimits.msg
  msg/Status.msg
  msg/Tasks.msg
  srv/Cancel.srv
  srv/PlanPaths.srv
  DEPENDENCIES geometry_msgs nav_msgs std_msgs)

# CMake refuses to export a folder inside the sources, and the wheels' NumPy is in .ros/.
set(python_support ${PROJECT_NAME}__rosidl_generator_py)
if(TARGET ${python_support})
  get_target_property(folders ${python_support} INTERFACE_INCLUDE_DIRECTORIES)
  if(folders)
    list(TRANSFORM folders REPLACE "^/.+" "$<BUILD_INTERFACE:\\0>")
    set_target_properties(${python_support} PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "${folders}")
  endif()
endif()

include(cmake/go.cmake)

install(DIRECTORY config launch sim DESTINATION share/${PROJECT_NAME} PATTERN __pycache__ EXCLUDE)

ament_export_dependencies(rosidl_default_runtime)
ament_package()
