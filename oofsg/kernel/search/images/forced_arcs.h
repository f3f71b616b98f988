// Finds the forced steps of a pattern under minimum image support (see pattern/level/forced.h).
//
// A step that extends every embedding leaves the old positions their images. If it adds a vertex,
// it must also give each image of its source a far end of its own. Then the new position has at
// least as many images as that one, in this pattern and in any that grows from it.
#pragma once

#include <unordered_map>
#include <utility>

#include "pattern/tally.h"
#include "search/anchored.h"
#include "search/images/table.h"

namespace oofsg {

template <class Graph>
class ForcedArcs {
 public:
  struct Forced {
    Step step;
    u32 guarantees;
  };

  ForcedArcs(const Network& network, Graph& reader, const Pacer& pacer)
      : guarantees_(network.guarantees),
        network_(reader),
        search_(network.alphabet, reader, pacer) {}

  // Sorted by step. `table` holds at least the images. It may miss some steps, to save time.
  const std::vector<Forced>& of(const Adjacency& pattern, const ImageTable& table) {
    pattern_ = &pattern;
    table_ = &table;
    forced_.clear();
    open_.clear();
    u32 anchor = std::min_element(table.sizes.begin(), table.sizes.end()) - table.sizes.begin();
    search_.prepare(pattern, anchor, [&](u32 position, Arc) { return ~table.sizes[position]; });
    search_.checks_types = false;
    u64 tries = kTriesInAnyPattern + kTriesPerImage * u64{table.sizes[anchor]} * pattern.size();
    bool is_first = true;
    auto take = [&] {
      if (std::exchange(is_first, false)) propose();
      tries -= std::min<u64>(tries, open_.size());
      keep_extending();
      return open_.empty();
    };
    auto allowed = [&](u32 position, u32 vertex) { return table.has(position, vertex); };
    bool has_met_all = table.for_each(anchor, [&](u32 vertex) {
      return search_.from(
                 vertex, tries, allowed, [](u32) { return true; }, take) == Embedding::kRefuted;
    });
    if (has_met_all) forced_.insert(forced_.end(), open_.begin(), open_.end());
    std::sort(forced_.begin(), forced_.end(),
              [](Forced a, Forced b) { return a.step.bits() < b.step.bits(); });
    return forced_;
  }

 private:
  // Enough for the symmetries of a molecule, and about what a few candidates cost to count.
  static constexpr u64 kTriesInAnyPattern = 20'000, kTriesPerImage = 32;
  static constexpr size_t kMostClaims = 50'000;  // They take 2 MB.
  static constexpr size_t kMostProposed = 256;   // A hub has thousands of steps.

  u32 position_of(u32 vertex) const {
    const std::vector<u32>& images = search_.images;
    return std::find(images.begin(), images.end(), vertex) - images.begin();
  }

  // The steps of the first embedding. Those that the table settles need no other embedding.
  void propose() {
    u32 size = pattern_->size();
    for (u32 position = 0; position < size; ++position) {
      u32 last_type = kNone;
      for (ArcRange arcs = network_.all(search_.images[position]);
           arcs.size() && open_.size() + forced_.size() < kMostProposed; ++arcs.first) {
        Arc arc = network_.arcs[arcs.first];
        u32 other = position_of(arc.target);
        if (other < position || (*pattern_)[position].has({other, arc.type})) continue;
        Step step(position, other, arc.type);
        if (other < size) {
          open_.push_back({step, kEveryGuarantee});
        } else if (guarantees_[arcs.first] && std::exchange(last_type, arc.type) != arc.type) {
          Forced proposed{step, guarantees_[arcs.first]};
          (holds_in_table(proposed) ? forced_ : open_).push_back(proposed);
        }
      }
    }
    claims_.clear();
  }

  // Whether each image has more such arcs than the pattern can use. If the step has a unique end
  // here, the pattern lacks that label, and so uses none.
  bool holds_in_table(Forced forced) {
    Step step = forced.step;
    u32 used = (*pattern_)[step.from].of_type(step.type).size();
    if (!claims_.empty()) claims_.clear();
    return table_->for_each(step.from, [&](u32 vertex) {
      u32 found = 0;
      for (ArcRange arcs = network_.of_type(vertex, step.type); arcs.size() && found <= used;
           ++arcs.first) {
        found += !(forced.guarantees & ~guarantees_[arcs.first]) && claim(step, vertex, arcs.first);
      }
      return found > used;
    });
  }

  void keep_extending() {
    auto fails = [&](Forced& forced) { return !extends(forced); };
    open_.erase(std::remove_if(open_.begin(), open_.end(), fails), open_.end());
  }

  // It takes from the step the guarantees that this embedding does not give.
  bool extends(Forced& forced) {
    Step step = forced.step;
    u32 vertex = search_.images[step.from], size = pattern_->size();
    if (step.to < size) return network_.has(vertex, {search_.images[step.to], step.type});
    for (ArcRange arcs = network_.of_type(vertex, step.type); arcs.size(); ++arcs.first) {
      u32 given = forced.guarantees & guarantees_[arcs.first];
      if (given && position_of(network_.arcs[arcs.first].target) == size &&
          claim(step, vertex, arcs.first)) {
        forced.guarantees = given;
        return true;
      }
    }
    return false;
  }

  // Whether, for this step, the arc's far end can belong to this vertex alone.
  bool claim(Step step, u32 vertex, u64 arc) {
    u32 end = network_.arcs[arc].target;
    if (network_.of_type(end, network_.whole.alphabet.types[step.type].reverse).size() == 1)
      return true;
    if (claims_.size() >= kMostClaims) return false;
    // Two steps that share a key can only refuse each other a vertex that they could have had.
    u64 key = u64{end} << 32 | u32(mix(step.bits()));
    return claims_.try_emplace(key, vertex).first->second == vertex;
  }

  const std::vector<u8>& guarantees_;
  Graph& network_;
  AnchoredSearch<Graph> search_;
  const Adjacency* pattern_ = nullptr;
  const ImageTable* table_ = nullptr;
  std::vector<Forced> forced_, open_;  // settled, and holding in the embeddings so far
  std::unordered_map<u64, u32> claims_;
};

}  // namespace oofsg
