# Every robot's timed path. The stamp is that of each path's header.
std_msgs/Header header

# Counts plans from 1. A plan that is sent again with corrected stamps keeps its number.
uint32 number
RobotPath[] paths

# The sum of costs in grid steps, and a sum that no plan goes below. Both are 0
# if a running plan was changed without the grid stage.
uint32 cost
uint32 lower_bound

# Whether cost is proven to be the least, and covers every trip that is served.
bool optimal

# Seconds of wall time that planning took.
float64 solve_time
