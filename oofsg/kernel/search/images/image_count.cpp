#include "search/images/image_count.h"

#include <map>
#include <utility>

#include "pattern/level/forced.h"
#include "search/images/forced_arcs.h"
#include "search/images/image_finder.h"
#include "search/images/spare_arcs.h"

namespace oofsg {
namespace {

constexpr size_t kImageFrameBytes = 1 << 18;  // as for instances

// What a count that paused has left.
struct ImageRemainder {
  std::vector<u32> patterns;  // nodes; the first is under way
  u32 candidate = 0;          // its candidates before this node are done
  u32 whole = 0;              // 1 once that one is being counted as a whole
  u32 support = kNone;        // the least count of that one's positions so far
  std::vector<u32> begun{};   // those positions; the last is under way
  ImageCursor cursor{};

  void load(std::string_view data) {
    Reader in(data);
    patterns = in.array<u32>();
    begun = in.array<u32>();
    cursor.path = in.array<Decision>();
    for (u32* number : {&candidate, &whole, &support, &cursor.vertex, &cursor.count})
      *number = in.value<u32>();
  }

  std::string save() const {
    Writer out;
    out.array(patterns);
    out.array(begun);
    out.array(cursor.path);
    for (u32 number : {candidate, whole, support, cursor.vertex, cursor.count}) out.value(number);
    return std::move(out.data);
  }
};

template <class Graph>
class ImageCounter {
 public:
  ImageCounter(const Network& network, Graph& reader, const Plan& plan, const ImageWork& work,
               Pacer& pacer)
      : plan_(plan),
        work_(work),
        whole_(work.range.last - work.range.first == network.vertices),
        least_(whole_ ? std::max<u32>(work.threshold, 1) : 0),
        finder_(plan.alphabet, reader, work.range, whole_, pacer, work.backtracks),
        network_(reader),
        forced_(network, reader, pacer),
        tally_(plan.size()),
        writes_(work.write) {}

  ImageCounts run() {
    u32 under_way = list_patterns();
    try {
      for (std::string frame; work_.read && work_.read(frame);) read(frame, under_way);
      if (under_way != kNone) count_unstored(under_way);
      while (!waiting_.empty()) count_unstored(waiting_.begin()->second);
    } catch (const Paused&) {
      for (auto [key, node] : waiting_) left_.patterns.push_back(node);
    }
    flush();
    std::sort(tally_.discoveries.begin(), tally_.discoveries.end());
    return {std::move(tally_), u32(left_.patterns.size()), left_.save()};
  }

 private:
  using Key = std::pair<u32, u64>;  // a pattern's parent and last step

  Key key_of(u32 node) const {
    u32 parent = plan_.tree.up[node];
    return {parent == kNone ? kNone : plan_.indexes[parent], plan_.tree.nodes[node].step.bits()};
  }

  // Returns the one that is under way, if the count has paused.
  u32 list_patterns() {
    if (!work_.remainder.empty()) left_.load(work_.remainder);
    for (u32 node = 0; work_.remainder.empty() && node < plan_.size(); ++node) {
      if (plan_.roles[node] == Role::kPattern) left_.patterns.push_back(node);
    }
    for (u32 node : left_.patterns) {
      require(node < plan_.size() && plan_.roles[node] == Role::kPattern &&
                  plan_.tree.nodes[node].step.type < plan_.alphabet.edge_types(),
              "a count names a pattern that does not exist");
      waiting_[key_of(node)] = node;
    }
    u32 under_way = work_.remainder.empty() || waiting_.empty() ? kNone : left_.patterns[0];
    left_.patterns.clear();
    return under_way;
  }

  // The pattern that is under way must come first, since `left_` holds its place.
  void read(std::string_view frame, u32& under_way) {
    for (Reader in(frame); !in.done();) {
      u32 parent = in.value<u32>();
      auto found = waiting_.find({parent, in.value<Step>().bits()});
      std::string_view table = in.text();
      if (found == waiting_.end()) continue;
      u32 node = found->second;
      if (under_way != kNone && under_way != node) count_unstored(under_way);
      under_way = kNone;
      finder_.table.load(parent_ = table, plan_.tree.vertices[node]);
      count_after(node);
    }
  }

  void count_unstored(u32 node) {
    plan_.tree.spell(node, code_);
    finder_.start(code_);
    parent_.clear();
    for (u32 position = 0; position < finder_.table.sizes.size(); ++position)
      finder_.table.save(position, parent_);
    count_after(node);
  }

