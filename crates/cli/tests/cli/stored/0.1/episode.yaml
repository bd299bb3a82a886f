# Every key of 0.1. Never edit this file or those it names: users have ones like them.
name: hall
tracks: tracks.txt
frame_rate: 10
start_time: 2
map: map.yaml
start: [1.5, 1.5, 0.0]
goal: [12.5, 1.5]
goal_tolerance: 0.4
time_limit: 30
robot_radius: 0.3
pedestrian_radius: 0.25
