#include "io/plots/svg_chart.h"
#include "io/results/value_writers.h"

namespace twostage {
namespace svg {
namespace {

/// One column of the table, and the flag that tells where it jumps.
struct Curve {
  double ValuePoint::*height;
  bool ValuePoint::*jumps = &ValuePoint::value_jumps;
};

/// The stretches over which the curve is finite and has no jump.
std::vector<Piece> stretches(const ValueTable& table, Curve curve) {
  std::vector<Piece> pieces;
  bool open = false;
  for (const ValuePoint& point : table.points) {
    const bool finite = std::isfinite(point.*curve.height);
    if (finite && (!open || point.*curve.jumps)) pieces.emplace_back();
    if (finite) pieces.back().push_back({point.argument, point.*curve.height});
    open = finite;
  }
  return pieces;
}

/// An upright line for each jump, halfway between the points on either side.
void add_jumps(const ValueTable& table, Curve curve, std::vector<Piece>& pieces) {
  for (int k = 1; k < std::ssize(table.points); ++k) {
    const ValuePoint& before = table.points[k - 1];
    const ValuePoint& after = table.points[k];
    if (!(after.*curve.jumps) || !std::isfinite(before.*curve.height + after.*curve.height)) continue;
    const double middle = (before.argument + after.argument) / 2;
    pieces.push_back({{middle, before.*curve.height}, {middle, after.*curve.height}});
  }
}

/// The stretches whose points pass `test`, each reaching halfway to its neighbours.
template <typename Test>
std::vector<Piece> bands(const ValueTable& table, Test test) {
  const auto& points = table.points;
  const int last = static_cast<int>(points.size()) - 1;
  const auto halfway = [&](int k, int other) {
    return Point{(points[k].argument + points[std::clamp(other, 0, last)].argument) / 2, 0};
  };
  std::vector<Piece> pieces;
  for (int k = 0; k <= last; ++k) {
    if (!test(points[k])) continue;
    if (k == 0 || !test(points[k - 1])) pieces.push_back({halfway(k, k - 1), {}});
    pieces.back().back() = halfway(k, k + 1);
  }
  return pieces;
}

std::vector<Piece> solved_points(const ValueTable& table) {
  std::vector<Piece> pieces;
  for (const ValuePoint& point : table.points) {
    const auto here = [&](double argument) { return std::abs(argument - point.argument) <= slack(argument); };
    if (std::isfinite(point.value) && std::any_of(table.solved_at.begin(), table.solved_at.end(), here)) {
      pieces.push_back({{point.argument, point.value}});
    }
  }
  return pieces;
}

bool reaction_differs(const ValuePoint& point) {
  return point.reaction != point.value && !(std::abs(point.reaction - point.value) <= slack(point.value)) &&
         !std::isnan(point.reaction);
}

Chart value_chart(const ValueTable& table, double no_point) {
  const Curve value{&ValuePoint::value};
  const Curve reaction{&ValuePoint::reaction, &ValuePoint::reaction_jumps};
  const bool two_objectives = std::any_of(table.points.begin(), table.points.end(), reaction_differs);
  const std::string reaction_name = table.over_column ? "risk function" : "reaction function";
  const auto barred = [&](const ValuePoint& point) {
    return std::isfinite(point.value) && std::isinf(point.reaction);
  };
  Series jumps{"jump", Mark::Dotted, kGrey};
  add_jumps(table, value, jumps.pieces);
  if (two_objectives) add_jumps(table, reaction, jumps.pieces);
  return {"The second stage as " + table.name + " varies",
          (table.over_column ? "first-stage column " : "right-hand side of row ") + table.name,
          "second-stage objective",
          {{"infeasible", Mark::Bands, kGrey,
            bands(table, [&](const ValuePoint& point) { return point.value == no_point; })},
           {"unbounded", Mark::Bands, kBlue,
            bands(table, [&](const ValuePoint& point) { return point.value == -no_point; })},
           {"no finite reaction", Mark::Bands, kGreen, bands(table, barred)},
           jumps,
           {"lower approximation", Mark::Wide, kSky, stretches(table, {&ValuePoint::lower}), true},
           {table.over_column && !two_objectives ? reaction_name : "value function", Mark::Line, kBlack,
            stretches(table, value)},
           {reaction_name, Mark::Line, kGreen,
            two_objectives ? stretches(table, reaction) : std::vector<Piece>{}},
           {"upper approximation", Mark::Dashes, kRed, stretches(table, {&ValuePoint::upper}), true},
           {"solved here", Mark::Rings, kBlack, solved_points(table)}}};
}

}  // namespace
}  // namespace svg

std::string value_svg(const ValueTable& table, double no_point) {
  return svg::draw({svg::value_chart(table, no_point)});
}

}  // namespace twostage