  void count_after(u32 node) {
    waiting_.erase(key_of(node));
    left_.patterns.assign(1, node);
    plan_.tree.spell(node, code_);
    list_hopeful(node);
    if (whole_ && left_.candidate == 0 && !network_.whole.guarantees.empty()) report_forced(node);
    for (u32 child : hopeful_) {
      if (left_.candidate != child) left_ = {std::move(left_.patterns), child};
      code_.push_back(plan_.tree.nodes[child].step);
      if (child != hopeful_[0]) finder_.table.load(parent_, plan_.tree.vertices[node]);
      if (finder_.extend(code_, least_)) count_readings(node, child);
      code_.pop_back();
    }
    left_ = {};
  }

  // The candidates that are left, and that a look at the pattern's table does not rule out.
  void list_hopeful(u32 node) {
    hopeful_.clear();
    for (u32 child = node + 1; child < plan_.tree.end[node]; child = plan_.tree.end[child]) {
      require(plan_.roles[child] != Role::kWildcard, "images cannot be counted for a wildcard");
      if (plan_.is_candidate(child) && child >= left_.candidate) hopeful_.push_back(child);
    }
    pattern_.load(code_, plan_.alphabet);
    auto step = [&](size_t at) { return plan_.tree.nodes[hopeful_[at]].step; };
    size_t kept = 0;
    for (size_t first = 0, last = 0; first < hopeful_.size();) {
      u32 from = step(first).from;
      for (types_.clear(); last < hopeful_.size() && step(last).from == from; ++last)
        types_.push_back(step(last).type);
      std::sort(types_.begin(), types_.end());
      types_.erase(std::unique(types_.begin(), types_.end()), types_.end());
      bool bounds = least_ > 0 && last - first > 1;
      if (bounds) spare_arcs_.count(network_, finder_.table, from, pattern_[from], types_);
      for (; first < last; ++first) {
        if (!bounds || spare_arcs_.bound(step(first).type) >= least_)
          hopeful_[kept++] = hopeful_[first];
      }
    }
    hopeful_.resize(kept);
  }

  // First as the beginning of larger patterns, and then, if that is something else, as a whole.
  void count_readings(u32 parent, u32 node) {
    if (!left_.whole) {
      if (!count(node, Reading::kBeginning)) return;
      store(parent, node);
    }
    const Kind& kind = kind_of(plan_.alphabet);
    if (!kind.may_report(code_) ||
        kind.conditions(code_, Reading::kWhole) == kind.conditions(code_, Reading::kBeginning))
      return;
    left_.whole = 1;
    count(node, Reading::kWhole);
  }

  bool count(u32 node, Reading reading) {
    finder_.share_sets(reading);
    bool frequent = count_positions(node);
    left_.support = kNone;
    left_.begun.clear();
    left_.cursor = {};
    return frequent;
  }

  // Positions with few images go first: the others need only be shown to have as many.
  bool count_positions(u32 node) {
    bool resumed = !left_.begun.empty();
    for (; resumed || begin_next_position(); resumed = false) {
      u32 position = left_.begun.back();
      require(position < finder_.sets.size(), "a count lost its place");
      u32 images = finder_.count(position, least_, whole_ ? left_.support : kNone, left_.cursor);
      tally_.instances += left_.cursor.count;
      left_.cursor = {};
      left_.support = std::min(left_.support, images);
      if (images < least_) return false;
      if (!whole_) report(node, position, images);
    }
    if (whole_) report(node, 0, left_.support);
    if (left_.whole) return true;
    for (u32 set : finder_.sets) tally_.counts[node].rows += finder_.table.sizes[set];
    return true;
  }

  bool begin_next_position() {
    u32 best = kNone;
    const std::vector<u32>& sizes = finder_.table.sizes;
    for (u32 position = 0; position < sizes.size(); ++position) {
      if (finder_.sets[position] != position ||
          std::count(left_.begun.begin(), left_.begun.end(), position))
        continue;
      if (best == kNone || sizes[position] < sizes[best]) best = position;
    }
    if (best != kNone) left_.begun.push_back(best);
    return best != kNone;
  }

  void report(u32 node, u32 position, u32 images) {
    tally_.discoveries.push_back({{left_.whole, position, 0}, node, kNone, images});
  }

