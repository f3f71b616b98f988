// The canonical forms of connected patterns, after Borgelt, "Canonical Forms for Frequent Graph
// Mining". A form orders the steps that can follow a code; the smallest code is the canonical one.
#pragma once

#include "pattern/kind.h"

namespace oofsg {

// What the choice of a next step needs to know about a code.
struct Outline {
  struct Vertex {
    u32 label;
    u32 parent;     // the position from which it was reached
    u32 last_type;  // of the last step from it to a new vertex
    u32 degree;
    bool source;  // whether the form lets a next step start here
  };
  std::vector<Vertex> vertices;
  Step first, last;

  u32 size() const { return vertices.size(); }

  template <class TheForm>
  void trace(const Code& code, const Alphabet& alphabet) {
    first = code.front();
    last = code.back();
    vertices.assign(code.size() + 1, {});
    Vertex* vertex = vertices.data();
    vertex->label = alphabet.types[first.type].source;
    vertex->parent = kNone;
    u32 count = 1;
    for (Step step : code) {
      if (step.to == count) {
        vertex[count].label = alphabet.types[step.type].target;
        vertex[count++].parent = step.from;
        vertex[step.from].last_type = step.type;
      }
      ++vertex[step.from].degree;
      ++vertex[step.to].degree;
    }
    vertices.resize(count);
    for (u32 at = TheForm::first_source(last); at < size();) {
      vertices[at].source = true;
      at = TheForm::next_source(at, vertices[at].parent);
    }
  }
};

// gSpan's form: cycles close at the newest vertex, and growth is along the rightmost path.
struct DepthFirst {
  static u64 rank(Step step) {
    u32 place = step.to > step.from ? 0x1FFFF - step.from : step.to;
    return u64{place} << 32 | step.type;
  }

  // The positions at which a next step can start, in the order of their steps.
  static u32 first_source(Step last) { return last.to > last.from ? last.to : last.from; }
  static u32 next_source(u32, u32 parent) { return parent; }

  // No later edge has a smaller type than this, as seen from the position.
  static u32 least_type(const Outline& outline, u32 position) {
    return outline.vertices[position].last_type;
  }

  // Whether the step that joins two positions starts at the later one.
  static constexpr bool kClosesBackwards = true;
  // Whether a branch is spelled to its end before the next begins.
  static constexpr bool kGoesDeep = true;

  // The restricted extensions. Any other step gives a code that is not canonical.
  static bool allows(const Outline& outline, Step step, const Alphabet& alphabet) {
    const auto& from = outline.vertices[step.from];
    if (step.to == outline.size()) return from.source && step.type >= from.last_type;
    if (step.from + 1u != outline.size() || !outline.vertices[step.to].source) return false;
    if (outline.last.to <= outline.last.from && rank(step) <= rank(outline.last)) return false;
    return step.to == step.from ||
           alphabet.types[step.type].reverse >=
               outline.vertices[step.to].last_type + (step.to == from.parent);
  }

  // Whether a later step could still join positions a < b, in a pattern that is to be a clique.
  static bool can_join_later(Step step, u32 a, u32 b) {
    if (step.to > step.from) return b == step.to && step.from + 1 == step.to;
    return b == step.from && a > step.to;
  }
};

// MoSS's form: each vertex in turn gets all its edges, which is maximum source extension.
struct BreadthFirst {
  static u64 rank(Step step) { return u64{step.from} << 48 | u64{step.type} << 16 | step.to; }

  static u32 first_source(Step last) { return last.from; }
  static u32 next_source(u32 position, u32) { return position + 1; }

  static u32 least_type(const Outline& outline, u32 position) {
    return position == outline.last.from ? outline.last.type : 0;
  }

  static constexpr bool kClosesBackwards = false, kGoesDeep = false;

  static bool allows(const Outline& outline, Step step, const Alphabet&) {
    return step.from <= step.to && rank(step) > rank(outline.last);
  }

  static bool can_join_later(Step step, u32 a, u32) { return a >= step.from; }
};

template <class Work>
auto with_form(Form form, Work work) {
  return form == Form::kDepthFirst ? work(DepthFirst{}) : work(BreadthFirst{});
}

}  // namespace oofsg
