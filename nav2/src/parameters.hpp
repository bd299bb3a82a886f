// The navigator's parameters as the server's, under the plugin's name.

#ifndef PARAMETERS_HPP_
#define PARAMETERS_HPP_

#include <memory>
#include <string>
#include <vector>

#include "navigator.hpp"

namespace brne_nav
{

// The one parameter that is the plugin's own.
inline constexpr char kPeopleTopic[] = "people_topic";

// Declares the parameters and gives the navigator their values, then every change for as long as the
// result is kept. Throws if a value is refused.
std::vector<std::shared_ptr<void>> bind_parameters(
  rclcpp_lifecycle::LifecycleNode & node, const std::string & name,
  const std::shared_ptr<Navigator> & navigator);

}  // namespace brne_nav

#endif  // PARAMETERS_HPP_
