#include "sensors.hpp"

#include <iterator>

#include "parameters.hpp"

namespace brne_nav
{

void Sensors::follow(rclcpp_lifecycle::LifecycleNode & node)
{
  const auto topics = wanted(node);
  for (auto it = subscriptions_.begin(); it != subscriptions_.end(); ) {
    const auto kept = topics.find(it->first);
    const bool stays = kept != topics.end() && kept->second == it->second.role();
    it = stays ? std::next(it) : subscriptions_.erase(it);
  }
  for (const auto & [topic, role] : topics) {
    subscriptions_.try_emplace(topic, navigator_, topic, role).first->second.follow(node);
  }
}

// A topic that is named twice is heard once, in the role of its last mention.
std::map<std::string, Role> Sensors::wanted(rclcpp_lifecycle::LifecycleNode & node) const
{
  std::map<std::string, Role> topics;
  for (const auto & [key, role] : kTopicParameters) {
    for (const auto & name : topic_names(node.get_parameter(prefix_ + key))) {
      topics[node.get_node_topics_interface()->resolve_topic_name(name)] = role;
    }
  }
  return topics;
}

}  // namespace brne_nav
