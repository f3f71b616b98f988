#include "search/search.h"

#include <tuple>
#include <utility>

#include "tile/structure.h"

namespace oofsg {
namespace {

// The instances that a pattern is said to have in a searched graph. Weights stand for work, and one
// question takes about as long as joining this many, in a forest and elsewhere.
constexpr u32 kForestWeight = 128, kGraphWeight = 1024;
constexpr u32 kVerticesPerWeight = 8;  // in a large graph, a no must try every root
// Of branches, and again of their answers. Searches begin when the joins have freed as much.
constexpr size_t kMostKeptBytes = 4 << 20;

}  // namespace

Search::Search(const Tiles& tiles, const Plan& plan, Tally& tally, Discoverer& discoverer,
               Pacer& pacer, bool backtracks, std::unique_ptr<OwnSearch> own)
    : tiles_(tiles),
      plan_(plan),
      tally_(tally),
      discoverer_(discoverer),
      pacer_(pacer),
      branches_(plan.alphabet),
      fit_(branches_, plan.alphabet),
      finder_(plan.alphabet, branches_, fit_, pacer, backtracks),
      own_(std::move(own)),
      reach_(plan.alphabet, branches_, fit_),
      node_branches_(plan.size(), kNone),
      found_(plan.depth + 1) {}

void Search::run(Remainder& remainder, const Listener& listener) {
  remainder_ = &remainder;
  listener_ = &listener;
  auto next = remainder.tasks.begin();
  try {
    for (; next != remainder.tasks.end(); ++next) {
      require(next->node < plan_.size() && plan_.tree.vertices[next->node] > 0,
              "a search names a node that does not exist");
      if (next->graph != graph_) load(next->graph);
      start(next->node);
      remainder.node = remainder.type = 0;
    }
  } catch (const Paused&) {
  }
  remainder.tasks.erase(remainder.tasks.begin(), next);
}

void Search::load(u32 graph) {
  auto tile = std::partition_point(tiles_.tiles.begin(), tiles_.tiles.end(), [=](const Tile& each) {
    return each.first_graph + each.graphs.size() <= graph;
  });
  require(tile != tiles_.tiles.end(), "a search names a graph that does not exist");
  tile_ = &*tile;
  graph_ = graph;
  std::tie(first_, last_) = tile->slots_of(graph - tile->first_graph);
  is_forest_ = is_forest(*tile, first_, last_);
  weight_ =
      std::max(is_forest_ ? kForestWeight : kGraphWeight, (last_ - first_) / kVerticesPerWeight);
  fit_.load(tile->view(), first_, last_);
  finder_.load(*tile, is_forest_);
  if (own_) own_->load(*tile, first_, last_, is_forest_);
  reach_.load(*tile, first_, last_);
}

void Search::start(u32 node) {
  plan_.tree.spell(node, code_);
  auto [first, last] = tile_->roots_of(plan_.alphabet.types[code_[0].type].source);
  roots_ = std::lower_bound(first, last, first_);
  root_count_ = std::lower_bound(first, last, last_) - roots_;
  found_[code_.size()].clear();
  reach_node_ = kNone;
  visit(node);
}

// `code_` is that of the node, and the graph holds it.
void Search::visit(u32 node) {
  if (plan_.roles[node] == Role::kPattern) (*listener_)(node);
  for (u32 child = node + 1; child < plan_.tree.end[node]; child = plan_.tree.end[child]) {
    if (plan_.roles[child] == Role::kDeferred || plan_.tree.end[child] <= remainder_->node)
      continue;
    plan_.roles[child] == Role::kWildcard ? discover(node, child) : count(node, child);
  }
}

void Search::count(u32 parent, u32 node) {
  Step step = plan_.tree.nodes[node].step;
  bool found = true;
  if (node < remainder_->node) {  // the search paused below it
    found_[code_.size() + 1] = {};
  } else {
    found = holds(node, step);
    Count& counted = tally_.counts[node];
    if (plan_.is_candidate(node)) {
      counted.graphs += found;
      counted.whole += found && found_[code_.size() + 1].is_whole.value_or(true);
      counted.rows += found * weight_;
      if (tiles_.options.blanket && counted.not_missed()) {
        counted.miss_all_but(found ? reach_of(parent).guarantees(step) : 0);
      }
    }
  }
  if (!found || !plan_.joined[node]) return;
  code_.push_back(step);
  visit(node);
  code_.pop_back();
}

void Search::discover(u32 parent, u32 wildcard) {
  Step step = plan_.tree.nodes[wildcard].step;
  u32 first_type = wildcard == remainder_->node ? remainder_->type : 0;
  reach_of(parent).list_types(step, types_);
  for (u32 type : types_) {
    step.type = type;
    if (type < first_type || !holds(wildcard, step)) continue;
    u32 guarantees = tiles_.options.blanket ? reach_.guarantees(step) : 0;
    discoverer_.add(wildcard, step, plan_.alphabet, graph_, guarantees, weight_);
  }
  tally_.counts[wildcard].rows += weight_;
}

// Whether the graph holds `code_` with one more step. Only here can the search pause.
bool Search::holds(u32 node, Step step) {
  remainder_->node = node;
  remainder_->type = step.type;
  if (std::exchange(has_asked_, true) && pacer_.is_due()) throw Paused();
  Found& parent = found_[code_.size()];
  Found& found = found_[code_.size() + 1];
  Cursor& cursor = remainder_->cursor;
  bool closes = step.to < plan_.tree.vertices[plan_.tree.up[node]], held;
  code_.push_back(step);
  found.is_whole.reset();
  if (closes && is_forest_) {
    held = false;
  } else if (own_ && own_->accepts(code_)) {
    held = own_->holds(parent, found, plan_.is_candidate(node), cursor);
  } else {
    cursor.root = std::max(cursor.root, parent.root);
    held = extend_witness(tile_->view(), parent, step, found) ||
           finder_.holds(code_, branch_of(node, step), roots_, root_count_, cursor, found);
  }
  code_.pop_back();
  cursor.root = 0;
  cursor.path.clear();
  return held;
}

u32 Search::branch_of(u32 node, Step step) {
  forget_if_full();
  u32& branch =
      plan_.roles[node] == Role::kWildcard
          ? wildcard_branches_.try_emplace(u64{node} << 32 | step.type, kNone).first->second
          : node_branches_[node];
  if (branch == kNone) branch = branches_.of(code_)[0];
  return branch;
}

void Search::forget_if_full() {
  constexpr size_t kBytesInAMap = 40;
  bool full = branches_.bytes() + kBytesInAMap * wildcard_branches_.size() > kMostKeptBytes;
  if (full || fit_.bytes() > kMostKeptBytes) fit_.forget();
  if (!full) return;
  branches_.clear();
  node_branches_.assign(plan_.size(), kNone);
  wildcard_branches_.clear();
}

const Reach& Search::reach_of(u32 node) {
  if (std::exchange(reach_node_, node) != node) {
    u32 skipped = std::min(found_[code_.size()].root, root_count_);
    forget_if_full();
    reach_.trace(code_, roots_ + skipped, root_count_ - skipped);
  }
  return reach_;
}

Natural Search::occurrences() {
  forget_if_full();
  return count_tree(code_, plan_.alphabet, branches_, fit_, tile_->view(), first_, last_);
}

}  // namespace oofsg
