string robot

string NO_POSE=no_pose
string IDLE=idle
string REFUSED=refused
string PLANNING=planning
string BLOCKED=blocked
string DRIVING=driving
string WAITING=waiting
string ARRIVED=arrived
string PAUSED=paused
string STALLED=stalled
string SILENT=silent
string STOPPED=stopped
string QUEUED=queued
string DWELLING=dwelling
string ABSENT=absent
string state

# Explains the state, if it needs explaining.
string reason

# The robot that keeps this one's released path from growing, or has its station, or empty.
string waits_for

# Why the last goal sent was refused, until another is accepted. The robot keeps its earlier goal.
string refusal

# The accepted goal, in the map's frame.
bool has_goal
geometry_msgs/Pose goal
