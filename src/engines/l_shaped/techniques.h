#pragma once

#include <string_view>

namespace twostage::l_shaped {

inline constexpr std::string_view kLevelMethod = "level-method";
inline constexpr std::string_view kBunching = "bunching";
inline constexpr std::string_view kAggregation = "aggregation";
inline constexpr std::string_view kPartialPasses = "partial-passes";

}  // namespace twostage::l_shaped
