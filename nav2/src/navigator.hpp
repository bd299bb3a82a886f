// The Rust controller, and the clock, TF, publishers and log that it calls back for.

#ifndef NAVIGATOR_HPP_
#define NAVIGATOR_HPP_

#include <array>
#include <memory>
#include <string>

#include "brne.h"
#include "nav2_costmap_2d/costmap_2d_ros.hpp"
#include "rclcpp_lifecycle/lifecycle_node.hpp"

namespace brne_nav
{

// Callbacks share it, so one that runs while the server shuts down never finds it gone.
class Navigator
{
public:
  Navigator(
    rclcpp_lifecycle::LifecycleNode & node, const std::string & name,
    std::shared_ptr<tf2_ros::Buffer> tf, nav2_costmap_2d::Costmap2DROS & costmap);
  Navigator(const Navigator &) = delete;
  Navigator & operator=(const Navigator &) = delete;
  ~Navigator();

  brne_controller * get() const {return controller_;}
  void log_if_failed(const brne_result & result) const;

private:
  bool lookup(const char * parent, const char * child, double stamp, brne_transform & found) const;
  bool parent_of(const char * child, char * parent, size_t capacity) const;
  void publish(brne_output output, const uint8_t * cdr, size_t size) const;

  rclcpp::Logger logger_;
  rclcpp::Clock::SharedPtr clock_;
  std::shared_ptr<tf2_ros::Buffer> tf_;
  std::array<rclcpp::GenericPublisher::SharedPtr, 3> publishers_;  // By brne_output.
  brne_controller * controller_;
};

}  // namespace brne_nav

#endif  // NAVIGATOR_HPP_
