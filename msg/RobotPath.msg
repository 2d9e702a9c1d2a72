string robot

# Each pose's stamp is when to be there. A wait or a turn is several poses at one place.
nav_msgs/Path path

# In a PlanPaths response, why the path does not reach the goal. Otherwise empty.
string error
