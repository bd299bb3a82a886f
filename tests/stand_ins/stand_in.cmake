find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)
list(APPEND used_packages geometry_msgs std_msgs)
foreach(dependency ${used_packages})
  find_package(${dependency} REQUIRED)
endforeach()

# The code is all generated, so its warnings are of no use.
add_compile_options(-w)

file(GLOB messages RELATIVE "${PROJECT_SOURCE_DIR}"
  "${PROJECT_SOURCE_DIR}/msg/*.msg" "${PROJECT_SOURCE_DIR}/action/*.action")
rosidl_generate_interfaces(${PROJECT_NAME} ${messages} DEPENDENCIES ${used_packages})

# One translation unit for each library: the messages are tiny and the headers they include are not.
get_directory_property(targets BUILDSYSTEM_TARGETS)
list(FILTER targets INCLUDE REGEX "__rosidl_typesupport_(fastrtps_)?c(pp)?$")
set_target_properties(${targets} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)

ament_export_dependencies(rosidl_default_runtime)
ament_package()
