// Charts with labelled axes and a legend, as SVG.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace twostage::svg {

/// Colours that stay apart under the common kinds of colour blindness (Okabe and Ito).
inline constexpr const char* kBlack = "#222222";
inline constexpr const char* kBlue = "#0072b2";
inline constexpr const char* kSky = "#56b4e9";
inline constexpr const char* kRed = "#d55e00";
inline constexpr const char* kGreen = "#009e73";
inline constexpr const char* kGrey = "#999999";

struct Point {
  double x = 0;
  double y = 0;
};

/// Finite points that belong together.
using Piece = std::vector<Point>;

enum class Mark {
  Line,    ///< Each piece is joined up, and has a dot at either end.
  Wide,    ///< The same without dots, and wide enough to show from under another.
  Dashes,  ///< The same, thin and dashed.
  Dotted,  ///< The same, dotted.
  Rings,
  // From here on, areas.
  Bars,   ///< Each piece holds the two upper corners of a bar that stands on zero.
  Boxes,  ///< Each piece holds two opposite corners of a shaded rectangle.
  Areas,  ///< Each piece is the outline of a shaded polygon.
  Bands,  ///< Each piece holds the two ends of a stretch of x, shaded over the whole height.
};

struct Series {
  std::string label;
  Mark mark = Mark::Line;
  const char* colour = kBlack;
  std::vector<Piece> pieces;
  /// Whether it may run off the chart, where showing all of it would flatten the others.
  bool secondary = false;
};

struct Chart {
  std::string title;
  std::string x_label;
  std::string y_label;
  std::vector<Series> series;  ///< Drawn in order. One without pieces is left out of the legend too.
  bool x_from_zero = false;
  bool x_counts = false;  ///< Whether only whole numbers are to be marked.
  /// The least and the greatest height to show, where that is not all of them.
  std::optional<std::pair<double, double>> heights;
};

/// One picture of the charts, each below the last.
std::string draw(const std::vector<Chart>& charts);

}  // namespace twostage::svg
