#include "mibs_parameters.h"

#include <fmt/core.h>

#include <cmath>

#include "io/text/lines.h"
#include "util/error.h"

namespace twostage::app {

std::string bare_key(const std::string& key) {
  for (const std::string_view prefix : {"Alps_", "Blis_", "MibS_"}) {
    if (key.starts_with(prefix)) return key.substr(prefix.size());
  }
  return key;
}

MibsParameters::MibsParameters(const std::vector<std::string>& words) {
  std::vector<Parameter> flags;
  for (auto word = words.begin(); word != words.end(); ++word) {
    if (!word->starts_with('-'))
      throw InputError(fmt::format("'{}' follows no key; write -Alps_instance FILE", *word));
    const std::string key = word->substr(1);
    ++word;
    if (word == words.end()) throw InputError(fmt::format("-{} needs a value", key));
    if (key == "param") {
      read(*word);
    } else {
      flags.push_back({key, *word});
    }
  }
  for (Parameter& flag : flags) set(std::move(flag));
}

void MibsParameters::set(Parameter parameter) {
  const std::string key = bare_key(parameter.spelling);
  parameters_[key] = std::move(parameter);
}

void MibsParameters::read(const std::string& path) {
  const TextFile file = load_text(path);
  for (Lines line(file); line.next();) {
    if (line[0].starts_with('#')) continue;
    if (line.size() < 2) line.fail_layout("a key and its value");
    set({std::string(line[0]), std::string(line[1]), fmt::format("{}:{}: ", path, line.number())});
  }
}

std::optional<std::string> MibsParameters::text(const std::string& key) {
  const auto found = parameters_.find(key);
  if (found == parameters_.end()) return std::nullopt;
  found->second.used = true;
  return found->second.value;
}

std::optional<double> MibsParameters::number(const std::string& key) {
  const auto value = text(key);
  if (!value) return std::nullopt;
  const double parsed = parse_number(*value);
  if (std::isnan(parsed)) refuse(key, "a number");
  return parsed;
}

std::optional<double> MibsParameters::at_least(double least, const std::string& key) {
  const auto value = number(key);
  if (value && *value < least) refuse(key, fmt::format("a number from {} up", least));
  return value;
}

void MibsParameters::refuse(const std::string& key, const std::string& wanted) const {
  const Parameter& parameter = parameters_.at(key);
  throw InputError(
      fmt::format("{}{} needs {}, not '{}'", parameter.place, parameter.spelling, wanted, parameter.value));
}

std::vector<std::string> MibsParameters::unused() const {
  std::vector<std::string> keys;
  for (const auto& [key, parameter] : parameters_) {
    if (!parameter.used) keys.push_back(parameter.spelling);
  }
  return keys;
}

}  // namespace twostage::app
