#include "io/plots/svg_chart.h"

#include <fmt/core.h>

#include "io/text/output_text.h"
#include "io/text/words.h"
#include "util/tolerances.h"

namespace twostage::svg {
namespace {

// The layout of one chart, in pixels.
constexpr double kWidth = 800;
constexpr double kHeight = 480;
constexpr double kRight = kWidth - 50;
constexpr double kTop = 48;
constexpr double kBottom = kHeight - 122;
constexpr double kLetterWidth = 7.6;
constexpr double kLineHeight = 22;
constexpr double kSampleWidth = 30;
constexpr std::size_t kLongestTitle = 80;

struct Range {
  double low = kInfinity;
  double high = -kInfinity;

  void include(double value) {
    low = std::min(low, value);
    high = std::max(high, value);
  }
  double span() const { return high - low; }
};

/// Maps values to pixels, and has round values as ticks.
class Axis {
 public:
  Axis(Range range, int most_ticks) : range_(range) {
    constexpr double kMargin = 0.04;
    if (range_.low > range_.high) range_ = {0, 1};
    const bool flat = range_.span() <= slack(range_.low) * std::min(1.0, std::abs(range_.low));
    const double margin = flat ? std::max(1.0, kMargin * std::abs(range_.low)) : kMargin * range_.span();
    range_ = {range_.low - margin, range_.high + margin};
    const double least = range_.span() / most_ticks;
    const double power = std::pow(10, std::floor(std::log10(least)));
    const double step = power * (least <= 2 * power ? 2 : least <= 5 * power ? 5 : 10);
    const double first = std::ceil(range_.low / step);
    for (int k = 0; k <= most_ticks && (first + k) * step <= range_.high; ++k)
      ticks_.push_back((first + k) * step);
  }

  void place(double from, double to) { pixels_ = {from, to}; }
  double operator()(double value) const {
    constexpr double kFarthest = 1000;  // renderers drop lines with huge coordinates
    return pixels_.low +
           pixels_.span() * std::clamp((value - range_.low) / range_.span(), -kFarthest, kFarthest);
  }
  const std::vector<double>& ticks() const { return ticks_; }
  double label_width() const {
    std::size_t letters = 0;
    for (const double tick : ticks_) letters = std::max(letters, short_number(tick).size());
    return kLetterWidth * static_cast<double>(letters);
  }

