#include "base/shuffles.h"

#include <algorithm>
#include <array>

#include "base/random.h"

namespace oofsg {
namespace {

constexpr size_t kShuffleWords = kShufflesInAGroup / 64, kShuffleBytes = kShufflesInAGroup / 8;

// Fisher's two-sided p-value for each number of hits that a pattern of one support can have.
class FisherColumn {
 public:
  void fill(u32 support, u32 members, u32 population) {
    // No shuffle will meet a table that is so much rarer than the likeliest.
    constexpr double kNegligible = 1e-40, kTie = 1 + 1e-9;
    u32 others = population - members, low = support > others ? support - others : 0;
    u32 high = std::min(support, members);
    u32 mode =
        std::clamp<u64>((support + u64{1}) * (members + u64{1}) / (population + u64{2}), low, high);
    auto rise = [&](double hits) {
      return (members - hits) * (support - hits) / ((hits + 1) * (others + hits + 1 - support));
    };
    chances_.assign(1, 1);
    for (first_ = mode; first_ > low && chances_.back() > kNegligible; --first_) {
      chances_.push_back(chances_.back() / rise(first_ - 1));
    }
    std::reverse(chances_.begin(), chances_.end());
    for (u32 hits = mode; hits < high && chances_.back() > kNegligible; ++hits) {
      chances_.push_back(chances_.back() * rise(hits));
    }

    // Both tails are taken from the outside in, the rarer table first.
    values_.resize(chances_.size());
    double sum = 0;
    for (size_t left = 0, right = chances_.size(); left < right;) {
      double limit = kTie * std::min(chances_[left], chances_[right - 1]);
      size_t left_before = left, right_before = right;
      while (left < right && chances_[left] <= limit) sum += chances_[left++];
      while (left < right && chances_[right - 1] <= limit) sum += chances_[--right];
      std::fill(values_.begin() + left_before, values_.begin() + left, sum);
      std::fill(values_.begin() + right, values_.begin() + right_before, sum);
    }
    for (double& value : values_) value /= sum;
  }

  double operator[](u32 hits) const {
    return hits - first_ < values_.size() ? values_[hits - first_] : 0;
  }

