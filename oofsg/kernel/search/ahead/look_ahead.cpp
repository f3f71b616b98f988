#include "search/ahead/look_ahead.h"

namespace oofsg::ahead {

LookAhead::LookAhead(const Alphabet& alphabet, RingSizes rings, u32 min_support, Wanted wanted,
                     size_t room)
    : shop_(alphabet, rings), findings_(shop_, wanted), room_(room) {
  require(min_support > 0 && wanted.min_edges > 0, "a pattern has an edge, and is in a graph");
  shop_.min_support = min_support;
}

bool LookAhead::add(std::string_view graphs) {
  constexpr size_t kBranchesAtLeast = 8;
  size_t first = shop_.graphs.size();
  read_small_graphs(graphs, shop_.alphabet, shop_.graphs);
  for (; first < shop_.graphs.size(); ++first) {
    graph_bytes_ += 2 * shop_.graphs[first].bytes() + sizeof(BitSet);
    most_vertices_ = std::max(most_vertices_, shop_.graphs[first].size());
  }
  return bytes() + kBranchesAtLeast * sizeof(Holder) * shop_.graphs.size() <= room_;
}

void LookAhead::start(std::string_view saved) {
  constexpr u32 kFewHosts = 32;
  // A small host is searched fastest. But if very many graphs are hosts, the large ones soon give a
  // size that the others cannot reach.
  bool largest_first = !findings_.wants_all_maximal() &&
                       shop_.graphs.size() > kFewHosts + 2 * u64{shop_.min_support};
  std::stable_sort(shop_.graphs.begin(), shop_.graphs.end(), [=](auto& a, auto& b) {
    return largest_first ? a.edges.size() > b.edges.size() : a.edges.size() < b.edges.size();
  });
  if (saved.empty()) return;
  Reader in(saved);
  shop_.effort.steps = in.value<u64>();
  host_ = in.value<u32>();
  std::vector<Choices> left = in.array<Choices>();
  findings_.load(in);
  require(in.done() && (left.empty() || has_hosts_left()), "a look-ahead lost its place");
  if (!left.empty()) search_.emplace(shop_, findings_, host_, left);
}

Halt LookAhead::advance(u64 allowance, u64 slice, const StopFlag& stop) {
  shop_.effort.allow(allowance, &stop);
  Halt halt = Halt::kPaused;
  try {
    for (u64 first = steps(); halt == Halt::kPaused && steps() - first < slice;) {
      if (!step()) halt = Halt::kFinished;
      if (bytes() > room_) return Halt::kOutOfRoom;
    }
    // The best so far get their supports, in case the time limit strikes next.
    while (findings_.count_one()) continue;
  } catch (const AllowanceSpent&) {
    return Halt::kAllowanceSpent;
  }
  return halt;
}

bool LookAhead::step() {
  shop_.effort.spend(1);
  if (findings_.take_one_apart()) return true;
  if (!has_hosts_left()) return findings_.sift_one();
  if (!search_ && shop_.graphs[host_].edges.size() < findings_.least()) return ++host_, true;
  if (!search_) {
    shop_.effort.spend(100 * shop_.graphs.size());
    search_.emplace(shop_, findings_, host_,
                    std::vector{Choices{{}, shop_.graphs[host_].all_edges()}});
  }
  search_->step();
  if (search_->is_done()) search_.reset(), ++host_;
  return true;
}

std::string LookAhead::save() const {
  Writer out;
  out.value(steps());
  out.value(host_);
  out.array(search_ ? search_->branches_left() : std::vector<Choices>());
  findings_.save(out);
  return std::move(out.data);
}

size_t LookAhead::bytes() const {
  // These bound the scratch space of one placement, with its solver and its walks.
  size_t pairs = size_t{most_vertices_} * most_vertices_;
  size_t walks = std::min<size_t>(4 * pairs, 2 * Walks::kMostWalks) * (64 + most_vertices_ / 4);
  return graph_bytes_ + 32 * pairs + walks + findings_.bytes() + (search_ ? search_->bytes() : 0);
}

}  // namespace oofsg::ahead
