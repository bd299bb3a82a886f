std_msgs/Header header
Pedestrian[] pedestrians
