# What the robot is doing, and why.

std_msgs/Header header

# idle, moving (which includes waiting for someone), arrived or stopped.
string state

# Why it is stopped, as a fixed name for programs to match. Empty in the other states.
string reason

# The same for a person to read. The wording may change.
string detail
