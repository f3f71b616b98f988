#include "search/ahead/findings.h"

namespace oofsg::ahead {

u32 Findings::least() const {
  bool is_full = wanted_.top && largest_.size() == wanted_.top;
  return is_full ? largest_.rbegin()->second.size : wanted_.min_edges;
}

void Findings::offer(u32 host, const BitSet& edges) {
  if (edges.size() < least()) return;
  const SmallGraph& graph = shop_.graphs[host];
  shop_.effort.spend(10 * graph.edges.size());
  BitSet whole = shop_.rings.trimmed(graph, edges, shop_.rings.ring_bonds(graph));
  for (const BitSet& piece : graph.components(whole)) {
    Finding finding{piece, host, piece.size()};
    if (finding.size < least()) continue;
    most_edges = std::max(most_edges, finding.size);
    if (wants_all_maximal()) {
      waiting_.push_back(finding);
    } else {
      shop_.effort.spend(200 * finding.size);
      rank(finding);
    }
  }
}

std::vector<BitSet> Findings::waiting_in(u32 host) const {
  std::vector<BitSet> sets;
  for (auto at = waiting_.rbegin(); at != waiting_.rend() && at->host == host; ++at)
    sets.push_back(at->edges);
  return sets;
}

std::string Findings::key_for(const Finding& finding) {
  PatternGraph graph = shop_.graphs[finding.host].as_pattern(finding.edges, shop_.alphabet);
  return key_of(coder_->code_of(graph), wanted_.form);
}

void Findings::rank(const Finding& finding) {
  largest_.emplace(key_for(finding), finding);
  if (largest_.size() > wanted_.top) largest_.erase(std::prev(largest_.end()));
  may_take_apart_ = may_count_ = true;
}

bool Findings::take_one_apart() {
  if (!may_take_apart_) return false;
  for (auto& [key, finding] : largest_) {
    if (finding.size <= least()) break;
    if (finding.was_taken_apart) continue;
    // Its parts are smaller, so they cannot push it out.
    finding.edges.for_each([&, &whole = finding](u32 edge) {
      BitSet rest = whole.edges;
      rest.remove(edge);
      offer(whole.host, rest);
    });
    finding.was_taken_apart = true;
    return true;
  }
  return may_take_apart_ = false;
}

bool Findings::sift_one() {
  if (waiting_.empty()) return false;
  if (!waiting_is_sorted_) {
    std::stable_sort(waiting_.begin(), waiting_.end(),
                     [](const Finding& a, const Finding& b) { return a.size < b.size; });
    waiting_is_sorted_ = true;
  }
  if (Finding finding = waiting_.back(); !is_part_of_a_kept_one(finding)) {
    count(finding);
    maximal_.push_back(finding);
  }
  waiting_.pop_back();
  return true;
}

// A large pattern lies in a host in few ways, and a set that holds it has the edges that they
// share.
bool Findings::is_part_of_a_kept_one(const Finding& finding) {
  shop_.effort.spend(10 + 2 * maximal_.size());
  for (const Finding& kept : maximal_) {
    if (kept.host == finding.host && finding.edges.is_within(kept.edges)) return true;
  }
  Placement& placement = shop_.placement;
  placement.set_pattern(shop_.graphs[finding.host], finding.edges, shop_.alphabet);
  std::map<u32, std::optional<BitSet>> always_used;  // by host
  for (const Finding& kept : maximal_) {
    const SmallGraph& host = shop_.graphs[kept.host];
    auto [known, is_new] = always_used.try_emplace(kept.host);
    if (is_new) known->second = placement.edges_always_used(host);
    if (!known->second || !known->second->is_within(kept.edges)) continue;
    shop_.effort.spend(host.edges.size());
    part_.become_part_of(host, kept.edges);
    if (placement.is_in(part_)) return true;
  }
  return false;
}

bool Findings::count_one() {
  if (!may_count_) return false;
  for (auto& [key, finding] : largest_) {
    if (finding.support) continue;
    count(finding);
    return true;
  }
  return may_count_ = false;
}

void Findings::count(Finding& finding) {
  u32 support = shop_.graphs.size();
  if (support > shop_.min_support) {
    shop_.placement.set_pattern(shop_.graphs[finding.host], finding.edges, shop_.alphabet);
    for (const SmallGraph& graph : shop_.graphs) support -= !shop_.placement.is_in(graph);
  }
  finding.support = support;
}

std::vector<Keyed> Findings::listed(size_t first, size_t count) {
  std::vector<Keyed> found;
  for (size_t at = first; at < maximal_.size() && found.size() < count; ++at)
    found.emplace_back(key_for(maximal_[at]), maximal_[at].support);
  size_t place = 0;
  for (const auto& [key, finding] : largest_) {
    if (finding.support && place++ >= first && found.size() < count)
      found.emplace_back(key, finding.support);
  }
  return found;
}

// A vector may have twice the room that it uses, and saving makes three copies. So does committing
// the keys of those that are kept.
size_t Findings::bytes() const {
  size_t kept = maximal_.size() + largest_.size();
  return 5 * sizeof(Finding) * (kept + waiting_.size()) + 3 * kKeyBytesPerEdge * most_edges * kept;
}

void Findings::save(Writer& out) const {
  std::vector<Finding> largest;
  for (const auto& entry : largest_) largest.push_back(entry.second);
  out.array(wants_all_maximal() ? maximal_ : largest);
  out.array(waiting_);
}

void Findings::load(Reader& in) {
  maximal_ = in.array<Finding>();
  waiting_ = in.array<Finding>();
  for (const auto* list : {&maximal_, &waiting_}) {
    for (const Finding& finding : *list) {
      require(finding.host < shop_.graphs.size(), "a finding has no host");
      const SmallGraph& host = shop_.graphs[finding.host];
      require(finding.edges.is_within(host.all_edges()) && finding.edges.size() == finding.size &&
                  host.components(finding.edges).size() == 1,
              "a finding is no connected part of its host");
      most_edges = std::max(most_edges, finding.size);
    }
  }
  if (wants_all_maximal()) return;
  for (const Finding& finding : maximal_) rank(finding);
  maximal_.clear();
}

}  // namespace oofsg::ahead
