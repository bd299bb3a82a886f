# The Nav2 controller plugin. The root CMakeLists.txt includes this before ament_package(). Its
# cargo_build target leaves the Rust half in cargo_output.

find_package(nav2_core QUIET)
if(NOT nav2_core_FOUND)
  message(NOTICE "Nav2 is not installed: the controller plugin is left out. Build again once it is.")
  return()
endif()

set(nav2_dependencies
  nav2_core nav2_costmap_2d nav2_msgs pluginlib rclcpp rclcpp_lifecycle tf2_ros)
foreach(dependency ${nav2_dependencies})
  find_package(${dependency} REQUIRED)
endforeach()
find_package(Threads REQUIRED)

add_library(brne_controller SHARED
  "${CMAKE_CURRENT_LIST_DIR}/src/brne_controller.cpp"
  "${CMAKE_CURRENT_LIST_DIR}/src/navigator.cpp"
  "${CMAKE_CURRENT_LIST_DIR}/src/parameters.cpp"
  "${CMAKE_CURRENT_LIST_DIR}/src/sensor_subscription.cpp"
  "${CMAKE_CURRENT_LIST_DIR}/src/sensors.cpp")
add_dependencies(brne_controller cargo_build)
# Nearly all of the compiler's time goes on ROS's headers, so they are read once.
set_target_properties(brne_controller PROPERTIES UNITY_BUILD ON)
if(nav2_core_VERSION VERSION_GREATER_EQUAL 1.5)
  target_compile_features(brne_controller PRIVATE cxx_std_20)
else()
  target_compile_features(brne_controller PRIVATE cxx_std_17)
endif()
target_compile_options(brne_controller PRIVATE -Wall -Wextra -Wpedantic)
target_include_directories(brne_controller PRIVATE "${CMAKE_CURRENT_LIST_DIR}/ffi")
# Nav2 exports targets from Kilted on, where ament_target_dependencies is deprecated.
if(TARGET nav2_core::nav2_core)
  target_link_libraries(brne_controller
    nav2_core::nav2_core nav2_costmap_2d::nav2_costmap_2d_core ${nav2_msgs_TARGETS}
    pluginlib::pluginlib rclcpp::rclcpp rclcpp_lifecycle::rclcpp_lifecycle tf2_ros::tf2_ros)
else()
  ament_target_dependencies(brne_controller SYSTEM ${nav2_dependencies})
endif()
target_link_libraries(brne_controller
  "${cargo_output}/libbrne_nav2.a" Threads::Threads ${CMAKE_DL_LIBS})
# Rust's symbols stay private, as another plugin may bring its own. The library stays loaded, as the
# server's threads may outlive it and hold Rust's thread-local destructors.
target_link_options(brne_controller PRIVATE
  "LINKER:--exclude-libs,ALL" "LINKER:--gc-sections" "LINKER:-z,nodelete")

install(TARGETS brne_controller LIBRARY DESTINATION lib)
pluginlib_export_plugin_description_file(nav2_core nav2/plugins.xml)
