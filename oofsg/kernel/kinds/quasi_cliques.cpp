// Multisets of labels that are those of a quasi-clique. A part of a quasi-clique need not be one,
// so a graph holds a code as a beginning if it has a quasi-clique, up to the largest size, whose
// labels in rising order begin so.
#include "join/asking_join.h"
#include "kinds/inexact.h"
#include "kinds/marked.h"
#include "search/inexact/quasi_clique_search.h"

namespace oofsg {
namespace {

class QuasiCliqueJoin : public AskingJoin {
 public:
  QuasiCliqueJoin(Walk& walk, const std::vector<u32>& least_degrees)
      : AskingJoin(walk), search_(alphabet_, tile_, least_degrees, walk.pacer()) {}

  void load(const Tile& tile) override {
    AskingJoin::load(tile);
    search_.load();
  }

 private:
  // A wildcard's search costs no more than asking whether there is anything for it to find.
  void narrow(u32 node, const std::vector<Holding>& parents, std::vector<Holding>& kept) override {
    search_.start(code_);
    bool is_pattern = walk_.plan.roles[node] == Role::kPattern, is_matched = walk_.sink();
    u32 label = alphabet_.types[code_.back().type].source;
    for (Holding parent : parents) {
      if (tile_.with_label(parent.graph, label).size() == 0) continue;
      bool is_whole = is_pattern && is_matched && search_.finds_whole(parent.graph);
      if (is_whole || (is_pattern && !is_matched) ||
          (!is_leaf(node) && search_.finds_larger(parent.graph)))
        kept.push_back({parent.graph, is_whole});
    }
  }

  void find_steps(Step wildcard, const std::vector<Holding>& holders) override {
    for (Holding holder : holders) {
      u32 whole = search_.find_next_labels(holder.graph, labels_);
      for (u32 at = 0; at < labels_.size(); ++at) {
        Step step(wildcard.from, wildcard.to, mark_of(labels_[at], alphabet_));
        walk_.discoverer.see(step, tile_.tile->first_graph + holder.graph, 0, at < whole);
      }
    }
  }

  Natural count_embeddings(u32 graph) override {
    u64 sets = 0;
    search_.list(graph, [&](const std::vector<u32>&) { ++sets; });
    Natural count{{u32(sets), u32(sets >> 32)}};
    for (u32 at = 1, equal = 1; at < code_.size(); ++at)
      count.multiply(equal = code_[at].type == code_[at - 1].type ? equal + 1 : 1);
    return count;
  }

  void list_embeddings(u32 graph, const TakeImages& take) override {
    search_.list(graph, [&](std::vector<u32> images) {
      std::sort(images.begin(), images.end(), [&](u32 a, u32 b) {
        return std::pair(tile_.labels[a], a) < std::pair(tile_.labels[b], b);
      });
      do take(images);
      while (next_arrangement(images));
    });
  }

  // Goes through the orders of the vertices within each label, as an odometer does.
  bool next_arrangement(std::vector<u32>& images) const {
    for (auto first = images.begin(), last = first; first != images.end(); first = last) {
      while (last != images.end() && tile_.labels[*last] == tile_.labels[*first]) ++last;
      if (std::next_permutation(first, last)) return true;
    }
    return false;
  }

  QuasiCliqueSearch search_;
  std::vector<u32> labels_;
};

class QuasiCliqueKind : public MarkedKind {
 public:
  explicit QuasiCliqueKind(std::vector<u32> least_degrees)
      : MarkedKind(multiset_grammar()), least_degrees_(std::move(least_degrees)) {}

  std::unique_ptr<Join> join(Walk& walk, u32) const override {
    return std::make_unique<QuasiCliqueJoin>(walk, least_degrees_);
  }

 private:
  std::vector<u32> least_degrees_;
};

}  // namespace

std::unique_ptr<Kind> quasi_clique_kind(std::vector<u32> least_degrees) {
  require(!least_degrees.empty() && std::is_sorted(least_degrees.begin(), least_degrees.end()),
          "larger quasi-cliques need no fewer neighbours");
  for (u64 size = 2; size < least_degrees.size(); ++size) {
    require(least_degrees[size] < size && 2 * u64{least_degrees[size]} >= size - 1,
            "a quasi-clique's vertices touch from half to all of the others");
  }
  return std::make_unique<QuasiCliqueKind>(std::move(least_degrees));
}

}  // namespace oofsg
