cmake_minimum_required(VERSION 3.16)
project(nav2_msgs)
set(used_packages action_msgs nav_msgs)
include(../stand_in.cmake)
