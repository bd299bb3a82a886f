// Everything that differs between Humble and Jazzy.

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

namespace brne_nav::distro
{

// Humble's server never says that a task has ended; the navigator notices that the cycles have.
class Controller : public nav2_core::Controller
{
public:
  virtual void end_task() = 0;

#if !BRNE_HUMBLE
  // A cancel takes effect at once: the server sends a stop, then calls reset().
  bool cancel() override {return true;}
  void reset() override {end_task();}
#endif
};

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