  void report_forced(u32 node) {
    const auto& found = forced_.of(pattern_, finder_.table);
    for (auto [step, guarantees] : found)
      tally_.discoveries.push_back({step, node, kNone, 1, guarantees});
    if (!found.empty()) tally_.discoveries.push_back({kEveryGraph, node, kNone, 1, 1});
  }

  void store(u32 parent, u32 node) {
    if (!writes_) return;
    table_.clear();
    for (u32 set : finder_.sets) finder_.table.save(set, table_);
    frame_.value(plan_.indexes[parent]);
    frame_.value(plan_.tree.nodes[node].step);
    frame_.text(table_);
    if (frame_.data.size() >= kImageFrameBytes) flush();
  }

  void flush() {
    if (!frame_.data.empty()) writes_ = work_.write(frame_.data);
    frame_.data.clear();
  }

  const Plan& plan_;
  const ImageWork& work_;
  bool whole_;
  u32 least_;  // images in the range without which a candidate is rare
  ImageFinder<Graph> finder_;
  Graph& network_;
  ForcedArcs<Graph> forced_;
  std::string parent_;  // its table, as it is stored
  SpareArcs spare_arcs_;
  Adjacency pattern_;
  std::vector<u32> hopeful_, types_;
  Tally tally_;
  std::map<Key, u32> waiting_;
  ImageRemainder left_;
  Code code_;
  bool writes_;
  Writer frame_;
  std::string table_;
};

void check_range(const Network& network, VertexRange range) {
  require(range.first <= range.last && range.last <= network.vertices,
          "a range lies outside its network");
}

}  // namespace

ImageCounts count_images(const Network& network, const Plan& plan, const ImageWork& work,
                         Pacer& pacer) {
  require(&network.alphabet == &plan.alphabet, "network and plan belong to different runs");
  check_range(network, work.range);
  if (work.seconds) pacer.allow_pause_after(*work.seconds);
  return with_reader(network, [&](auto& reader) {
    return ImageCounter(network, reader, plan, work, pacer).run();
  });
}

Tally least_images(const Tally& summed) {
  Tally tally(0);
  tally.counts = summed.counts;
  tally.instances = summed.instances;
  std::pair<u32, u32> previous{kNone, 0};
  for (const Discovery& found : summed.discoveries) {
    require(found.node < tally.counts.size(), "a tally names a candidate that does not exist");
    if (found.rows) {
      tally.discoveries.push_back(found);
      continue;
    }
    Count& count = tally.counts[found.node];
    u64& support = found.step.from ? count.whole : count.graphs;
    std::pair<u32, u32> own{found.node, found.step.from};
    support = std::exchange(previous, own) == own ? std::min(support, found.graphs) : found.graphs;
  }
  return tally;
}

std::vector<std::vector<u32>> list_images(const Network& network, const Code& code,
                                          VertexRange range, Pacer& pacer) {
  check_range(network, range);
  return with_reader(network, [&](auto& reader) {
    ImageFinder finder(network.alphabet, reader, range, false, pacer, true);
    finder.start(code);
    finder.share_sets(Reading::kWhole);
    std::vector<std::vector<u32>> images;
    for (u32 set : finder.sets) {
      ImageCursor cursor;
      if (set == images.size()) finder.count(set, 0, kNone, cursor);
      auto& own = images.emplace_back();
      finder.table.for_each(set, [&](u32 vertex) { return own.push_back(vertex), true; });
    }
    return images;
  });
}

std::vector<u32> list_embeddings(const Network& network, const Code& code, VertexRange range,
                                 u64 skip, u64 most, u64 most_each, Pacer& pacer) {
  check_range(network, range);
  return with_reader(network, [&](auto& reader) {
    Adjacency pattern;
    pattern.load(code, network.alphabet);
    ImageSearch search(network.alphabet, reader, pacer, true);
    search.load(code, pattern, kind_of(network.alphabet).conditions(code, Reading::kWhole));
    search.prepare(0);
    std::vector<u32> found;
    std::vector<Decision> path;
    for (u32 vertex = range.first; vertex < range.last && most > 0; ++vertex, skip = 0) {
      pacer.check();
      path.clear();
      if (!search.find(vertex, path)) continue;
      u64 seen = 0;
      auto take = [&] {
        if (seen++ < skip) return false;
        found.insert(found.end(), search.images().begin(), search.images().end());
        return --most == 0 || seen >= most_each;
      };
      most_each == 1 ? void(take()) : search.list(vertex, take);
    }
    return found;
  });
}

}  // namespace oofsg
