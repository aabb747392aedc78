// The ways to search the first stage of a robust problem, which is in its natural units.
#pragma once

#include "solve/own_class.h"
#include "solve/robust/form.h"

namespace twostage::robust {

struct Search : OwnRun {
  const Form& form;
};

/// Column-and-constraint generation (Zeng and Zhao 2013), for any problem.
Result generate_points(const Search& search);

/// Whether the second stage is an LP with fixed costs, and the first stage is integer and bounded.
bool admits_cut_tree(const Form& form);
/// One tree over the first stage, with Benders cuts from bad points. Nothing where its LPs fail.
std::optional<Result> search_cut_tree(const Search& search);

/// Whether the set is continuous and sets only costs, and the first stage is integer and bounded.
bool admits_price_tree(const Form& form);
/// Branch and price over the convex hull of both stages.
Result search_price_tree(const Search& search);

/// Whether there is no second stage, and the set is continuous.
bool admits_counterpart(const Form& form);
/// One MILP with the same optimum, in which each worst case is replaced by its dual. The first stage's
/// columns come first.
Problem robust_counterpart(const Problem& problem, const Form& form);

}  // namespace twostage::robust