 private:
  Range range_;
  Range pixels_;
  std::vector<double> ticks_;
};

Axis x_axis(const Chart& chart) {
  Range range;
  if (chart.x_from_zero) range.include(0);
  for (const Series& series : chart.series) {
    for (const Piece& piece : series.pieces) {
      for (const Point& point : piece) range.include(point.x);
    }
  }
  const Axis fine(range, 11);
  return fine.label_width() < 7 * kLetterWidth ? fine : Axis(range, 5);
}

Axis y_axis(const Chart& chart) {
  Range main;
  Range all;
  for (const Series& series : chart.series) {
    if (series.mark == Mark::Bands) continue;
    const auto include = [&](double value) {
      all.include(value);
      if (!series.secondary) main.include(value);
    };
    for (const Piece& piece : series.pieces) {
      for (const Point& point : piece) include(point.y);
      if (series.mark == Mark::Bars) include(0);
    }
  }
  const double reach = 2 * main.span();
  if (reach > 0) all = {std::max(all.low, main.low - reach), std::min(all.high, main.high + reach)};
  if (chart.heights)
    all = {std::max(all.low, chart.heights->first), std::min(all.high, chart.heights->second)};
  return {all, 9};
}

std::string text(Point at, std::string_view words, std::string_view attributes) {
  std::size_t shown = std::min(words.size(), kLongestTitle);
  while (shown < words.size() && continues_character(words[shown])) ++shown;
  return fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" {}>{}{}</text>\n", at.x, at.y, attributes,
                     xml_text(words.substr(0, shown)), shown < words.size() ? "…" : "");
}

std::string points_of(const Piece& pixels) {
  std::string points;
  for (const Point& point : pixels) points += fmt::format("{:.1f},{:.1f} ", point.x, point.y);
  return points;
}

std::string polyline(const Piece& pixels, std::string_view colour, std::string_view attributes) {
  return fmt::format("<polyline points=\"{}\" fill=\"none\" stroke=\"{}\" {}/>\n", points_of(pixels), colour,
                     attributes);
}

std::string rectangle(Point corner, Point opposite, std::string_view attributes) {
  return fmt::format("<rect x=\"{:.1f}\" y=\"{:.1f}\" width=\"{:.1f}\" height=\"{:.1f}\" {}/>\n",
                     std::min(corner.x, opposite.x), std::min(corner.y, opposite.y),
                     std::abs(corner.x - opposite.x), std::abs(corner.y - opposite.y), attributes);
}

std::string circle(Point centre, double radius, std::string_view fill, std::string_view stroke) {
  return fmt::format(
      "<circle cx=\"{:.1f}\" cy=\"{:.1f}\" r=\"{}\" fill=\"{}\" stroke=\"{}\" stroke-width=\"1.5\"/>\n",
      centre.x, centre.y, radius, fill, stroke);
}

/// Draws one piece, given in pixels. A bar or a band is given by two opposite corners.
std::string shape(const Series& series, const Piece& pixels) {
  const auto dot = [&](Point centre) { return circle(centre, 2, series.colour, series.colour); };
  switch (series.mark) {
    case Mark::Line:
      return polyline(pixels, series.colour, R"(stroke-width="2")") + dot(pixels.front()) +
             dot(pixels.back());
    case Mark::Wide:
      if (pixels.size() == 1) return circle(pixels.front(), 3, series.colour, series.colour);
      return polyline(pixels, series.colour, R"(stroke-width="6")");
    case Mark::Dashes:
      if (pixels.size() == 1) return dot(pixels.front());
      return polyline(pixels, series.colour, R"(stroke-width="2.5" stroke-dasharray="7 5")");
    case Mark::Dotted:
      return polyline(pixels, series.colour, R"(stroke-width="1.5" stroke-dasharray="2 3")");
    case Mark::Rings:
      return circle(pixels.front(), 6, "none", series.colour);
    case Mark::Bars:
      return rectangle(pixels.front(), pixels.back(),
                       fmt::format(R"(fill="{}" stroke="white")", series.colour));
    case Mark::Areas:
      if (pixels.size() == 2) break;  // as in the legend
      return fmt::format("<polygon points=\"{}\" fill=\"{}\" opacity=\"0.25\"/>\n", points_of(pixels),
                         series.colour);
    case Mark::Boxes:
    case Mark::Bands:
      break;
  }
  return rectangle(pixels.front(), pixels.back(), fmt::format(R"(fill="{}" opacity="0.25")", series.colour));
}

std::string data(const Series& series, const Axis& x, const Axis& y) {
  std::string drawn;
  for (const Piece& piece : series.pieces) {
    Piece pixels;
    for (const Point& point : piece) pixels.push_back({x(point.x), y(point.y)});
    if (series.mark == Mark::Bars) pixels.back().y = y(0);
    if (series.mark == Mark::Bands) pixels = {{pixels.front().x, kTop}, {pixels.back().x, kBottom}};
    drawn += shape(series, pixels);
  }
  return drawn;
}

std::string legend(const Chart& chart, double left) {
  std::string drawn;
  Point at{left, kBottom + 3 * kLineHeight + 4};
  for (const Series& series : chart.series) {
    if (series.pieces.empty()) continue;
    const double width = kSampleWidth + kLetterWidth * static_cast<double>(series.label.size() + 4);
    if (at.x + width > kWidth) at = {left, at.y + kLineHeight};
    const double half = series.mark >= Mark::Bars ? 6 : 0;
    const double indent = series.mark == Mark::Rings ? kSampleWidth / 2 : 0;
    drawn += shape(series, {{at.x + indent, at.y - half}, {at.x + kSampleWidth, at.y + half}});
    drawn += text({at.x + kSampleWidth + 8, at.y + 4}, series.label, "");
    at.x += width;
  }
  return drawn;
}

std::string frame(const Chart& chart, const Axis& x, const Axis& y, double left) {
  constexpr std::string_view kGrid = "#e4e4e4";
  constexpr std::string_view kCentred = R"(text-anchor="middle")";
  std::string drawn = text({kWidth / 2, 28}, chart.title, R"(text-anchor="middle" font-size="15")");
  for (const double tick : x.ticks()) {
    if (chart.x_counts && !is_integral(tick)) continue;
    drawn += polyline({{x(tick), kTop}, {x(tick), kBottom}}, kGrid, "");
    drawn += text({x(tick), kBottom + kLineHeight - 4}, short_number(tick), kCentred);
  }
  for (const double tick : y.ticks()) {
    drawn += polyline({{left, y(tick)}, {kRight, y(tick)}}, kGrid, "");
    drawn += text({left - 8, y(tick) + 4}, short_number(tick), R"(text-anchor="end")");
  }
  drawn += text({(left + kRight) / 2, kBottom + 2 * kLineHeight - 2}, chart.x_label, kCentred);
  drawn += text({-(kTop + kBottom) / 2, kLineHeight}, chart.y_label,
                R"svg(text-anchor="middle" transform="rotate(-90)")svg");
  return drawn + rectangle({left, kTop}, {kRight, kBottom}, R"(fill="none" stroke="#555555")");
}

std::string panel(const Chart& chart, int position) {
  Axis x = x_axis(chart);
  Axis y = y_axis(chart);
  const double left = 2 * kLineHeight + y.label_width();
  x.place(left, kRight);
  y.place(kBottom, kTop);
  std::string plotted;
  for (const Series& series : chart.series) plotted += data(series, x, y);
  return fmt::format(
      "<g transform=\"translate(0 {0})\">\n<clipPath id=\"area{1}\">{2}</clipPath>\n{3}"
      "<g clip-path=\"url(#area{1})\">\n{4}</g>\n{5}</g>\n",
      position * kHeight, position, rectangle({left, kTop}, {kRight, kBottom}, ""), frame(chart, x, y, left),
      plotted, legend(chart, left));
}

}  // namespace

std::string draw(const std::vector<Chart>& charts) {
  const double height = kHeight * static_cast<double>(charts.size());
  std::string drawn = fmt::format(
      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0}\" height=\"{1}\" viewBox=\"0 0 {0} {1}\" "
      "font-family=\"sans-serif\" font-size=\"13\" fill=\"{2}\" stroke-linejoin=\"round\">\n{3}",
      kWidth, height, kBlack, rectangle({0, 0}, {kWidth, height}, R"(fill="white")"));
  for (int k = 0; k < std::ssize(charts); ++k) drawn += panel(charts[k], k);
  return drawn + "</svg>\n";
}

}  // namespace twostage::svg
