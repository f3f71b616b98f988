// A breadth-first code that grows and shrinks a step at a time, with a canonical test for the next
// step. It keeps its pattern's links from test to test, and it tells where a code fails: a step
// that spoils an earlier part of the code spoils it in every descendant too.
#pragma once

#include <algorithm>
#include <utility>

#include "pattern/connected/forms.h"

namespace oofsg {

class GrowingCode {
 public:
  enum class Verdict {
    kCanonical,
    kNotYet,   // It may be canonical after another step.
    kNever,    // Neither it nor any step that closes a ring in its place will be.
    kUnknown,  // The pattern is too symmetric for this test.
  };

  explicit GrowingCode(const Alphabet& alphabet) : alphabet_(alphabet) {}

  const Code& code() const { return code_; }

  void assign(const Code& code) {
    while (!code_.empty()) pop();
    for (Step step : code) push(step);
  }

  void push(Step step) {
    if (step.to >= vertices_.size()) {
      vertices_.resize(step.to + 1);
      placed_.resize(step.to + 1);
    }
    const Type& type = alphabet_.types[step.type];
    size_ = std::max<u32>(size_, step.to + 1);
    link(step.from, type.source, {step.type, step.to});
    if (step.to != step.from) link(step.to, type.target, {type.reverse, step.from});
    code_.push_back(step);
  }

  void pop() {
    Step step = code_.back();
    code_.pop_back();
    --vertices_[step.from].degree;
    if (step.to != step.from) size_ -= --vertices_[step.to].degree == 0;
    if (code_.empty()) size_ = 0;
  }

  // For a step whose type is, from either end, no smaller than the code's first.
  Verdict test(Step step) {
    push(step);
    tries_left_ = 16 * code_.size() + 100;  // Then the general test is the cheaper.
    for (u32 at = 0; at < size_; ++at) vertices_[at].position = kUnplaced;
    Outcome outcome = kLarger;
    for (u32 root = size_; outcome != kSmaller && root-- > 0;) {
      if (vertices_[root].label != vertices_[0].label) continue;
      vertices_[placed_[0] = root].position = 0;
      outcome = follow(0, 1, root == 0);
      vertices_[root].position = kUnplaced;
    }
    pop();
    if (outcome != kSmaller) return Verdict::kCanonical;
    if (tries_left_ == 0) return Verdict::kUnknown;
    return smaller_at_ < code_.size() ? Verdict::kNever : Verdict::kNotYet;
  }

 private:
  static constexpr u32 kUnplaced = 0xFFFF;
  enum Outcome { kSmaller, kSame, kLarger };
  struct Link {
    u32 type, target;
  };
  struct Vertex {
    u32 label, position;
    u32 degree = 0;
    std::vector<Link> links;  // The first `degree` count.
  };

  static u64 key(u32 type, u32 position) { return u64{type} << 16 | position; }

  void link(u32 from, u32 label, Link added) {
    Vertex& vertex = vertices_[from];
    if (vertex.links.size() == vertex.degree) vertex.links.emplace_back();
    vertex.label = label;
    vertex.links[vertex.degree++] = added;
  }

  Outcome smaller(u32 at) {
    smaller_at_ = at;
    return kSmaller;
  }

  // Spells the code from step `at` on, with `count` vertices placed. `identity` holds while each
  // is at its own position. Another way that spells all of it is a symmetry, which ends its branch.
  Outcome follow(u32 at, u32 count, bool identity) {
    if (at == code_.size()) return kSame;
    if (tries_left_ == 0 || --tries_left_ == 0) return kSmaller;
    Step wanted = code_[at];
    u32 source = at ? code_[at - 1].from : 0;
    // The links of a source that are spelled already lead to earlier sources, or have lower keys.
    u64 least = at && source == wanted.from ? key(code_[at - 1].type, code_[at - 1].to) + 1 : 0;
    for (; source < wanted.from; ++source) {
      if (vertices_[placed_[source]].degree > vertices_[source].degree) return smaller(at);
    }
    const Vertex& from = vertices_[placed_[source]];
    const Link *first = from.links.data(), *last = first + from.degree, *match = nullptr;
    u64 own = key(wanted.type, wanted.to);
    for (const Link* link = last; link-- != first;) {
      u32 position = std::min(vertices_[link->target].position, count);
      u64 offered = key(link->type, position);
      if ((position >= source) & (offered >= least) & (offered < own)) return smaller(at);
      match = offered == own ? link : match;
    }
    if (!match) return kLarger;
    if (wanted.to < count) return follow(at + 1, count, identity);

    bool tried_a_leaf = false;  // Leaves of one type can be swapped.
    for (const Link* link = match; link != last; ++link) {
      Vertex& target = vertices_[link->target];
      if (link->type != wanted.type || target.position != kUnplaced) continue;
      if (target.degree == 1 && std::exchange(tried_a_leaf, true)) continue;
      placed_[target.position = count] = link->target;
      Outcome outcome = follow(at + 1, count + 1, identity && link->target == count);
      target.position = kUnplaced;
      if (outcome == kSmaller || (outcome == kSame && !identity)) return outcome;
    }
    return identity ? kSame : kLarger;
  }

  const Alphabet& alphabet_;
  Code code_;
  u32 size_ = 0;
  std::vector<Vertex> vertices_;
  std::vector<u32> placed_;  // per position: its vertex
  u32 tries_left_ = 0, smaller_at_ = 0;
};

}  // namespace oofsg
