// Listens to one sensor's topic in whichever type its publisher uses, so that the plugin is built
// against none of them.

#ifndef SENSOR_SUBSCRIPTION_HPP_
#define SENSOR_SUBSCRIPTION_HPP_

#include <memory>
#include <set>
#include <string>
#include <utility>

#include "navigator.hpp"

namespace brne_nav
{

// The parameter that names a topic: `people_topic`, the list of people, or a list of the others.
enum class Role { kPeopleTopic, kListedPeople, kListedObstacles };

class SensorSubscription
{
public:
  // `topic` is resolved.
  SensorSubscription(std::shared_ptr<Navigator> navigator, std::string topic, Role role);
  SensorSubscription(const SensorSubscription &) = delete;
  SensorSubscription & operator=(const SensorSubscription &) = delete;
  // The navigator stops waiting for the topic.
  ~SensorSubscription();

  Role role() const {return role_;}
  // Call it often: the publisher may come late, or be replaced by one of another type.
  void follow(rclcpp_lifecycle::LifecycleNode & node);

private:
  bool reads(const std::string & type) const;
  // Returns why it cannot, or nothing.
  std::string subscribe(rclcpp_lifecycle::LifecycleNode & node);
  void announce(const std::string & problem) const;

  std::shared_ptr<Navigator> navigator_;
  std::string topic_;
  Role role_;
  std::set<std::string> types_;  // Of the topic's publishers.
  std::string type_;
  bool is_reliable_ = false;
  rclcpp::GenericSubscription::SharedPtr subscription_;
};

}  // namespace brne_nav

#endif  // SENSOR_SUBSCRIPTION_HPP_
