// The parts of the Benders engine that Options::disabled can switch off.
#pragma once

#include <string_view>

namespace twostage::benders {

inline constexpr std::string_view kIntegerCuts = "integer-l-shaped";
inline constexpr std::string_view kLagrangianCuts = "lagrangian";
inline constexpr std::string_view kDualFunctions = "dual-functions";
inline constexpr std::string_view kBundles = "bundles";
inline constexpr std::string_view kRelaxationHeuristic = "scouting";
inline constexpr std::string_view kStabilisation = "stabilisation";
inline constexpr std::string_view kScenarioRows = "scenario-rows";
inline constexpr std::string_view kLightMaster = "light-master";
inline constexpr std::string_view kMasterCuts = "master-cuts";
inline constexpr std::string_view kRoundingCuts = "rounding-cuts";
inline constexpr std::string_view kRoundingHeuristic = "rounding-heuristic";
inline constexpr std::string_view kStepCuts = "step-cuts";
inline constexpr std::string_view kNeighbourhoodSearch = "neighbourhood-search";

}  // namespace twostage::benders
