// Induced patterns in any number of pieces. A code gives each new vertex all its edges before the
// next, and one whose newest vertex still lacks edges wherever it occurs is only on the way.
#include <utility>

#include "join/asking_join.h"
#include "kinds/inexact.h"
#include "kinds/marked.h"
#include "search/inexact/pieces_search.h"

namespace oofsg {
namespace {

class PiecesJoin : public AskingJoin {
 public:
  PiecesJoin(Walk& walk, u32 max_edges)
      : AskingJoin(walk),
        max_edges_(max_edges),
        search_(alphabet_, tile_, walk.pacer()),
        order_(alphabet_),
        is_listed_(alphabet_.edge_types() + 1) {}

 private:
  void narrow(u32, const std::vector<Holding>& parents, std::vector<Holding>& kept) override {
    search_.start(code_);
    ask(parents, kept);
  }

  void ask(const std::vector<Holding>& parents, std::vector<Holding>& kept) {
    bool adds = code_.size() > 1 && code_.back().to > code_.end()[-2].to;
    for (auto [graph, is_whole] : parents) {
      if ((adds && !is_whole) || !search_.finds(graph, Reading::kBeginning)) continue;
      kept.push_back({graph, search_.found_whole() || search_.finds(graph, Reading::kWhole)});
    }
  }

  void find_steps(Step wildcard, const std::vector<Holding>& holders) override {
    alphabet_.spelling.build(code_, alphabet_, pattern_);
    Step last = code_.back();
    u32 to = wildcard.to;
    bool adds = to > last.to;
    // A vertex with an edge to an earlier position than the newest has would have come before it.
    auto opening =
        std::find_if(code_.begin(), code_.end(), [&](Step s) { return s.to == last.to; });
    u32 from = adds ? opening->from : last.from;
    for (; from <= last.to && pattern_.edges.size() < max_edges_; ++from) {
      list_types(holders, pattern_.labels[from]);
      for (u32 number : types_) {
        const Type& type = alphabet_.types[number];
        Step step(from, to, number);
        if (type.joins == (from != to) &&
            (adds || (type.target == pattern_.labels[to] && step.bits() > last.bits())))
          count(step, holders);
      }
    }
    if (!adds) return;
    list_types(holders, kNone);
    for (u32 mark : types_) count({to, to, mark}, holders);
  }

  // The frequent types that the holders have at a label, or with kNone the marks of their labels.
  void list_types(const std::vector<Holding>& holders, u32 label) {
    types_.clear();
    auto note = [&](u32 type) {
      if (type != alphabet_.rare_type() && !std::exchange(is_listed_[type], 1))
        types_.push_back(type);
    };
    for (Holding holder : holders) {
      if (label == kNone) {
        for (Arc vertex : tile_.vertices(holder.graph)) note(mark_of(vertex.type, alphabet_));
        continue;
      }
      for (Arc vertex : tile_.with_label(holder.graph, label)) {
        for (Arc arc : tile_.arcs(vertex.target)) note(arc.type);
      }
    }
    for (u32 type : types_) is_listed_[type] = 0;
  }

  void count(Step step, const std::vector<Holding>& holders) {
    // Each piece begins at its least label, and the pieces come in the order of those.
    auto mark = std::find_if(code_.rbegin(), code_.rend(),
                             [&](Step each) { return is_mark(alphabet_.types[each.type]); });
    if (alphabet_.types[step.type].target < alphabet_.types[mark->type].target) return;
    code_.push_back(step);
    search_.start(code_);
    found_.clear();
    if (order_.is_canonical(search_.pattern())) ask(holders, found_);
    code_.pop_back();
    if (found_.empty()) return;
    u32 whole =
        std::count_if(found_.begin(), found_.end(), [](Holding each) { return each.is_whole; });
    walk_.discoverer.see_apart(step, found_.size(), whole);
  }

  Natural count_embeddings(u32 graph) override { return search_.count_embeddings(graph); }
  void list_embeddings(u32 graph, const TakeImages& take) override {
    search_.list_embeddings(graph, take);
  }

  u32 max_edges_;
  PiecesSearch search_;
  PieceOrder order_;
  PatternGraph pattern_;
  std::vector<u32> types_;
  std::vector<u8> is_listed_;  // per type
  std::vector<Holding> found_;
};

class UnconnectedKind : public MarkedKind {
 public:
  explicit UnconnectedKind(u32 max_edges) : MarkedKind(pieces_grammar()), max_edges_(max_edges) {}

  std::unique_ptr<Join> join(Walk& walk, u32) const override {
    return std::make_unique<PiecesJoin>(walk, max_edges_);
  }

 private:
  u32 max_edges_;
};

}  // namespace

std::unique_ptr<Kind> unconnected_kind(u32 max_edges) {
  return std::make_unique<UnconnectedKind>(max_edges);
}

}  // namespace oofsg
