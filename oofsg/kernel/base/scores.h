// Scores a pattern by how strongly containing it goes with an outcome, such as a graph's class. The
// score is Cochran, Mantel and Haenszel's statistic, which compares each graph only with the others
// of its stratum.
//
// The outcome has one or more columns, such as one for each class. A graph has a value in one
// column and 0 in the others, and a pattern gets the score of its best column.
#pragma once

#include "base/holders.h"

namespace oofsg {

class Scorer {
 public:
  struct Graph {
    u32 stratum, column;
    double value;
  };

  // `means` and `spreads` have a row for each stratum, and a cell for each column. A spread is the
  // sum of squared residuals, divided by N(N - 1) for a stratum of N graphs.
  Scorer(std::vector<Graph> graphs, std::vector<double> sizes, std::vector<double> means,
         std::vector<double> spreads);

  struct Scores {
    std::vector<double> signed_scores;  // negative where the holders' values are below the means
    std::vector<u32> columns;
  };
  Scores of(const Holders& holders) const;

  size_t population() const { return graphs_.size(); }

 private:
  std::vector<Graph> graphs_;
  std::vector<double> sizes_, means_, spreads_;
  size_t columns_;
};

}  // namespace oofsg
