# Goals that are planned together. Robots that are not named keep theirs.

# An empty frame_id is the map's frame.
std_msgs/Header header
RobotPose[] goals
