// The steps of a level, and the objects that pass between them. All but the alphabet refer to
// the alphabet, which `keep_alive` holds for them.
#include "bind.h"
#include "cover.h"
#include "forecast.h"
#include "generate.h"
#include "matches.h"
#include "prune.h"

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace oofsg {
namespace {

using Unlocked = nb::call_guard<nb::gil_scoped_release>;

template <class Block>
nb::bytes saved(const Block& block) {
  return to_bytes(without_gil([&] { return block.save(); }));
}

template <class Block>
void load(Block* self, const Alphabet& alphabet, const nb::bytes& data) {
  without_gil([&, raw = view(data)] { new (self) Block(alphabet, raw); });
}

template <class Field>
auto column(Field Patterns::Entry::* field) {
  return [field](const Patterns& patterns) {
    std::vector<Field> values;
    for (const auto& entry : patterns.entries) values.push_back(entry.*field);
    return values;
  };
}

FrameWriter writer_for(const nb::callable& write) {
  return [&write](std::string_view frame) {
    nb::gil_scoped_acquire locked;
    write(to_bytes(frame));
  };
}

nb::bytes census(const Shard& shard, const nb::bytes& mask, Mode mode, u32 part, u32 parts) {
  return to_bytes(
      without_gil([&, raw = view(mask)] { return take_census(shard, raw, mode, part, parts); }));
}

auto describe(const Patterns& patterns, u32 index) {
  if (index >= patterns.size()) throw nb::index_error();
  const Alphabet& alphabet = patterns.alphabet;
  Code code;
  Figure figure;
  patterns.spell(index, code);
  figure.draw(code, alphabet);
  std::vector<std::string_view> labels;
  std::vector<std::tuple<u32, u32, std::string_view>> edges;
  for (u32 label : figure.labels) labels.push_back(alphabet.vertex_labels.texts()[label]);
  for (Step edge : figure.edges) {
    ShownEdge shown(edge, alphabet);
    edges.emplace_back(shown.source, shown.target, alphabet.edge_labels.texts()[shown.label]);
  }
  return std::pair(labels, edges);
}

std::pair<Tally, bool> count(const Tiles& tiles, const Plan& plan, WalkLimits limits,
                             const std::optional<nb::iterable>& stored,
                             const std::optional<nb::callable>& write, u64 most_bytes) {
  std::optional<InstanceWriter> writer;
  if (write) writer.emplace(tiles, plan, writer_for(*write), most_bytes);
  Walk walk(tiles, plan, limits, writer ? &*writer : nullptr);
  if (stored) {
    InstanceReader reader(walk);
    for (nb::handle item : *stored) {
      auto frame = nb::cast<nb::bytes>(item);
      without_gil([&, raw = view(frame)] { reader.read(raw); });
    }
  }
  return without_gil([&] {
    if (!stored) walk.replay();
    return std::pair(walk.finish(), writer && writer->finish());
  });
}

nb::list match_patterns(const Tiles& tiles, const Plan& plan, Detail detail, WalkLimits limits,
                        const nb::callable& write) {
  nb::list huge;
  for (auto& [pattern, graph, digits] :
       without_gil([&] { return match(tiles, plan, detail, limits, writer_for(write)); })) {
    huge.append(nb::make_tuple(pattern, graph, to_bytes(digits)));
  }
  return huge;
}

// The allocator keeps freed pages, which would count against the memory budget.
void release_memory() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

// Left alone, it also learns to keep tens of megabytes for each thread, beyond any release.
void release_memory_promptly() {
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, 2 << 20);
  mallopt(M_TRIM_THRESHOLD, 6 << 20);
#endif
}

void bind_choices(nb::module_& module) {
  module.attr("MAX_EDGES") = kMaxEdges;
  nb::enum_<Mode>(module, "Mode")
      .value("undirected", Mode::kUndirected)
      .value("directed", Mode::kDirected)
      .value("linear", Mode::kLinear);
  nb::enum_<Form>(module, "Form").value("dfs", Form::kDepthFirst).value("bfs", Form::kBreadthFirst);
  nb::enum_<Shape>(module, "Shape")
      .value("any", Shape::kAny)
      .value("tree", Shape::kTree)
      .value("path", Shape::kPath)
      .value("clique", Shape::kClique);
  nb::enum_<Detail>(module, "Detail")
      .value("graphs", Detail::kGraphs)
      .value("occurrences", Detail::kOccurrences)
      .value("embeddings", Detail::kEmbeddings);
  nb::class_<Rules>(module, "Rules")
      .def(nb::init<Form, Shape, u32, bool>(), "form"_a, "shape"_a, "max_vertices"_a, "blanket"_a);
  nb::class_<StopFlag>(module, "StopFlag")
      .def(nb::init<>())
      .def_prop_rw(
          "raised", [](const StopFlag& flag) { return flag.raised.load(); },
          [](StopFlag& flag, bool raised) { flag.raised = raised; });
  nb::class_<WalkLimits>(module, "WalkLimits")
      .def(nb::init<size_t, size_t, const StopFlag*>(), nb::keep_alive<1, 4>());
  nb::exception<Halted>(module, "Halted");
  nb::exception<Overflow>(module, "Overflow");
}

void bind_graphs(nb::module_& module) {
  module.def("census", census);
  module.def("release_memory_promptly", release_memory_promptly);
  module.def("release_memory", release_memory, Unlocked());
  module.def("count_repeats", count_repeats, Unlocked());
  nb::class_<CensusSum>(module, "CensusSum")
      .def(nb::init<>())
      .def("add",
           [](CensusSum& sum, const nb::bytes& rows) {
             without_gil([&, raw = view(rows)] { sum.add(raw); });
           })
      .def("rows", [](const CensusSum& sum, u64 least) { return to_bytes(sum.rows(least)); })
      .def_prop_ro("size", &CensusSum::bytes);
  nb::class_<Alphabet>(module, "Alphabet")
      .def("__init__", [](Alphabet* self, const nb::bytes& rows,
                          Mode mode) { new (self) Alphabet(view(rows), mode); })
      .def_prop_ro("edge_types", &Alphabet::edge_types)
      .def_prop_ro("types", [](const Alphabet& alphabet) { return alphabet.types.size(); });
  nb::class_<Tiles>(module, "Tiles")
      .def(
          "__init__",
          [](Tiles* self, const Alphabet& alphabet, const Shard& shard, const nb::bytes& mask,
             bool bridges, bool every_vertex) {
            without_gil([&, raw = view(mask)] {
              new (self) Tiles(shard, raw, alphabet, {bridges, every_vertex});
            });
          },
          "alphabet"_a, "shard"_a, "mask"_a, "bridges"_a = false, "every_vertex"_a = false,
          nb::keep_alive<1, 2>())
      .def_prop_ro("size", &Tiles::bytes);
}

void bind_patterns(nb::module_& module) {
  nb::class_<Patterns>(module, "Patterns")
      .def("__init__", load<Patterns>, nb::keep_alive<1, 2>())
      .def_static("of_types", Patterns::of_types, nb::keep_alive<0, 1>())
      .def_static("of_graph", Patterns::of_graph, nb::keep_alive<0, 1>())
      .def("save", saved<Patterns>)
      .def("__len__", &Patterns::size)
      .def("supports", column(&Patterns::Entry::support))
      .def("weight",
           [](const Patterns& patterns, u32 first, u32 last) {
             patterns.check_range(first, last);
             u64 total = 0;
             for (; first < last; ++first) total += patterns.entries[first].weight;
             return total;
           })
      .def("weights", column(&Patterns::Entry::weight))
      .def("parents", column(&Patterns::Entry::parent))
      .def("vertex_counts",
           [](const Patterns& patterns) {
             std::vector<u32> counts;
             for (auto& entry : patterns.entries)
               counts.push_back(patterns.tree.vertices[entry.node]);
             return counts;
           })
      .def("describe", describe)
      .def("text", [](const Patterns& patterns, u32 first, u32 last, const nb::bytes& mask, u64 id,
                      const nb::bytes& supports) {
        return to_bytes(without_gil([&, kept = view(mask), raw = view(supports)] {
          return write_text(patterns, first, last, kept, id, raw);
        }));
      });
  nb::class_<Cover>(module, "Cover")
      .def("__init__",
           [](Cover* self, const Patterns& larger, u32 first, u32 last, const nb::bytes& mask,
              Form form, bool by_vertex) {
             without_gil([&, raw = view(mask)] {
               new (self) Cover(larger, first, last, raw, form, by_vertex);
             });
           })
      .def("best_supergraphs", &Cover::best_supergraphs, Unlocked());
}

void bind_level(nb::module_& module) {
  nb::class_<Sieve>(module, "Sieve").def(nb::init<u64>()).def("add", &Sieve::add, Unlocked());
  nb::class_<Plan>(module, "Plan")
      .def("__init__", load<Plan>, nb::keep_alive<1, 2>())
      .def_static(
          "to_match",
          [](const Patterns& patterns, u32 first, u32 last, const nb::bytes& mask) {
            return Plan::to_match(patterns, first, last, view(mask));
          },
          nb::keep_alive<0, 1>())
      .def_static(
          "generate",
          [](const Alphabet& alphabet, const Patterns& patterns, u32 first, u32 last, Rules rules,
             const Sieve* sieve, u32 most_nodes, u64 heavy) {
            require(&alphabet == &patterns.alphabet, "patterns of another run");
            return generate(patterns, first, last, rules, sieve, most_nodes, heavy);
          },
          "alphabet"_a, "patterns"_a, "first"_a, "last"_a, "rules"_a, "sieve"_a.none(),
          "most_nodes"_a, "heavy"_a, nb::keep_alive<0, 1>(), Unlocked())
      .def("save", saved<Plan>)
      .def("__len__", &Plan::size)
      .def_ro("depth", &Plan::depth)
      .def_prop_ro("is_idle", &Plan::is_idle)
      .def_ro("covered", &Plan::covered)
      .def_prop_ro("candidates", &Plan::candidates);
  nb::class_<Tally>(module, "Tally")
      .def(nb::init<size_t>())
      .def("__init__", [](Tally* self, const nb::bytes& data) { new (self) Tally(view(data)); })
      .def("save", saved<Tally>)
      .def("add", &Tally::add, Unlocked())
      .def_ro("instances", &Tally::instances)
      .def_prop_ro("discovered", [](const Tally& tally) { return tally.discoveries.size(); });
  nb::class_<Pruned>(module, "Pruned")
      .def_ro("children", &Pruned::children)
      .def_ro("best_extensions", &Pruned::best_extensions);
  module.def("count", count, "tiles"_a, "plan"_a, "limits"_a, "stored"_a.none(), "write"_a.none(),
             "most_bytes"_a);
  module.def(
      "prune",
      [](const Alphabet& alphabet, const Plan& plan, const Tally& tally, Rules rules, u64 least) {
        require(&alphabet == &plan.alphabet, "a plan of another run");
        return prune(plan, tally, rules, least);
      },
      nb::keep_alive<0, 1>(), Unlocked());
  module.def("match", match_patterns);
}

void bind_forecast(nb::module_& module) {
  nb::class_<Sample>(module, "Sample")
      .def(nb::init<>())
      .def("add",
           [](Sample& sample, const Shard& shard, const nb::bytes& mask) {
             without_gil([&, raw = view(mask)] { sample.add(shard, raw); });
           })
      .def("finish", [](Sample& sample) { return to_bytes(sample.finish()); });
  nb::class_<Forecast>(module, "Forecast")
      .def(nb::init<const Alphabet&>(), nb::keep_alive<1, 2>())
      .def("__len__", &Forecast::size)
      .def("add", &Forecast::add, Unlocked())
      .def("plan", &Forecast::plan, nb::keep_alive<0, 1>(), Unlocked())
      .def("answer", &Forecast::answer, nb::keep_alive<0, 1>(), Unlocked());
}

}  // namespace

void bind_mining(nb::module_& module) {
  bind_choices(module);
  bind_graphs(module);
  bind_patterns(module);
  bind_level(module);
  bind_forecast(module);
}

}  // namespace oofsg
