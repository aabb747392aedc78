#pragma once

#include "model/value_table.h"

namespace twostage {

/// rhs,value,reaction,lower,upper. Infinities are inf and -inf; an unknown value is an empty field.
std::string value_csv(const ValueTable& table);
/// The same in aligned columns.
std::string value_text(const ValueTable& table);
std::string value_json(const ValueTable& table);
/// `no_point` is the infinity that stands for an infeasible second stage.
std::string value_svg(const ValueTable& table, double no_point);

}  // namespace twostage
