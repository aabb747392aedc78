#include "io/bilevel/aux_split.h"

#include <fmt/core.h>

#include "io/text/words.h"
#include "util/error.h"

namespace twostage {
namespace {

/// Adds y + u·x ≤ u for the n pairs of columns that start at `first_item` and `first_block`.
void add_linking_rows(const AuxFile& aux, FileModel& model, int first_item, int first_block) {
  for (int j = 0; j < model.milp.column_count() / 2; ++j) {
    const std::string& name = model.column_names[first_item + j];
    const double upper = model.milp.columns[first_item + j].upper;
    if (std::isinf(upper)) {
      throw InputError(
          aux.path, 0,
          "the column " + in_quotes(name) + " can be interdicted, so it needs a finite upper bound");
    }
    SparseVector entries{{first_item + j, 1}, {first_block + j, upper}};
    if (first_block < first_item) std::swap(entries.front(), entries.back());
    model.add_row("link_" + name, std::move(entries), RowForm::of('L', upper));
  }
}

/// The leader's binary columns and budget row, then the follower's model with its objective reversed.
FileModel with_interdictor(const AuxFile& aux, FileModel follower) {
  const int items = follower.milp.column_count();
  if (std::ssize(aux.interdiction_costs) != items) {
    throw InputError(
        aux.path, 0,
        fmt::format("the model has {} columns, but there are {} IC lines; give one for each column", items,
                    aux.interdiction_costs.size()));
  }
  const double sign = follower.maximise ? 1 : -1;
  FileModel model{.name = follower.name,
                  .constant = sign * follower.constant + 0.0,
                  .objective_name = follower.objective_name,
                  .spare_rows = follower.spare_rows,
                  .rhs_name = follower.rhs_name};
  for (int j = 0; j < items; ++j) {
    model.add_column(follower.column_names.fresh("x_" + follower.column_names[j]), {0, 1, 0, true});
  }
  for (int j = 0; j < items; ++j) {
    follower.milp.columns[j].cost *= sign;
    model.add_column(follower.column_names[j], follower.milp.columns[j]);
  }
  model.add_row(follower.row_names.fresh("budget"), sparse(aux.interdiction_costs),
                RowForm::of('L', aux.interdiction_budget.value_or(0)));
  for (int i = 0; i < follower.milp.row_count(); ++i) {
    Row& row = follower.milp.rows[i];
    for (Entry& entry : row.entries) entry.index += items;
    model.add_row(follower.row_names[i], {}, follower.row_forms[i]);
    model.milp.rows.back() = std::move(row);
  }
  return model;
}

/// The indices of the columns or rows that `mentions` list. Keyed ones are indices if all are numbers.
std::vector<int> resolve(const AuxFile& aux, const std::vector<AuxFile::Mention>& mentions,
                         const Names& names, const char* what) {
  const auto is_index = [](const AuxFile::Mention& mention) {
    return mention.keyed && !std::isnan(parse_number(mention.word));
  };
  const bool by_index = std::all_of(mentions.begin(), mentions.end(), is_index);
  std::vector<int> indices;
  std::vector<bool> listed(names.size());
  for (const AuxFile::Mention& mention : mentions) {
    const auto fail = [&](const std::string& fault) {
      throw InputError(aux.path, mention.line,
                       fmt::format("the {} {} {}", what, in_quotes(mention.word), fault));
    };
    int index = by_index ? Names::kMissing : names.find(mention.word);
    if (index == Names::kMissing) {
      if (!is_index(mention)) fail("is not in the model");
      const double number = parse_number(mention.word);
      if (number < 0 || number >= names.size() || number != std::floor(number)) {
        fail(fmt::format("is not among the model's {} {}s, which count from 0 and leave out the objective",
                         names.size(), what));
      }
      index = static_cast<int>(number);
    }
    if (listed[index]) fail("is listed twice");
    listed[index] = true;
    indices.push_back(index);
  }
  return indices;
}

/// Builds the interdiction model, and returns the index of its first follower column.
int build_interdiction(const AuxFile& aux, FileModel& model) {
  const int items = static_cast<int>(aux.columns.size());
  const bool leader_stated = aux.interdiction_costs.empty();
  if (model.milp.column_count() != (leader_stated ? 2 : 1) * items) {
    throw InputError(
        aux.path, 0,
        fmt::format("with {} follower columns and {}, the model must have {} columns, but it has {}", items,
                    leader_stated ? "IB but no IC lines" : "IC lines", (leader_stated ? 2 : 1) * items,
                    model.milp.column_count()));
  }
  if (!leader_stated) model = with_interdictor(aux, std::move(model));
  const int first_item = leader_stated ? 0 : items;
  add_linking_rows(aux, model, first_item, items - first_item);
  return first_item;
}

/// Where the model has y before x, indices may still count x first.
void align_items(const AuxFile& aux, std::vector<int>& columns, int first_item) {
  const int items = static_cast<int>(columns.size());
  const bool second_half = std::all_of(columns.begin(), columns.end(), [&](int j) { return j >= items; });
  for (int k = 0; k < items; ++k) {
    const AuxFile::Mention& mention = aux.columns[k];
    if (first_item == 0 && second_half && parse_number(mention.word) == columns[k]) columns[k] -= items;
    if (columns[k] >= first_item && columns[k] < first_item + items) continue;
    throw InputError(aux.path, mention.line,
                     fmt::format("the column {} is the leader's; with interdiction, LC runs from {} to {}",
                                 in_quotes(mention.word), items, 2 * items - 1));
  }
}

}  // namespace

Split split_by_aux(const AuxFile& aux, FileModel& model) {
  const int stated_rows = model.milp.row_count() + (aux.interdiction_costs.empty() ? 0 : 1);
  const int first_item = aux.interdiction_budget ? build_interdiction(aux, model) : 0;
  std::vector<int> columns = resolve(aux, aux.columns, model.column_names, "column");
  if (aux.interdiction_budget) align_items(aux, columns, first_item);
  if (!aux.name.empty()) model.name = aux.name;

  Split split(model);
  split.interdiction = aux.interdiction_budget.has_value();
  split.follower_maximises = aux.maximise;
  std::vector<double>& costs = split.follower_cost.emplace(model.milp.columns.size());
  for (std::size_t k = 0; k < columns.size(); ++k) {
    split.column_periods[columns[k]] = 1;
    costs[columns[k]] = aux.costs[k];
  }
  for (const int row : resolve(aux, aux.rows, model.row_names, "row")) split.row_periods[row] = 1;
  std::fill(split.row_periods.begin() + stated_rows, split.row_periods.end(), 1);
  return split;
}

}  // namespace twostage
