// Connected patterns whose matches may lack some edges. They have the codes of any connected
// pattern. A candidate's discoveries are its own edges, each with the graphs that hold the
// candidate but have that edge in no match; these add up over shards as supports do.
#include "join/asking_join.h"
#include "kinds/inexact.h"
#include "pattern/connected/connected.h"
#include "pattern/connected/step_rule.h"
#include "search/inexact/tolerant_search.h"

namespace oofsg {
namespace {

// Each holder keeps one match, which mostly extends by the next step without a search.
class TolerantJoin : public AskingJoin {
 public:
  TolerantJoin(Walk& walk, u32 most_missing)
      : AskingJoin(walk),
        most_missing_(most_missing),
        search_(alphabet_, tile_, most_missing, walk.pacer()),
        witnesses_(walk.plan.depth + 1) {}

  void load(const Tile& tile) override {
    AskingJoin::load(tile);
    search_.load();
  }

 private:
  struct Witness {
    u32 missing;
    u32 impossible;    // at least so many edges have types that the graph lacks
    bool is_the_only;  // as no other vertex of the graph has one of its labels
  };
  struct Witnesses {
    std::vector<Witness> each;  // per holder
    std::vector<u32> images;    // theirs, one after another
  };
  // The rows that cost as much as a question, where it needs no search and where it may.
  static constexpr u32 kWeightOfALook = 8, kWeightOfASearch = 512;

  void narrow(u32 node, const std::vector<Holding>& parents, std::vector<Holding>& kept) override {
    const Witnesses& before = witnesses_[code_.size() - 1];
    Witnesses& own = witnesses_[code_.size()];
    own.each.clear();
    own.images.clear();
    search_.start(code_);
    never_present_.assign(code_.size(), 0);
    u32 width = walk_.vertices_before(node);
    u64 weight = 0;
    for (size_t at = 0; at < parents.size(); ++at) {
      u32 graph = parents[at].graph;
      Witness witness;
      if (code_.size() == 1) {
        Arcs roots = tile_.with_label(graph, alphabet_.types[code_[0].type].source);
        witness = {0, 0, roots.size() == 1};
        images_.assign(1, roots[0].target);
      } else {
        witness = before.each[at];
        images_.assign(before.images.begin() + at * width,
                       before.images.begin() + (at + 1) * width);
      }
      u32 type = code_.back().type;
      if (!witness.is_the_only && !alphabet_.is_vertex(type) && !search_.has_type(graph, type) &&
          ++witness.impossible > most_missing_)
        continue;
      if (!extends(graph, witness) && (witness.is_the_only || !searches(graph, witness))) continue;
      kept.push_back({graph, true});
      weight += witness.is_the_only ? kWeightOfALook : kWeightOfASearch;
      if (walk_.plan.is_candidate(node)) note_absent_edges(graph, witness);
      if (is_leaf(node)) continue;
      own.each.push_back(witness);
      own.images.insert(own.images.end(), images_.begin(), images_.end());
    }
    if (kept.empty() || !walk_.plan.is_candidate(node)) return;
    walk_.count_apart(node, kept.size(), weight);
    walk_.count_whole(node, kept.size(), kept.front().graph, kept.back().graph);
    for (size_t edge = 0; edge < code_.size(); ++edge) {
      if (never_present_[edge]) walk_.discoverer.see_apart(code_[edge], never_present_[edge], 0);
    }
    walk_.discoverer.end_batch(node);
  }

  bool has(Step edge) const {
    return tile_.arcs(images_[edge.from]).has({images_[edge.to], edge.type});
  }

  // Whether the parent's match, which is in `images_`, can take the last step.
  bool extends(u32 graph, Witness& witness) {
    Step step = code_.back();
    if (alphabet_.is_vertex(step.type)) return true;
    if (step.to < images_.size()) return (witness.missing += !has(step)) <= most_missing_;
    Arcs labelled = tile_.with_label(graph, alphabet_.types[step.type].target);
    witness.is_the_only = labelled.size() == 0 || (witness.is_the_only && labelled.size() == 1);
    auto takes_one_of = [&](Arcs candidates) {
      for (Arc arc : candidates) {
        if (std::find(images_.begin(), images_.end(), arc.target) != images_.end()) continue;
        images_.push_back(arc.target);
        return true;
      }
      return false;
    };
    return takes_one_of(tile_.arcs(images_[step.from]).of_type(step.type)) ||
           (++witness.missing <= most_missing_ && takes_one_of(labelled));
  }

