# The robots with a goal or a sequence that is not finished.
std_msgs/Header header
RobotTask[] tasks
