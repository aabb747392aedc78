#include "io/results/value_writers.h"

#include <fmt/core.h>

#include "io/results/report.h"
#include "io/text/output_text.h"

namespace twostage {
namespace {

const std::vector<std::string> kValueColumns{"rhs", "value", "reaction", "lower", "upper"};

std::vector<std::string> value_fields(const ValuePoint& point, std::string (*spell)(double)) {
  return {spell(point.argument), spell(point.value), spell(point.reaction), spell(point.lower),
          spell(point.upper)};
}

}  // namespace

std::string value_csv(const ValueTable& table) {
  const auto spell = [](double value) { return std::isnan(value) ? "" : round_trip(value); };
  std::string text = joined(kValueColumns, ",") + '\n';
  for (const ValuePoint& point : table.points) text += joined(value_fields(point, spell), ",") + '\n';
  return text;
}

std::string value_text(const ValueTable& table) {
  const auto spell = [](double value) {
    return std::isnan(value) ? "?" : fmt::format("{:.8g}", value + 0.0);
  };
  std::string text;
  const auto add_line = [&](const std::vector<std::string>& fields) {
    for (const std::string& field : fields) text += fmt::format(" {:>11}", field);
    text += '\n';
  };
  add_line(kValueColumns);
  for (const ValuePoint& point : table.points) add_line(value_fields(point, spell));
  return text;
}

std::string value_json(const ValueTable& table) {
  std::vector<std::string> points;
  for (const ValuePoint& point : table.points) {
    const std::vector<std::string> fields = value_fields(point, json_text::number);
    json_text::Members members;
    for (int k = 0; k < std::ssize(fields); ++k) members.emplace_back(kValueColumns[k], fields[k]);
    points.push_back(json_text::object(members));
  }
  std::vector<std::string> solved_at;
  for (const double argument : table.solved_at) solved_at.push_back(json_text::number(argument));
  return json_text::document({{table.over_column ? "column" : "row", json_text::string(table.name)},
                              {"solved_at", json_text::array(solved_at)},
                              {"warnings", json_text::strings(distinct_warnings())},
                              {"points", json_text::list(points)}});
}

}  // namespace twostage
