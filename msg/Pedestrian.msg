# One tracked person. Only `id` and `position` have to be filled.

# The tracker's id, or a negative number if it has none.
int64 id

# Metres, in the frame of the enclosing PedestrianArray.
geometry_msgs/Point position

# Metres a second over the ground, in the same axes. Read only if `has_velocity` is true.
geometry_msgs/Vector3 velocity
bool has_velocity
