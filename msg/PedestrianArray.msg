# Everyone a tracker sees at one instant. Send an empty array when there is nobody:
# silence means that the tracker has failed, and the robot stops.

# When the people were seen, and a frame that TF connects to the odometry frame.
std_msgs/Header header

Pedestrian[] pedestrians
