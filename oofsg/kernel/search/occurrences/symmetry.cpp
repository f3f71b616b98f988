#include "search/occurrences/symmetry.h"

namespace oofsg {
namespace {

std::vector<u32> positions_by_colour(const std::vector<u64>& colours) {
  std::vector<u32> order(colours.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(),
            [&](u32 a, u32 b) { return std::pair(colours[a], a) < std::pair(colours[b], b); });
  return order;
}

size_t number_of_colours(std::vector<u64> colours) {
  std::sort(colours.begin(), colours.end());
  return std::unique(colours.begin(), colours.end()) - colours.begin();
}

}  // namespace

Symmetry::Symmetry(const Adjacency& pattern, std::vector<u64> marks)
    : pattern_(pattern), marks_(std::move(marks)), colours_(marks_) {
  refine(colours_);
}

void Symmetry::hold(u32 position) {
  chosen_.emplace_back(position, position);
  if (std::count(colours_.begin(), colours_.end(), colours_[position]) == 1) return;
  colours_[position] = mix(~colours_[position]);
  refine(colours_);
}

bool Symmetry::exchanges(u32 one, u32 other) {
  return colours_[one] == colours_[other] && extends(colours_, colours_, one, other);
}

void Symmetry::refine(Colours& colours) const {
  Colours finer(colours.size());
  for (size_t before = 0, now; (now = number_of_colours(colours)) > before; before = now) {
    if (now == colours.size() && before) return;
    for (u32 position = 0; position < colours.size(); ++position) {
      finer[position] = mix(colours[position] + 1);
      for (Arc arc : pattern_[position])
        finer[position] += mix(mix(colours[arc.target] + 2) + 2 * u64{arc.type} + 1);
    }
    colours.swap(finer);
  }
}

bool Symmetry::extends(const Colours& before, const Colours& after, u32 position, u32 image) {
  Colours from = before, to = after;
  from[position] = to[image] = mix(~before[position]);
  refine(from);
  refine(to);
  std::vector<u32> sources = positions_by_colour(from), targets = positions_by_colour(to);
  std::vector<u32> images(from.size());
  for (size_t at = 0; at < from.size(); ++at) {
    if (from[sources[at]] != to[targets[at]]) return false;
    images[sources[at]] = targets[at];
  }
  chosen_.emplace_back(position, image);
  // Positions of one colour are mostly twins, and then any way to pair them off will do.
  bool found = is_automorphism(images);
  auto open = std::adjacent_find(sources.begin(), sources.end(),
                                 [&](u32 a, u32 b) { return from[a] == from[b]; });
  for (u32 other = 0; open != sources.end() && !found && other < to.size(); ++other)
    found = to[other] == from[*open] && extends(from, to, *open, other);
  chosen_.pop_back();
  return found;
}

bool Symmetry::is_automorphism(const std::vector<u32>& images) const {
  for (auto [position, image] : chosen_) {
    if (images[position] != image) return false;
  }
  for (u32 position = 0; position < images.size(); ++position) {
    if (marks_[position] != marks_[images[position]]) return false;
    for (Arc arc : pattern_[position]) {
      if (!pattern_[images[position]].has({images[arc.target], arc.type})) return false;
    }
  }
  return true;
}

std::vector<u32> least_in_orbits(const Adjacency& pattern) {
  Symmetry symmetry(pattern, std::vector<u64>(pattern.size()));
  std::vector<u32> least(pattern.size());
  for (u32 position = 0; position < pattern.size(); ++position) {
    u32 first = 0;
    while (first < position && !(least[first] == first && symmetry.exchanges(first, position)))
      ++first;
    least[position] = first;
  }
  return least;
}

}  // namespace oofsg
