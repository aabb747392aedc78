#include "io/bilevel/shadow_prices.h"

#include <fmt/core.h>

#include "io/names/model_names.h"
#include "io/text/words.h"
#include "util/error.h"
#include "util/log.h"

namespace twostage {
namespace {

std::string with_stars_filled(std::string_view pattern, const std::vector<std::string>& stars) {
  std::string text;
  auto star = stars.begin();
  for (const char letter : pattern) text += letter == '*' ? *star++ : std::string(1, letter);
  return text;
}

/// Whether only the format's default keeps the price from being negative. Its factor is positive for a
/// minimum, which falls as an upper side rises.
bool has_unstated_floor(const ShadowPrice& price, const FileModel& model) {
  const Row& row = model.milp.rows[price.row];
  const bool may_be_negative = std::isfinite(price.factor > 0 ? row.upper : row.lower);
  return may_be_negative && model.milp.columns[price.column].lower == 0 &&
         !model.stated_bounds[price.column].lower;
}

}  // namespace

void add_shadow_price(int column, int row, double factor, const FileModel& model, Split& split,
                      const Place& place) {
  const std::string name = in_quotes(model.column_names[column]);
  if (row < 0 || split.row_periods[row] == 0)
    place.fail(fmt::format("{} would be the dual of {}, which is no row of a follower", name,
                           in_quotes(ModelNames(model).row_name(row))));
  if (split.column_periods[column] != 0)
    place.fail(name +
               " is a follower's column, a parameter or a shadow price already; only the leader's model may "
               "hold a shadow price");
  if (model.milp.columns[column].integer) place.fail(name + " is integer, and a shadow price is continuous");
  const int file = model.file_of_row(row);
  const bool maximises = file > 0 ? model.files[file].maximise : split.follower_maximises;
  split.column_periods[column] = 1;
  split.shadow_prices.push_back({column, row, maximises ? -factor : factor});
}

void add_shadow_prices(std::string_view pairs, const FileModel& model, Split& split) {
  const TextFile flag{"--shadow-price"};
  const Place place(flag);
  if (!split.follower_cost)
    place.fail("there is no follower with an objective of its own; name its model with --follower");
  const ModelNames names(model);
  std::vector<int> floored;
  for (const std::string_view pair : split_outside_brackets(pairs, {","})) {
    const std::vector<std::string_view> sides = split_outside_brackets(pair, {"="});
    const std::string_view columns = trimmed(sides.front());
    const std::string_view rows = trimmed(sides.back());
    if (sides.size() != 2 ||
        std::count(columns.begin(), columns.end(), '*') != std::count(rows.begin(), rows.end(), '*'))
      place.fail(in_quotes(pair) +
                 " must read COLUMNS=ROWS, with as many * on both sides, as in 'price[*]=balance[*]'");
    for (const auto& [column, stars] : names.columns_matching(columns, flag.path)) {
      const std::string row_name = with_stars_filled(rows, stars);
      const std::optional<int> row = names.row(row_name, place);
      if (!row) {
        place.fail(fmt::format("there is no row {} for the column {}{}", in_quotes(row_name),
                               in_quotes(model.column_names[column]), names.row_hint(row_name)));
      }
      add_shadow_price(column, *row, 1, model, split, place);
      if (has_unstated_floor(split.shadow_prices.back(), model)) floored.push_back(column);
    }
  }
  if (floored.empty()) return;
  log::warn(
      "the shadow price {} has no stated lower bound, so it is at least 0, and decisions that make it "
      "negative are ruled out; declare it free to allow them{}",
      in_quotes(model.column_names[floored.front()]),
      floored.size() > 1 ? fmt::format(" (and {} more)", floored.size() - 1) : "");
}

void check_shadow_prices(const FileModel& model, const Split& split) {
  if (split.shadow_prices.empty()) return;
  std::vector<bool> is_price(model.milp.columns.size());
  for (const ShadowPrice& price : split.shadow_prices) is_price[price.column] = true;
  const auto require_unseen = [&](int column) {
    if (!is_price[column]) return;
    throw InputError(
        fmt::format("the shadow price {} stands in a follower's model; only the leader's may hold it",
                    in_quotes(model.column_names[column])));
  };
  const auto require_none_in = [&](const SparseVector& entries) {
    for (const auto& [column, value] : entries) {
      if (value != 0) require_unseen(column);
    }
  };
  for (int i = 0; i < model.milp.row_count(); ++i) {
    if (split.row_periods[i] > 0) require_none_in(model.milp.rows[i].entries);
  }
  for (const ModelFile& file : model.files) require_none_in(file.costs);
  for (const FileProduct& product : model.products) {
    if (product.row < kObjectiveRow) require_none_in({{product.left, 1}, {product.right, 1}});
  }
  std::vector<bool> is_priced(model.files.size() + 1);
  for (const ShadowPrice& price : split.shadow_prices) is_priced[model.file_of_row(price.row)] = true;
  for (int j = 0; j < model.milp.column_count(); ++j) {
    if (split.column_periods[j] != 1 || !model.milp.columns[j].integer || !is_priced[split.column_files[j]])
      continue;
    throw InputError(fmt::format("only an LP has shadow prices, and the follower's column {} is integer",
                                 in_quotes(model.column_names[j])));
  }
}

}  // namespace twostage
