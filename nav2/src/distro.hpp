// Everything that differs between Humble, Jazzy and Lyrical. Kilted's interface is Jazzy's.

#ifndef DISTRO_HPP_
#define DISTRO_HPP_

#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "brne.h"
#include "nav2_core/controller.hpp"
#include "rclcpp_lifecycle/lifecycle_node.hpp"

#if __has_include("nav2_core/controller_exceptions.hpp")
#define BRNE_HUMBLE 0
#include "nav2_core/controller_exceptions.hpp"
#else
#define BRNE_HUMBLE 1
#include "nav2_core/exceptions.hpp"
#endif

#if __has_include("nav2_msgs/msg/collision_monitor_state.hpp")
#define BRNE_HAS_MONITOR_STATE 1
#include "nav2_msgs/msg/collision_monitor_state.hpp"
#else
#define BRNE_HAS_MONITOR_STATE 0
#endif

#if __has_include("nav2_ros_common/lifecycle_node.hpp")
#define BRNE_LYRICAL 1
#else
#define BRNE_LYRICAL 0
#endif

namespace brne_nav::distro
{

#if BRNE_LYRICAL
using Node = nav2::LifecycleNode;
#else
using Node = rclcpp_lifecycle::LifecycleNode;
#endif

// The measured velocity is not passed on: older ZED wrappers leave it at zero.
class Controller : public nav2_core::Controller
{
public:
  virtual void set_path(const nav_msgs::msg::Path & path) = 0;
  virtual geometry_msgs::msg::TwistStamped command(
    const geometry_msgs::msg::PoseStamped & pose, nav2_core::GoalChecker * goal_checker) = 0;
  // Humble's server never says that a task has ended; the navigator notices that the cycles have.
  virtual void end_task() = 0;

#if BRNE_LYRICAL
  void newPathReceived(const nav_msgs::msg::Path & path) override {set_path(path);}

  // The path handler's piece of the path is not used: a detour may rejoin the path beyond it.
  geometry_msgs::msg::TwistStamped computeVelocityCommands(
    const geometry_msgs::msg::PoseStamped & pose, const geometry_msgs::msg::Twist &,
    nav2_core::GoalChecker * goal_checker, const nav_msgs::msg::Path &,
    const geometry_msgs::msg::PoseStamped &) override
  {
    return command(pose, goal_checker);
  }
#else
  void setPlan(const nav_msgs::msg::Path & path) override {set_path(path);}

  geometry_msgs::msg::TwistStamped computeVelocityCommands(
    const geometry_msgs::msg::PoseStamped & pose, const geometry_msgs::msg::Twist &,
    nav2_core::GoalChecker * goal_checker) override
  {
    return command(pose, goal_checker);
  }
#endif

#if !BRNE_HUMBLE
  // A cancel takes effect at once: the server sends a stop, then calls reset().
  bool cancel() override {return true;}
  void reset() override {end_task();}
#endif
};

// Returns whether the checker has any.
inline bool get_tolerances(nav2_core::GoalChecker & checker, geometry_msgs::msg::Pose & pose)
{
  geometry_msgs::msg::Twist twist;
#if BRNE_LYRICAL
  double path_length;
  return checker.getTolerances(pose, twist, path_length);
#else
  return checker.getTolerances(pose, twist);
#endif
}

inline void throw_if_failed(const brne_result & result)
{
  switch (result.code) {
    case BRNE_OK: return;
#if BRNE_HUMBLE
    // The one exception after which every release of Humble's server sends a stop.
    default: throw nav2_core::PlannerException(result.message);
#else
    case BRNE_TF_ERROR: throw nav2_core::ControllerTFError(result.message);
    case BRNE_INVALID_PATH: throw nav2_core::InvalidPath(result.message);
    case BRNE_NO_VALID_CONTROL: throw nav2_core::NoValidControl(result.message);
    case BRNE_NO_PROGRESS: throw nav2_core::FailedToMakeProgress(result.message);
    default: throw nav2_core::ControllerException(result.message);
#endif
  }
}

// Calls `notify` when the collision monitor starts or ceases to hold commands back, for as long as
// the result is kept. The monitor of Humble's early releases does not say.
inline std::shared_ptr<void> watch_monitor(
  [[maybe_unused]] rclcpp_lifecycle::LifecycleNode & node,
  [[maybe_unused]] std::function<void(bool)> notify)
{
#if BRNE_HAS_MONITOR_STATE
  using State = nav2_msgs::msg::CollisionMonitorState;
  return node.create_subscription<State>(
    "collision_monitor_state", rclcpp::QoS(1),
    [notify](const State & state) {notify(state.action_type != State::DO_NOTHING);});
#else
  return nullptr;
#endif
}

// Calls `check` before parameters change, and `apply` if it found nothing wrong, for as long as the
// result is kept. `check` returns the reason for a refusal, or nothing.
inline std::vector<std::shared_ptr<void>> watch_parameters(
  rclcpp_lifecycle::LifecycleNode & node,
  std::function<std::string(const std::vector<rclcpp::Parameter> &)> check,
  std::function<void(const std::vector<rclcpp::Parameter> &)> apply)
{
  auto on_set = node.add_on_set_parameters_callback(
    [=](const std::vector<rclcpp::Parameter> & changes) {
      rcl_interfaces::msg::SetParametersResult result;
      result.reason = check(changes);
      result.successful = result.reason.empty();
#if BRNE_HUMBLE
      // Humble has no later call.
      if (result.successful) {
        apply(changes);
      }
#endif
      return result;
    });
#if BRNE_HUMBLE
  return {on_set};
#else
  return {on_set, node.add_post_set_parameters_callback(std::move(apply))};
#endif
}

}  // namespace brne_nav::distro

#endif  // DISTRO_HPP_
