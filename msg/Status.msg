std_msgs/Header header

# What keeps the whole fleet from driving: a clock, a map or poses. Empty if nothing does.
string waiting_for

# Why the last map or mask was refused, until another is accepted. The last good one stays in use.
string map_error

bool paused
RobotStatus[] robots
