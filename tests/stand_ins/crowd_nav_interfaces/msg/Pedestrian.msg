std_msgs/Header header
int64 id
geometry_msgs/Pose pose
geometry_msgs/Twist velocity