 private:
  u32 first_ = 0;
  std::vector<double> chances_, values_;
};

using ShuffledHits = std::array<u32, kShufflesInAGroup>;

// A word holds sixteen counters of four bits, and later eight of a byte, so that one addition
// counts for many shuffles. Each kind is emptied into the next before it can overflow.
void count_shuffled(ArrayView<u32> graphs, const char* bits, ShuffledHits& hits) {
  constexpr u64 kOnes = 0x1111111111111111, kLowHalves = 0x0F0F0F0F0F0F0F0F;
  hits.fill(0);
  for (size_t at = 0; at < graphs.size;) {
    u64 bytes[8][kShuffleWords] = {};
    for (size_t full = std::min(graphs.size, at + 255); at < full;) {
      u64 halves[4][kShuffleWords] = {};
      for (size_t end = std::min(full, at + 15); at < end; ++at) {
        u64 row[kShuffleWords];
        std::memcpy(row, bits + graphs[at] * kShuffleBytes, sizeof row);
        for (int bit = 0; bit < 4; ++bit) {
          for (size_t word = 0; word < kShuffleWords; ++word) {
            halves[bit][word] += row[word] >> bit & kOnes;
          }
        }
      }
      for (int bit = 0; bit < 4; ++bit) {
        for (size_t word = 0; word < kShuffleWords; ++word) {
          bytes[bit][word] += halves[bit][word] & kLowHalves;
          bytes[bit + 4][word] += halves[bit][word] >> 4 & kLowHalves;
        }
      }
    }
    const u8* counters = reinterpret_cast<const u8*>(bytes);
    for (size_t shuffle = 0; shuffle < kShufflesInAGroup; ++shuffle) {
      hits[shuffle] += counters[shuffle];
    }
  }
}

struct ListToShuffle {
  u32 support;  // among the graphs that have a class
  u64 hash;
  u32 pattern;
};

// By support, so that each column of p-values is made once. Equal lists become neighbours.
std::vector<ListToShuffle> sorted_lists(const Holders& holders, ArrayView<u32> classes) {
  std::vector<ListToShuffle> lists(holders.size());
  for (u32 pattern = 0; pattern < holders.size(); ++pattern) {
    ListToShuffle& list = lists[pattern] = {0, 0, pattern};
    for (u32 graph : holders[pattern]) {
      list.support += classes[graph] != kNone;
      list.hash += mix(graph);
    }
  }
  std::sort(lists.begin(), lists.end(), [](const ListToShuffle& a, const ListToShuffle& b) {
    return std::tie(a.support, a.hash) < std::tie(b.support, b.hash);
  });
  return lists;
}

}  // namespace

std::string shuffled_classes(ArrayView<u32> classes, u32 tested, u64 seed, u64 first, u32 count) {
  require(count <= kShufflesInAGroup, "too many shuffles for one group");
  std::vector<u32> graphs;
  for (u32 graph = 0; graph < classes.size; ++graph) {
    if (classes[graph] != kNone) graphs.push_back(graph);
  }
  // The classes take the places of a random order one after another, and the last needs no draws.
  u32 start = 0, end = 0;
  for (u32 graph : graphs) {
    start += classes[graph] < tested;
    end += classes[graph] <= tested;
  }
  u32 drawn = end == graphs.size() ? start : end;
  std::string bits(classes.size * kShuffleBytes, 0);
  std::vector<u32> order;
  for (u32 shuffle = 0; shuffle < count; ++shuffle) {
    SeededRandom random(seed, first + shuffle);
    order = graphs;
    for (u32 at = 0; at < drawn; ++at) {
      std::swap(order[at], order[at + random.below(order.size() - at)]);
    }
    // This is the bit that `count_shuffled` counts for the shuffle.
    for (u32 at = start; at < end; ++at) {
      bits[order[at] * kShuffleBytes + shuffle % kShuffleBytes] |= 1 << shuffle / kShuffleBytes;
    }
  }
  return bits;
}

std::vector<ShuffledTable> lower_tables(const Holders& holders, ArrayView<u32> classes, u32 tested,
                                        std::string_view bits, ArrayView<double> least) {
  require(bits.size() == classes.size * kShuffleBytes && least.size <= kShufflesInAGroup,
          "the shuffles do not fit the graphs");
  u32 members = std::count(classes.begin(), classes.end(), tested);
  u32 population = classes.size - std::count(classes.begin(), classes.end(), kNone);
  std::vector<double> lowest(least.begin(), least.end());
  std::vector<ShuffledTable> tables(least.size, {kNone, 0, 0});
  FisherColumn p_values;
  ShuffledHits hits;
  ArrayView<u32> last{nullptr, 0};
  u32 support = kNone;
  for (const ListToShuffle& list : sorted_lists(holders, classes)) {
    ArrayView<u32> graphs = holders[list.pattern];
    if (std::equal(graphs.begin(), graphs.end(), last.begin(), last.end())) continue;
    last = graphs;
    require(list.support <= population, "a list names a graph twice");
    if (list.support != support) p_values.fill(support = list.support, members, population);
    count_shuffled(graphs, bits.data(), hits);
    for (u32 shuffle = 0; shuffle < lowest.size(); ++shuffle) {
      if (double p_value = p_values[hits[shuffle]]; p_value < lowest[shuffle]) {
        lowest[shuffle] = p_value;
        tables[shuffle] = {shuffle, hits[shuffle], support};
      }
    }
  }
  auto unchanged = [](const ShuffledTable& table) { return std::get<0>(table) == kNone; };
  tables.erase(std::remove_if(tables.begin(), tables.end(), unchanged), tables.end());
  return tables;
}

}  // namespace oofsg
