// A *stock* is a column on which a later period depends. Its *fan* shows how it is spread, period by period.
#pragma once

#include "io/plots/svg_chart.h"
#include "io/results/report.h"

namespace twostage::svg {

/// For a tree or a simulated policy, and otherwise none. Of many stocks, the first few.
std::vector<Chart> stock_fans(const Report& report);

}  // namespace twostage::svg