  bool searches(u32 graph, Witness& witness) {
    if (!search_.finds(graph, kNone)) return false;
    images_ = search_.images;
    witness.missing =
        std::count_if(code_.begin(), code_.end(), [&](Step edge) { return !has(edge); });
    return true;
  }

  void note_absent_edges(u32 graph, Witness witness) {
    for (u32 edge = code_.size(), left = witness.missing; left > 0;) {
      if (has(code_[--edge])) continue;
      --left;
      never_present_[edge] += witness.is_the_only || !search_.has_type(graph, code_[edge].type) ||
                              !search_.finds(graph, edge);
    }
  }

  Natural count_embeddings(u32 graph) override { return search_.count_matches(graph); }
  void list_embeddings(u32 graph, const TakeImages& take) override {
    search_.list_matches(graph, take);
  }

  u32 most_missing_;
  TolerantSearch search_;
  std::vector<Witnesses> witnesses_;  // per depth
  std::vector<u32> images_;
  std::vector<u32> never_present_;  // per edge of the code
};

// Allows no loop, no parallel edge, and no edge that is too rare by itself.
class SimpleSteps : public StepRule {
 public:
  explicit SimpleSteps(const Alphabet& alphabet) : alphabet_(alphabet) {}

  void start(const Code& code, const Outline&) override { code_ = code; }
  bool allows(Step step) const override {
    return kind_of(alphabet_).may_have(alphabet_.types[step.type]);
  }
  bool admits(Step step) const override {
    return step.from != step.to && std::none_of(code_.begin(), code_.end(), [=](Step edge) {
             return std::minmax(edge.from, edge.to) == std::minmax(step.from, step.to);
           });
  }

 private:
  const Alphabet& alphabet_;
  Code code_;
};

// The growth of connected patterns, without those that have a seldom seen edge. A match of a
// pattern holds one of each of its parts, so no larger pattern is lost with them.
class TolerantGrowth : public Growth {
 public:
  TolerantGrowth(const Alphabet& alphabet, Rules rules, u64 edge_support)
      : inner_(connected_growth(alphabet, rules, std::make_unique<SimpleSteps>(alphabet))),
        edge_support_(edge_support) {}

  void start(const Code& code) override { inner_->start(code); }
  const std::vector<Extension>& candidates(const Patterns& patterns, u32 index, bool heavy,
                                           const SubpatternFilter* filter) override {
    return inner_->candidates(patterns, index, heavy, filter);
  }
  bool explores(Step step) override { return inner_->explores(step); }
  bool inherits() const override { return true; }

  const std::vector<Extension>& children(std::vector<Extension>& frequent) override {
    auto is_doubtful = [&](const Extension& each) {
      return each.role != Role::kDeferred && each.count.whole < edge_support_;
    };
    frequent.erase(std::remove_if(frequent.begin(), frequent.end(), is_doubtful), frequent.end());
    return inner_->children(frequent);
  }

 private:
  std::unique_ptr<Growth> inner_;
  u64 edge_support_;
};

class MissingEdgesKind : public Kind, Counting {
 public:
  MissingEdgesKind(u32 most_missing, u64 edge_support, u64 min_support)
      : Kind(connected_grammar()),
        most_missing_(most_missing),
        edge_support_(edge_support),
        min_support_(min_support) {}

  std::unique_ptr<Growth> growth(const Alphabet& alphabet, Rules rules) const override {
    return std::make_unique<TolerantGrowth>(alphabet, rules, edge_support_);
  }
  bool may_have(const Type& type) const override {
    return type.joins && type.support >= edge_support_ && support(type) >= min_support_;
  }
  using Kind::support;
  u64 support(const Type& type) const override {
    return type.joins && most_missing_ ? type.support_alone : type.support;
  }

  void lay_out(const Shard& shard, Mask mask, Tiles& tiles) const override {
    tile_graphs(shard, mask, ArcOrder::kByType, tiles);
  }
  // Only a run makes such patterns.
  Patterns pattern_in(const Tiles& tiles, Form) const override { return Patterns(tiles.alphabet); }
  const Counting& counting(const Plan&) const override { return *this; }
  std::unique_ptr<Join> join(Walk& walk, u32) const override {
    return std::make_unique<TolerantJoin>(walk, most_missing_);
  }

 private:
  u32 most_missing_;
  u64 edge_support_, min_support_;
};

}  // namespace

std::unique_ptr<Kind> missing_edges_kind(u32 most_missing, u64 edge_support, u64 min_support) {
  return std::make_unique<MissingEdgesKind>(std::min(most_missing, kMaxEdges + 1), edge_support,
                                            min_support);
}

}  // namespace oofsg
