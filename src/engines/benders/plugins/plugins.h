// The plug-ins of the master's tree. Each has a file in this folder, which opens with what it does and why
// that is valid.
#pragma once

#include "engines/benders/search.h"

namespace twostage::benders {

/// A plug-in that acts at integral points alone, and remembers nothing between them.
class StatelessPlugin final : public Plugin {
 public:
  using Enforce = std::optional<Verdict> (*)(Search& search, Candidate& candidate);

  StatelessPlugin(Search& search, Enforce function) : search_(search), enforce_(function) {}
  std::optional<Verdict> enforce(Candidate& candidate) override { return enforce_(search_, candidate); }

 private:
  Search& search_;
  Enforce enforce_;
};

/// Null where the plug-in's preconditions fail.
using PluginMaker = std::unique_ptr<Plugin> (*)(Search& search);

std::unique_ptr<Plugin> tabulated_parts(Search& search);
std::unique_ptr<Plugin> light_l_shaped_cuts(Search& search);
std::unique_ptr<Plugin> strong_l_shaped_cuts(Search& search);
std::unique_ptr<Plugin> fixed_integer_levels(Search& search);
std::unique_ptr<Plugin> convex_cost(Search& search);
std::unique_ptr<Plugin> hierarchy_bounds(Search& search);
std::unique_ptr<Plugin> scouting(Search& search);
std::unique_ptr<Plugin> region_branching(Search& search);
std::unique_ptr<Plugin> dual_function_refinement(Search& search);
std::unique_ptr<Plugin> exact_cost(Search& search);
std::unique_ptr<Plugin> dual_function_cuts(Search& search);
std::unique_ptr<Plugin> integer_cuts(Search& search);
std::unique_ptr<Plugin> point_branching(Search& search);
std::unique_ptr<Plugin> neighbourhood_search(Search& search);

/// In the order in which they are asked: the cheap ones first.
inline constexpr std::array kPlugins{
    tabulated_parts,
    light_l_shaped_cuts,
    strong_l_shaped_cuts,
    fixed_integer_levels,
    convex_cost,
    hierarchy_bounds,
    scouting,
    region_branching,
    dual_function_refinement,
    exact_cost,
    dual_function_cuts,
    integer_cuts,
    point_branching,
    neighbourhood_search,
};

/// Whether the LP's own values of `linking` are whole, and not just within the tolerance.
bool linking_is_exact(Node& node, std::span<const int> linking);
/// Whether few enough of `linking` are unfixed for point branching to make all parts at once, so that the
/// point never returns.
bool branches_at_once(const Node& node, std::span<const int> linking);

}  // namespace twostage::benders
