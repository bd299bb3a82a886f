#include "people_subscription.hpp"

#include <algorithm>

namespace brne_nav
{

void PeopleSubscription::follow(rclcpp_lifecycle::LifecycleNode & node, const std::string & topic)
{
  std::set<std::string> types;
  for (const auto & publisher : node.get_publishers_info_by_topic(topic)) {
    types.insert(publisher.topic_type());
  }
  if (subscription_ && topic == topic_ && types == types_) {
    return;
  }
  std::string cause;
  if (subscription_ && (topic != topic_ || !types.count(type_))) {
    // The middleware frees a topic for another type only once the executor has let go of the old
    // subscription, so the new one waits for the next call.
    subscription_.reset();
  } else if (!subscription_ && !types.empty()) {
    const auto is_read = [](const std::string & type) {return brne_reads_people(type.c_str());};
    const auto readable = std::find_if(types.begin(), types.end(), is_read);
    type_ = *(readable == types.end() ? types.begin() : readable);
    cause = subscribe(node, topic);
  }
  if (subscription_ && types.size() > 1) {
    cause = "and its publishers of other types are not heard";
  }
  topic_ = topic;
  types_ = std::move(types);
  const std::string resolved = node.get_node_topics_interface()->resolve_topic_name(topic);
  const std::string problem = cause.empty() ? "" : resolved + " is of type " + type_ + ", " + cause;
  navigator_->log_if_failed(
    brne_set_people_topic(navigator_->get(), resolved.c_str(), problem.c_str()));
}

std::string PeopleSubscription::subscribe(
  rclcpp_lifecycle::LifecycleNode & node, const std::string & topic)
{
  if (!brne_reads_people(type_.c_str())) {
    return "which is not one of the people types in brne_nav's docs/topics.md";
  }
  try {
    // Best effort hears reliable publishers too.
    subscription_ = node.create_generic_subscription(
      topic, type_, rclcpp::SensorDataQoS(),
      [navigator = navigator_, type = type_](std::shared_ptr<rclcpp::SerializedMessage> message) {
        const auto & raw = message->get_rcl_serialized_message();
        navigator->log_if_failed(
          brne_observe_people(navigator->get(), type.c_str(), raw.buffer, raw.buffer_length));
      });
  } catch (const std::exception & error) {
    return std::string("whose package must be sourced for the server: ") + error.what();
  }
  return "";
}

}  // namespace brne_nav
