// Branch and cut over the first stage and the waivers alone, with mixing inequalities and no big M.
#pragma once

#include <functional>

#include "model/chance_constraints.h"
#include "model/technique.h"
#include "solve/own_replicas.h"

namespace twostage::chance {

/// Only sides are random, and any second stage is an LP that costs nothing, under one group.
Obstacle mixing_obstacle(const Problem& problem);

/// Gets a decision, with the waivers that it needs. Returns the value from which on a bound ends the search,
/// or nothing if it rejects the decision.
using Offer =
    std::function<std::optional<double>(const std::vector<double>& decision, const Waivers& waivers)>;

SearchResult search_by_mixing(const OwnRun& run, const OwnReplicas& replicas, const Offer& offer);

}  // namespace twostage::chance
