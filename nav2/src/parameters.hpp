// The navigator's parameters as the server's, under the plugin's name.

#ifndef PARAMETERS_HPP_
#define PARAMETERS_HPP_

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "navigator.hpp"
#include "sensor_subscription.hpp"

namespace brne_nav
{

// The one parameter that is the plugin's own.
inline constexpr char kPeopleTopic[] = "people_topic";

// The parameters that name topics.
inline constexpr std::pair<const char *, Role> kTopicParameters[] = {
  {kPeopleTopic, Role::kPeopleTopic},
  {"ros.people_topics", Role::kListedPeople},
  {"ros.scan_topics", Role::kListedObstacles},
  {"ros.cloud_topics", Role::kListedObstacles},
};

// The names in one of those. Empty ones are left out: a parameter file cannot hold an empty list.
std::vector<std::string> topic_names(const rclcpp::Parameter & parameter);

// Declares the parameters and gives the navigator their values, then every change for as long as the
// result is kept. Throws if a value is refused.
std::vector<std::shared_ptr<void>> bind_parameters(
  rclcpp_lifecycle::LifecycleNode & node, const std::string & name,
  const std::shared_ptr<Navigator> & navigator);

}  // namespace brne_nav

#endif  // PARAMETERS_HPP_
