#include "fuzz.h"
#include "io/results/read_solution.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace twostage;
  return fuzz::feed(data, size, "input.sol", [](const TextFile& file) {
    static const Problem kBilevel = read_problem({TWOSTAGE_INSTANCES "/moore_bard.mps"});
    static const Problem kStochastic = read_problem({TWOSTAGE_INSTANCES "/farmer.cor"});
    parse_solution(file, file.text.find("wheat") == std::string::npos ? kBilevel : kStochastic);
  });
}
