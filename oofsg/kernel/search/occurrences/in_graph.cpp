#include "search/occurrences/in_graph.h"

#include "search/occurrences/core_search.h"

namespace oofsg {

PatternCounter::PatternCounter(const Alphabet& alphabet, const std::vector<Code>& codes) {
  for (const Code& code : codes)
    schedules_.emplace_back(code, alphabet, kind_of(alphabet).conditions(code, Reading::kWhole));
}

std::vector<Amount> PatternCounter::count(GraphView graph, u32 first, u32 last, Pacer& pacer) {
  ArcsInMemory lists = arc_lists_of(graph, first, last);
  CoreSearch<ArcsInMemory> search(lists, pacer);
  std::vector<Amount> found(schedules_.size());
  for (size_t index = 0; index < schedules_.size(); ++index) {
    for (u32 vertex = first; vertex < last; ++vertex)
      search.count(schedules_[index], vertex, found[index]);
  }
  return found;
}

}  // namespace oofsg
