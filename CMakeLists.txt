cmake_minimum_required(VERSION 3.16)
project(brne_nav)

find_package(ament_cmake REQUIRED)
find_package(geometry_msgs REQUIRED)
find_package(rosidl_default_generators REQUIRED)
find_package(std_msgs REQUIRED)

rosidl_generate_interfaces(${PROJECT_NAME}
  msg/Pedestrian.msg
  msg/PedestrianArray.msg
  msg/Status.msg
  DEPENDENCIES geometry_msgs std_msgs)

# CMake will not export a path below the source folder, which is where the private ROS keeps NumPy.
if(TARGET ${PROJECT_NAME}__rosidl_generator_py)
  set_property(TARGET ${PROJECT_NAME}__rosidl_generator_py PROPERTY INTERFACE_INCLUDE_DIRECTORIES)
endif()

# An old cargo cannot read the manifest, and its complaint does not say why.
file(STRINGS Cargo.toml rust_version REGEX "^rust-version = ")
string(REGEX MATCH "[0-9.]+" rust_version "${rust_version}")
execute_process(COMMAND cargo --version OUTPUT_VARIABLE cargo_version)
string(REGEX MATCH "[0-9.]+" cargo_version "${cargo_version}")
if(NOT cargo_version VERSION_GREATER_EQUAL rust_version)
  message(FATAL_ERROR "brne_nav needs Rust ${rust_version} or later on the PATH, and found "
    "'${cargo_version}'. Install it with rustup (https://rustup.rs).")
endif()

foreach(optional nav2_msgs tf2_msgs zed_msgs)
  ament_index_has_resource(found rosidl_interfaces ${optional})
  if(NOT found)
    message(NOTICE "${optional} is not installed: the node will run without it. Build again once it is.")
  endif()
endforeach()

if(DEFINED ENV{CARGO_TARGET_DIR})
  set(cargo_target_dir "$ENV{CARGO_TARGET_DIR}")
else()
  set(cargo_target_dir "${CMAKE_CURRENT_BINARY_DIR}/target")
endif()
set(cargo_output "${cargo_target_dir}/release")

add_custom_target(cargo_build ALL
  COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/scripts/lib/cargo-with-ros" "${CMAKE_CURRENT_BINARY_DIR}"
    build --release --workspace --target-dir "${cargo_target_dir}"
  USES_TERMINAL VERBATIM)
add_dependencies(cargo_build
  ${PROJECT_NAME}__rosidl_generator_c
  ${PROJECT_NAME}__rosidl_typesupport_c
  ${PROJECT_NAME}__rosidl_typesupport_introspection_c)

install(PROGRAMS "${cargo_output}/brne_node" "${cargo_output}/sim_robot" DESTINATION lib/${PROJECT_NAME})
install(PROGRAMS scripts/calibration_drive.py DESTINATION lib/${PROJECT_NAME})
install(PROGRAMS "${cargo_output}/brne" DESTINATION bin)
install(DIRECTORY config launch DESTINATION share/${PROJECT_NAME} PATTERN __pycache__ EXCLUDE)

include(nav2/plugin.cmake)

ament_export_dependencies(rosidl_default_runtime)
ament_package()
