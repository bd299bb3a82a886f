// The plugin. It carries Nav2's calls to the navigator and holds no rule of behaviour.

#include <atomic>
#include <chrono>
#include <cmath>
#include <memory>
#include <mutex>
#include <string>
#include <utility>
#include <vector>

#include "distro.hpp"
#include "navigator.hpp"
#include "parameters.hpp"
#include "pluginlib/class_list_macros.hpp"
#include "pluginlib/exceptions.hpp"
#include "sensors.hpp"

namespace brne_nav
{
namespace
{

constexpr std::chrono::milliseconds kTimerPeriod(200);

double yaw_of(const geometry_msgs::msg::Quaternion & q)
{
  return std::atan2(2 * (q.w * q.z + q.x * q.y), q.w * q.w + q.x * q.x - q.y * q.y - q.z * q.z);
}

void read_tolerances(nav2_core::GoalChecker * checker, brne_cycle & cycle)
{
  geometry_msgs::msg::Pose pose;
  const bool known = checker && distro::get_tolerances(*checker, pose);
  cycle.goal_tolerance = known ? pose.position.x : NAN;
  // Not wrapped: a tolerance of 6.28 is no small one.
  cycle.yaw_tolerance =
    known ? 2 * std::atan2(std::abs(pose.orientation.z), pose.orientation.w) : NAN;
}

// The costs are copied, so that the costmap is not held up while the navigator plans.
void read_costmap(
  nav2_costmap_2d::Costmap2DROS & source, std::vector<uint8_t> & costs, brne_cycle & cycle)
{
  auto & map = *source.getCostmap();
  const std::lock_guard lock(*map.getMutex());
  const uint32_t width = map.getSizeInCellsX(), height = map.getSizeInCellsY();
  costs.assign(map.getCharMap(), map.getCharMap() + size_t{width} * height);
  cycle.costmap =
  {costs.data(), width, height, map.getResolution(), map.getOriginX(), map.getOriginY()};
  cycle.robot_radius = source.getLayeredCostmap()->getCircumscribedRadius();
}

// The padded footprint as pairs of x and y, or none for a costmap that was given a radius. Nav2
// makes a polygon of that too, and a footprint that is sent later replaces it without notice.
std::vector<double> read_footprint(nav2_costmap_2d::Costmap2DROS & source)
{
  constexpr size_t kCornersOfADisc = 16;
  const auto corners = source.getRobotFootprint();
  std::vector<double> numbers;
  if (!source.getUseRadius() || corners.size() != kCornersOfADisc) {
    for (const auto & corner : corners) {
      numbers.insert(numbers.end(), {corner.x, corner.y});
    }
  }
  return numbers;
}

}  // namespace

class BrneController : public distro::Controller
{
public:
  void configure(
    const distro::Node::WeakPtr & parent, std::string name,
    std::shared_ptr<tf2_ros::Buffer> tf,
    std::shared_ptr<nav2_costmap_2d::Costmap2DROS> costmap) override
  {
    const auto node = parent.lock();
    node_ = parent;
    costmap_ = std::move(costmap);
    try {
      navigator_ = std::make_shared<Navigator>(*node, name, std::move(tf), *costmap_);
      parameter_callbacks_ = bind_parameters(*node, name, navigator_);
    } catch (const std::exception & error) {
      // The one exception that the server takes as a failure to configure, and cleans up after.
      throw pluginlib::PluginlibException(name + ": " + error.what());
    }
    auto follow = [parent, sensors = std::make_shared<Sensors>(navigator_, name)] {
        const auto node = parent.lock();
        if (node && node->get_node_base_interface()->get_context()->is_valid()) {
          sensors->follow(*node);
        }
      };
    follow();
    sensor_timer_ = node->create_wall_timer(kTimerPeriod, follow);
  }

  void cleanup() override
  {
    sensor_timer_.reset();
    parameter_callbacks_.clear();
    navigator_.reset();
    costmap_.reset();
  }

  void activate() override
  {
    // The monitor is activated with the server, and starts by holding nothing back.
    *is_restrained_ = false;
    monitor_ = distro::watch_monitor(
      *node_.lock(), [is_restrained = is_restrained_](bool is_so) {*is_restrained = is_so;});
    report_timer_ = node_.lock()->create_wall_timer(
      kTimerPeriod,
      [navigator = navigator_] {navigator->log_if_failed(brne_report(navigator->get()));});
  }

  void deactivate() override
  {
    monitor_.reset();
    report_timer_.reset();
    end_task();
  }

  void end_task() override
  {
    navigator_->log_if_failed(brne_end_task(navigator_->get()));
  }

  void set_path(const nav_msgs::msg::Path & path) override
  {
    // The server allows no change to it during a task.
    rate_ = node_.lock()->get_parameter("controller_frequency").as_double();
    std::vector<double> points;
    for (const auto & pose : path.poses) {
      points.insert(points.end(), {pose.pose.position.x, pose.pose.position.y});
    }
    const double yaw = path.poses.empty() ? 0.0 : yaw_of(path.poses.back().pose.orientation);
    distro::throw_if_failed(
      brne_set_path(
        navigator_->get(), path.header.frame_id.c_str(), points.data(), path.poses.size(), yaw));
  }

  geometry_msgs::msg::TwistStamped command(
    const geometry_msgs::msg::PoseStamped & pose, nav2_core::GoalChecker * goal_checker) override
  {
    brne_cycle cycle{};
    cycle.stamp = rclcpp::Time(pose.header.stamp).seconds();
    cycle.x = pose.pose.position.x;
    cycle.y = pose.pose.position.y;
    cycle.yaw = yaw_of(pose.pose.orientation);
    cycle.rate = rate_;
    read_tolerances(goal_checker, cycle);
    read_costmap(*costmap_, costs_, cycle);
    const auto footprint = read_footprint(*costmap_);
    distro::throw_if_failed(
      brne_set_footprint(navigator_->get(), footprint.data(), footprint.size() / 2));
    if (*is_restrained_) {
      distro::throw_if_failed(brne_note_restraint(navigator_->get()));
    }

    brne_twist twist;
    double side_speed;
    distro::throw_if_failed(
      brne_command_with_side_speed(navigator_->get(), &cycle, &twist, &side_speed));

    geometry_msgs::msg::TwistStamped command;
    command.header.stamp = node_.lock()->now();
    command.header.frame_id = costmap_->getBaseFrameID();
    command.twist.linear.x = twist.v;
    command.twist.linear.y = side_speed;
    command.twist.angular.z = twist.w;
    return command;
  }

  void setSpeedLimit(const double & limit, const bool & is_percentage) override
  {
    navigator_->log_if_failed(brne_set_speed_limit(navigator_->get(), limit, is_percentage));
  }

private:
  distro::Node::WeakPtr node_;
  std::shared_ptr<nav2_costmap_2d::Costmap2DROS> costmap_;
  std::shared_ptr<Navigator> navigator_;
  std::vector<std::shared_ptr<void>> parameter_callbacks_;
  rclcpp::TimerBase::SharedPtr sensor_timer_;
  rclcpp::TimerBase::SharedPtr report_timer_;
  std::shared_ptr<void> monitor_;
  const std::shared_ptr<std::atomic_bool> is_restrained_ = std::make_shared<std::atomic_bool>();
  std::vector<uint8_t> costs_;
  double rate_ = 0.0;
};

}  // namespace brne_nav

PLUGINLIB_EXPORT_CLASS(brne_nav::BrneController, nav2_core::Controller)
