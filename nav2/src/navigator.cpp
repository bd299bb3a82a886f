#include "navigator.hpp"

#include <algorithm>
#include <utility>

namespace brne_nav
{
namespace
{

// An exception must not unwind into Rust. A missing transform throws, and so does the middleware
// while it shuts down; the result is then false or zero.
template<typename Call>
auto contained(void * context, Call call) noexcept
{
  const auto & self = *static_cast<const Navigator *>(context);
  try {
    return call(self);
  } catch (...) {
    return decltype(call(self))();
  }
}

}  // namespace

Navigator::Navigator(
  rclcpp_lifecycle::LifecycleNode & node, const std::string & name,
  std::shared_ptr<tf2_ros::Buffer> tf, nav2_costmap_2d::Costmap2DROS & costmap)
: logger_(node.get_logger().get_child(name)), clock_(node.get_clock()), tf_(std::move(tf))
{
  std::string prefix = name + "/";
  std::replace(prefix.begin(), prefix.end(), '.', '/');
  publishers_[BRNE_STATUS] = node.create_generic_publisher(
    prefix + "status", "brne_nav/msg/Status", rclcpp::QoS(1).transient_local());
  publishers_[BRNE_MARKERS] = node.create_generic_publisher(
    prefix + "markers", "visualization_msgs/msg/MarkerArray", rclcpp::QoS(1));
  publishers_[BRNE_PLAN] = node.create_generic_publisher(
    prefix + "local_plan", "nav_msgs/msg/Path", rclcpp::QoS(1));

  brne_host host{};
  host.context = this;
  host.now = [](void * context) {
      return contained(context, [](auto & self) {return self.clock_->now().seconds();});
    };
  host.lookup =
    [](void * context, const char * parent, const char * child, double at, brne_transform * found) {
      return contained(context, [&](auto & self) {return self.lookup(parent, child, at, *found);});
    };
  host.has_subscribers = [](void * context, brne_output output) {
      return contained(
        context, [&](auto & self) {return self.publishers_[output]->get_subscription_count() > 0;});
    };
  host.publish = [](void * context, brne_output output, const uint8_t * cdr, size_t size) {
      contained(context, [&](auto & self) {self.publish(output, cdr, size);});
    };
  host.warn = [](void * context, const char * message) {
      contained(context, [&](const Navigator & self) {RCLCPP_WARN(self.logger_, "%s", message);});
    };
  controller_ =
    brne_create(&host, costmap.getGlobalFrameID().c_str(), costmap.getBaseFrameID().c_str());
  if (!controller_) {
    throw std::runtime_error("the navigator could not be created");
  }
  const auto find_parent = [](void * context, const char * child, char * parent, size_t capacity) {
      return contained(context, [&](auto & self) {return self.parent_of(child, parent, capacity);});
    };
  log_if_failed(brne_set_parent_lookup(controller_, find_parent, this));
}

Navigator::~Navigator()
{
  brne_destroy(controller_);
}

void Navigator::log_if_failed(const brne_result & result) const
{
  if (result.code != BRNE_OK) {
    RCLCPP_ERROR(logger_, "%s", result.message);
  }
}

bool Navigator::lookup(
  const char * parent, const char * child, double stamp, brne_transform & found) const
{
  const auto message = tf_->lookupTransform(parent, child, tf2::timeFromSec(stamp));
  const auto & at = message.transform.translation;
  const auto & turn = message.transform.rotation;
  found = {
    rclcpp::Time(message.header.stamp).seconds(), {at.x, at.y, at.z},
    {turn.x, turn.y, turn.z, turn.w}};
  return true;
}

bool Navigator::parent_of(const char * child, char * parent, size_t capacity) const
{
  std::string name;
  if (!tf_->_getParent(child, tf2::TimePointZero, name) || name.size() >= capacity) {
    return false;
  }
  std::copy_n(name.c_str(), name.size() + 1, parent);
  return true;
}

void Navigator::publish(brne_output output, const uint8_t * cdr, size_t size) const
{
  rclcpp::SerializedMessage message(size);
  auto & raw = message.get_rcl_serialized_message();
  std::copy_n(cdr, size, raw.buffer);
  raw.buffer_length = size;
  publishers_[output]->publish(message);
}

}  // namespace brne_nav
