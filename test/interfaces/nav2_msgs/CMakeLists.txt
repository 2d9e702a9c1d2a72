cmake_minimum_required(VERSION 3.16)
project(nav2_msgs C CXX)

find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(nav_msgs REQUIRED)
rosidl_generate_interfaces(${PROJECT_NAME} action/FollowPath.action msg/CostmapFilterInfo.msg msg/SpeedLimit.msg DEPENDENCIES nav_msgs std_msgs)
ament_package()
