cmake_minimum_required(VERSION 3.16)
project(nav2_msgs C CXX)

find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(nav_msgs REQUIRED)

# Kilted changed the type of a missed waypoint.
set(missed WaypointStatus)
if("$ENV{ROS_DISTRO}" STREQUAL jazzy)
  set(missed MissedWaypoint)
endif()
configure_file(FollowWaypoints.action.in action/FollowWaypoints.action @ONLY)

rosidl_generate_interfaces(${PROJECT_NAME}
  action/FollowPath.action action/NavigateToPose.action ${CMAKE_CURRENT_BINARY_DIR}:action/FollowWaypoints.action
  msg/CostmapFilterInfo.msg msg/SpeedLimit.msg msg/${missed}.msg
  DEPENDENCIES builtin_interfaces geometry_msgs nav_msgs std_msgs)
ament_package()
