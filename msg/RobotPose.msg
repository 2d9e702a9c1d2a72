# A robot's name, with a start or a goal.
string robot

# For a goal, an orientation of all zeros leaves the final heading free.
geometry_msgs/Pose pose
