# shellcheck shell=bash
# `source scripts/env.sh` makes ROS, the built package and `brne` usable in this shell.

BRNE_ROOT=$(cd "$(dirname "${BASH_SOURCE[0]:-$0}")/.." && pwd -P)
if [ ! -f "$BRNE_ROOT/install/brne_nav/share/brne_nav/package.sh" ]; then
  echo "brne_nav is not built yet: run $BRNE_ROOT/scripts/build" >&2
  return 1
fi

# shellcheck source=scripts/lib/underlay.sh
. "$BRNE_ROOT/scripts/lib/underlay.sh"
brne_has_real_package rcl || brne_use_private_ros
brne_use_stand_ins

# colcon's scripts read unset variables.
brne_options=$-
set +u
# shellcheck source=/dev/null
. "$BRNE_ROOT/install/local_setup.sh"
case $brne_options in *u*) set -u ;; esac
unset brne_options
