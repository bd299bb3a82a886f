// Keeps one subscription for each topic that the plugin's parameters name.

#ifndef SENSORS_HPP_
#define SENSORS_HPP_

#include <map>
#include <memory>
#include <string>
#include <utility>

#include "sensor_subscription.hpp"

namespace brne_nav
{

class Sensors
{
public:
  // `name` is the plugin's.
  Sensors(std::shared_ptr<Navigator> navigator, const std::string & name)
  : navigator_(std::move(navigator)), prefix_(name + ".") {}

  // Call it often: parameters change, and publishers come and go.
  void follow(rclcpp_lifecycle::LifecycleNode & node);

private:
  std::map<std::string, Role> wanted(rclcpp_lifecycle::LifecycleNode & node) const;

  std::shared_ptr<Navigator> navigator_;
  std::string prefix_;
  std::map<std::string, SensorSubscription> subscriptions_;  // By resolved topic.
};

}  // namespace brne_nav

#endif  // SENSORS_HPP_
