# shellcheck shell=bash
# Puts what the package is built on into the environment: the private ROS unless another is sourced,
# and stand-ins for the message packages that are missing. Needs BRNE_ROOT; installs nothing.

BRNE_PRIVATE_ROS=$BRNE_ROOT/.ros/venv
BRNE_STAND_INS=$BRNE_ROOT/.ros/stand_ins
BRNE_STAND_IN_PACKAGES=(tf2_msgs zed_msgs zed_interfaces crowd_nav_interfaces people_msgs vision_msgs yolo_msgs
  nav2_msgs)

# Is package $1 in a sourced prefix that is not one of this checkout's own?
brne_has_real_package() {
  local prefix
  while IFS= read -r prefix; do
    case $prefix in "" | "$BRNE_ROOT"/.ros/*) continue ;; esac
    [ -e "$prefix/share/ament_index/resource_index/packages/$1" ] && return 0
  done <<<"$(tr : '\n' <<<"${AMENT_PREFIX_PATH-}")"
  return 1
}

# Adds folder $3 to the front or the back ($1) of the search path named $2, once.
brne_add_path() {
  local old
  old=$(printenv "$2" || true)
  case :$old: in *:"$3":*) return ;; esac
  if [ "$1" = front ]; then export "$2=$3${old:+:$old}"; else export "$2=${old:+$old:}$3"; fi
}

brne_use_private_ros() {
  local libs
  export ROS_DISTRO=jazzy ROS_VERSION=2 ROS_PYTHON_VERSION=3
  # This ROS is for development, so by default its commands cannot reach a robot.
  export ROS_AUTOMATIC_DISCOVERY_RANGE=${ROS_AUTOMATIC_DISCOVERY_RANGE:-LOCALHOST}
  brne_add_path front PATH "$BRNE_PRIVATE_ROS/bin"
  brne_add_path front AMENT_PREFIX_PATH "$BRNE_PRIVATE_ROS"
  brne_add_path front CMAKE_PREFIX_PATH "$BRNE_PRIVATE_ROS"
  brne_add_path front LD_LIBRARY_PATH "$BRNE_PRIVATE_ROS/lib"
  for libs in "$BRNE_PRIVATE_ROS"/lib/python3*/site-packages/ros_*.libs; do
    brne_add_path back LD_LIBRARY_PATH "$libs"
  done
  # PyPI's libclang comes without the compiler's own headers, so bindgen borrows gcc's.
  LIBCLANG_PATH=$(echo "$BRNE_PRIVATE_ROS"/lib/python3*/site-packages/clang/native)
  BINDGEN_EXTRA_CLANG_ARGS="-isystem $(gcc -print-file-name=include)"
  export LIBCLANG_PATH BINDGEN_EXTRA_CLANG_ARGS
}

# A stand-in goes last in each path, and only while the real package is absent.
brne_use_stand_ins() {
  local package prefix modules
  for package in "${BRNE_STAND_IN_PACKAGES[@]}"; do
    prefix=$BRNE_STAND_INS/install/$package
    if [ ! -d "$prefix/lib" ] || brne_has_real_package "$package"; then continue; fi
    brne_add_path back AMENT_PREFIX_PATH "$prefix"
    brne_add_path back CMAKE_PREFIX_PATH "$prefix"
    brne_add_path back LD_LIBRARY_PATH "$prefix/lib"
    modules=$(find "$prefix" -type d -name '*-packages' -print -quit)
    brne_add_path back PYTHONPATH "$modules"
  done
}
