// Listens to a people topic in whichever type its publisher uses, so that the plugin is built
// against none of them.

#ifndef PEOPLE_SUBSCRIPTION_HPP_
#define PEOPLE_SUBSCRIPTION_HPP_

#include <memory>
#include <set>
#include <string>
#include <utility>

#include "navigator.hpp"

namespace brne_nav
{

class PeopleSubscription
{
public:
  explicit PeopleSubscription(std::shared_ptr<Navigator> navigator)
  : navigator_(std::move(navigator)) {}

  // Call it often: the publisher may come late, or be replaced by one of another type.
  void follow(rclcpp_lifecycle::LifecycleNode & node, const std::string & topic);

private:
  // Returns why it cannot, or nothing.
  std::string subscribe(rclcpp_lifecycle::LifecycleNode & node, const std::string & topic);

  std::shared_ptr<Navigator> navigator_;
  std::string topic_;
  std::set<std::string> types_;  // Of the topic's publishers.
  std::string type_;
  rclcpp::GenericSubscription::SharedPtr subscription_;
};

}  // namespace brne_nav

#endif  // PEOPLE_SUBSCRIPTION_HPP_
