cmake_minimum_required(VERSION 3.16)
project(crowd_nav_interfaces)
include(../stand_in.cmake)
