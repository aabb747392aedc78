// Bundles. With fixed recourse and costs, a scenario's LP is convex in its sides, bounds and technology, so
//
//     Σ p_s LP_s(x) ≥ (Σ p_s) · LP of the mean scenario (x)        for any set of scenarios (Jensen).
//
// A problem whose scenarios are such means bounds the original from below, under the worst case and CVaR too,
// and it is close where like scenarios share a bundle. Source: Song and Luedtke (2015).
#pragma once

#include "model/problem.h"
#include "model/structure.h"

namespace twostage::benders {

bool can_bundle(const Problem& problem, const Structure& structure);

/// `count` bundles of about equal size, each of scenarios whose `keys` are next to each other. With
/// no keys, the scenarios' own order counts.
Problem bundled(const Problem& problem, int count, std::span<const double> keys = {});

}  // namespace twostage::benders
