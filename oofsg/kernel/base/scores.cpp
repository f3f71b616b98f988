#include "base/scores.h"

#include <algorithm>
#include <cmath>

namespace oofsg {

Scorer::Scorer(std::vector<Graph> graphs, std::vector<double> sizes, std::vector<double> means,
               std::vector<double> spreads)
    : graphs_(std::move(graphs)),
      sizes_(std::move(sizes)),
      means_(std::move(means)),
      spreads_(std::move(spreads)),
      columns_(sizes_.empty() ? 0 : means_.size() / sizes_.size()) {
  require(columns_ && means_.size() == sizes_.size() * columns_ && spreads_.size() == means_.size(),
          "the tables do not fit the strata");
  for (const Graph& graph : graphs_) {
    require(graph.stratum < sizes_.size() && graph.column < columns_, "a graph fits no table");
  }
}

Scorer::Scores Scorer::of(const Holders& holders) const {
  // Columns whose scores differ only by rounding are equal, and then the first wins.
  constexpr double kClearlyMore = 1 + 1e-11;
  Scores scores{std::vector<double>(holders.size()), std::vector<u32>(holders.size())};
  std::vector<u32> counts(sizes_.size()), met(sizes_.size() + 1);
  std::vector<double> totals(columns_), variances(columns_);
  for (size_t pattern = 0; pattern < holders.size(); ++pattern) {
    std::fill(totals.begin(), totals.end(), 0);
    std::fill(variances.begin(), variances.end(), 0);
    size_t strata = 0;
    for (u32 number : holders[pattern]) {
      const Graph& graph = graphs_[number];
      totals[graph.column] += graph.value;
      met[strata] = graph.stratum;
      strata += !counts[graph.stratum]++;
    }
    for (size_t at = 0; at < strata; ++at) {
      double held = counts[met[at]], pairs = held * (sizes_[met[at]] - held);
      counts[met[at]] = 0;
      for (size_t column = 0, cell = met[at] * columns_; column < columns_; ++column, ++cell) {
        totals[column] -= held * means_[cell];
        variances[column] += pairs * spreads_[cell];
      }
    }
    double best = 0;
    for (u32 column = 0; column < columns_; ++column) {
      if (variances[column] <= 0) continue;
      double score = totals[column] * totals[column] / variances[column];
      if (score <= best * kClearlyMore) continue;
      best = score;
      scores.signed_scores[pattern] = std::copysign(score, totals[column]);
      scores.columns[pattern] = column;
    }
  }
  return scores;
}

}  // namespace oofsg
