string robot

# The index of the stop that the robot is to make next, how many there are, and the round, from 0.
uint32 stop
uint32 stops
uint32 round

# Its number in the queue for the station, from 1, or 0 if it is in none. A robot
# that is about to finish a stop may be in the queue for the next already.
uint32 queue_place
geometry_msgs/Point station
