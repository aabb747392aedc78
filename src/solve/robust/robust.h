#pragma once

#include "solve/own_class.h"

namespace twostage::robust {

/// Problems with an uncertainty set. Evaluating and verifying search the whole set. There is an equivalent
/// MILP only without a second stage, and for a continuous set.
extern const OwnClass kClass;

}  // namespace twostage::robust
