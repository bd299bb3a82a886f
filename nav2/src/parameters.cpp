#include "parameters.hpp"

#include <algorithm>
#include <deque>
#include <map>
#include <stdexcept>

#include "distro.hpp"
#include "rclcpp/expand_topic_or_service_name.hpp"

namespace brne_nav
{
namespace
{

struct Declaration
{
  std::string key;
  rclcpp::ParameterValue default_value;
  std::string description;
};

rclcpp::ParameterValue to_ros(const brne_parameter & parameter)
{
  using rclcpp::ParameterValue;
  switch (parameter.type) {
    case BRNE_FLAG: return ParameterValue(parameter.flag);
    case BRNE_INTEGER: return ParameterValue(parameter.integer);
    case BRNE_REAL: return ParameterValue(parameter.real);
    case BRNE_TEXT: return ParameterValue(parameter.texts[0]);
    default:
      return ParameterValue(
        std::vector<std::string>(parameter.texts, parameter.texts + parameter.text_count));
  }
}

std::vector<Declaration> declarations()
{
  std::vector<Declaration> all{{
    kPeopleTopic, rclcpp::ParameterValue("zed/zed_node/obj_det/objects"),
    "Topic of people, in any of the types that brne_node reads. Empty for none."}};
  brne_list_parameters(
    [](void * context, const brne_parameter * parameter, const char * description) noexcept {
      static_cast<std::vector<Declaration> *>(context)->push_back(
        {parameter->key, to_ros(*parameter), description});
    },
    &all);
  return all;
}

// The result points into `value` and `texts`.
brne_parameter to_c(
  const char * key, const rclcpp::ParameterValue & value, std::vector<const char *> & texts)
{
  brne_parameter parameter{};
  parameter.key = key;
  switch (value.get_type()) {
    case rclcpp::PARAMETER_BOOL:
      parameter.type = BRNE_FLAG;
      parameter.flag = value.get<bool>();
      break;
    case rclcpp::PARAMETER_INTEGER:
      parameter.type = BRNE_INTEGER;
      parameter.integer = value.get<int64_t>();
      break;
    case rclcpp::PARAMETER_DOUBLE:
      parameter.type = BRNE_REAL;
      parameter.real = value.get<double>();
      break;
    case rclcpp::PARAMETER_STRING:
      parameter.type = BRNE_TEXT;
      texts.push_back(value.get<std::string>().c_str());
      break;
    case rclcpp::PARAMETER_STRING_ARRAY:
      parameter.type = BRNE_TEXT_LIST;
      for (const auto & text : value.get<std::vector<std::string>>()) {
        texts.push_back(text.c_str());
      }
      break;
    default:
      parameter.type = BRNE_OTHER_TYPE;
  }
  parameter.texts = texts.data();
  parameter.text_count = texts.size();
  return parameter;
}

// Returns why a parameter that names topics is refused, or nothing.
std::string check_topics(const rclcpp::Parameter & parameter, bool is_list)
{
  try {
    if (is_list == (parameter.get_type() == rclcpp::PARAMETER_STRING_ARRAY)) {
      for (const auto & name : topic_names(parameter)) {
        rclcpp::expand_topic_or_service_name(name, "node", "/");
      }
      return "";
    }
  } catch (const std::exception &) {
    // A bad name and a wrong type get the same answer.
  }
  return parameter.get_name() + " is \"" + parameter.value_to_string() + "\"; it must be " +
         (is_list ? "a list of topic names" : "a topic name");
}

// Hands the changes under `prefix` to `call`. Returns why they are refused, or nothing.
std::string submit(
  decltype(brne_set_parameters) * call, const Navigator & navigator, const std::string & prefix,
  const std::vector<rclcpp::Parameter> & changes)
{
  std::vector<brne_parameter> ours;
  std::deque<std::vector<const char *>> texts;
  for (const auto & change : changes) {
    const std::string & name = change.get_name();
    for (const auto & [key, role] : kTopicParameters) {
      if (name == prefix + key) {
        if (auto refusal = check_topics(change, role != Role::kPeopleTopic); !refusal.empty()) {
          return refusal;
        }
      }
    }
    if (name.rfind(prefix, 0) == 0 && name != prefix + "plugin" && name != prefix + kPeopleTopic) {
      const char * key = name.c_str() + prefix.size();
      ours.push_back(to_c(key, change.get_parameter_value(), texts.emplace_back()));
    }
  }
  return call(navigator.get(), ours.data(), ours.size()).message;
}

}  // namespace

std::vector<std::string> topic_names(const rclcpp::Parameter & parameter)
{
  auto names = parameter.get_type() == rclcpp::PARAMETER_STRING_ARRAY ?
    parameter.as_string_array() : std::vector{parameter.as_string()};
  names.erase(std::remove(names.begin(), names.end(), ""), names.end());
  return names;
}

std::vector<std::shared_ptr<void>> bind_parameters(
  rclcpp_lifecycle::LifecycleNode & node, const std::string & name,
  const std::shared_ptr<Navigator> & navigator)
{
  const std::string prefix = name + ".";
  // Everything in the user's file goes to the navigator, which is how a misspelt key is caught.
  auto values = node.get_node_parameters_interface()->get_parameter_overrides();
  for (const auto & [key, default_value, description] : declarations()) {
    // After a cleanup the parameters are still declared, and keep what they were set to.
    if (!node.has_parameter(prefix + key)) {
      rcl_interfaces::msg::ParameterDescriptor descriptor;
      descriptor.description = description;
      descriptor.dynamic_typing = true;  // The navigator checks types, and takes 1 for 1.0.
      node.declare_parameter(prefix + key, default_value, descriptor);
    }
    values[prefix + key] = node.get_parameter(prefix + key).get_parameter_value();
  }
  std::vector<rclcpp::Parameter> initial;
  for (const auto & [key, value] : values) {
    initial.emplace_back(key, value);
  }
  const std::string refusal = submit(brne_set_parameters, *navigator, prefix, initial);
  if (!refusal.empty()) {
    throw std::invalid_argument(refusal);
  }
  return distro::watch_parameters(
    node,
    [=](const auto & changes) {return submit(brne_check_parameters, *navigator, prefix, changes);},
    [=](const auto & changes) {submit(brne_set_parameters, *navigator, prefix, changes);});
}

}  // namespace brne_nav
