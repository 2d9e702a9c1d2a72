# How fast one robot may drive on its released path. Each message replaces the last,
# and is sent just before the path that it is for. Other parts have no limit.
std_msgs/Header header

# On the way from the pose before to the pose at ends[i], the limit is speeds[i], in m/s.
geometry_msgs/Point[] ends
float64[] speeds
