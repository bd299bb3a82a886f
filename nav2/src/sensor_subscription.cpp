#include "sensor_subscription.hpp"

#include <algorithm>

namespace brne_nav
{
namespace
{

constexpr char kCloud[] = "sensor_msgs/msg/PointCloud2";

}  // namespace

SensorSubscription::SensorSubscription(
  std::shared_ptr<Navigator> navigator, std::string topic, Role role)
: navigator_(std::move(navigator)), topic_(std::move(topic)), role_(role)
{
  announce("");
}

SensorSubscription::~SensorSubscription()
{
  navigator_->log_if_failed(brne_remove_sensor_topic(navigator_->get(), topic_.c_str()));
}

void SensorSubscription::follow(rclcpp_lifecycle::LifecycleNode & node)
{
  std::set<std::string> types;
  // Best effort hears every publisher. But a cloud travels in dozens of fragments and is lost if any
  // one is, so clouds are read reliably for as long as all the publishers allow it.
  bool wants_reliable = true;
  for (const auto & publisher : node.get_publishers_info_by_topic(topic_)) {
    types.insert(publisher.topic_type());
    wants_reliable = wants_reliable && publisher.topic_type() == kCloud &&
      publisher.qos_profile().reliability() == rclcpp::ReliabilityPolicy::Reliable;
  }
  if (std::exchange(is_reliable_, wants_reliable) != wants_reliable && type_ == kCloud) {
    subscription_.reset();
  }
  if (subscription_ && types == types_) {
    return;
  }
  std::string cause;
  if (subscription_ && !types.count(type_)) {
    // The middleware frees a topic for another type only once the executor has let go of the old
    // subscription, so the new one waits for the next call.
    subscription_.reset();
  } else if (!subscription_ && !types.empty()) {
    const auto is_read = [this](const std::string & type) {return reads(type);};
    const auto readable = std::find_if(types.begin(), types.end(), is_read);
    type_ = *(readable == types.end() ? types.begin() : readable);
    cause = subscribe(node);
  }
  if (subscription_ && types.size() > 1) {
    cause = "and its publishers of other types are not heard";
  }
  types_ = std::move(types);
  announce(cause.empty() ? "" : topic_ + " is of type " + type_ + ", " + cause);
}

bool SensorSubscription::reads(const std::string & type) const
{
  return (role_ == Role::kListedObstacles ? brne_reads_obstacles : brne_reads_people)(type.c_str());
}

std::string SensorSubscription::subscribe(rclcpp_lifecycle::LifecycleNode & node)
{
  if (!reads(type_)) {
    return role_ == Role::kListedObstacles ? "which is neither LaserScan nor PointCloud2" :
           "which is not one of the people types in brne_nav's docs/topics.md";
  }
  auto qos = rclcpp::SensorDataQoS();
  if (type_ == kCloud) {
    qos.keep_last(1);  // Clouds are large, so only the newest one waits.
  }
  if (is_reliable_) {
    qos.reliable();
  }
  try {
    subscription_ = node.create_generic_subscription(
      topic_, type_, qos,
      [navigator = navigator_, topic = topic_, type = type_](
        std::shared_ptr<rclcpp::SerializedMessage> message) {
        const auto & raw = message->get_rcl_serialized_message();
        navigator->log_if_failed(
          brne_observe_sensor(
            navigator->get(), topic.c_str(), type.c_str(), raw.buffer, raw.buffer_length));
      });
  } catch (const std::exception & error) {
    return std::string("whose package must be sourced for the server: ") + error.what();
  }
  return "";
}

void SensorSubscription::announce(const std::string & problem) const
{
  auto * const controller = navigator_->get();
  navigator_->log_if_failed(
    role_ == Role::kPeopleTopic ?
    brne_set_people_topic(controller, topic_.c_str(), problem.c_str()) :
    brne_add_sensor_topic(
      controller, topic_.c_str(), role_ == Role::kListedPeople, problem.c_str()));
}

}  // namespace brne_nav
