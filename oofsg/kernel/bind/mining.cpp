// The steps of a level, and the objects that pass between them. All but the alphabet refer to
// the alphabet, which `keep_alive` holds for them.
#include "bind/bind.h"
#include "bind/slice.h"
#include "join/matches.h"
#include "kinds/kinds.h"
#include "pattern/level/forecast.h"
#include "pattern/level/generate.h"
#include "pattern/level/prune.h"
#include "shard/sample.h"
#include "tile/structure.h"

namespace oofsg {
namespace {

FrameWriter writer_for(const nb::callable& write) {
  return [&write](std::string_view frame) {
    nb::gil_scoped_acquire locked;
    write(to_bytes(frame));
  };
}

nb::bytes census(const Shard& shard, const nb::bytes& mask, Direction direction, u32 part,
                 u32 parts) {
  return to_bytes(without_gil(
      [&, raw = view(mask)] { return take_census(shard, raw, direction, part, parts); }));
}

Slice count(const Tiles& tiles, const Plan& plan, WalkLimits limits, std::optional<double> seconds,
            const std::optional<nb::bytes>& remainder, const std::optional<nb::iterable>& stored,
            const std::optional<nb::callable>& write, u64 most_bytes) {
  std::optional<InstanceWriter> writer;
  if (write && !remainder) writer.emplace(tiles, plan, writer_for(*write), most_bytes);
  Walk walk(tiles, plan, limits, writer ? &*writer : nullptr);
  if (seconds) walk.allow_pause_after(*seconds);
  if (remainder) {
    walk.resume(Remainder(view(*remainder)));
  } else if (stored) {
    InstanceReader reader(walk);
    for (nb::handle item : *stored) {
      auto frame = nb::cast<nb::bytes>(item);
      without_gil([&, raw = view(frame)] { reader.read(raw); });
    }
  }
  return without_gil([&] {
    if (!stored && !remainder) walk.replay();
    Tally tally = walk.finish();
    size_t left = walk.remainder().tasks.size();
    bool whole = writer && !left && writer->finish();
    return Slice{std::move(tally), whole, left, walk.remainder().save(), walk.search_steps()};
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

void bind_choices(nb::module_& module) {
  module.attr("MAX_EDGES") = kMaxEdges;
  nb::enum_<Direction>(module, "Direction")
      .value("ignored", Direction::kIgnored)
      .value("given", Direction::kGiven)
      .value("by_order", Direction::kByOrder)
      .value("down", Direction::kDown)
      .value("down_paths", Direction::kDownPaths);
  nb::enum_<KindName>(module, "Kind")
      .value("connected", KindName::kConnected)
      .value("induced", KindName::kInduced)
      .value("cliques", KindName::kCliques)
      .value("induced_cliques", KindName::kInducedCliques)
      .value("linear", KindName::kLinear)
      .value("ordered_whole_subtrees", KindName::kOrderedWholeSubtrees)
      .value("unordered_whole_subtrees", KindName::kUnorderedWholeSubtrees)
      .value("ordered_trees", KindName::kOrderedTrees)
      .value("unordered_trees", KindName::kUnorderedTrees);
  nb::enum_<Form>(module, "Form").value("dfs", Form::kDepthFirst).value("bfs", Form::kBreadthFirst);
  nb::enum_<Shape>(module, "Shape")
      .value("any", Shape::kAny)
      .value("tree", Shape::kTree)
      .value("path", Shape::kPath);
  nb::enum_<Detail>(module, "Detail")
      .value("graphs", Detail::kGraphs)
      .value("occurrences", Detail::kOccurrences)
      .value("embeddings", Detail::kEmbeddings);
  nb::class_<Rules>(module, "Rules")
      .def(nb::init<Form, Shape, u32, bool, bool, bool>())
      .def_rw("bounds", &Rules::bounds)
      .def_rw("demand", &Rules::demand);
  nb::class_<StopFlag>(module, "StopFlag")
      .def(nb::init<>())
      .def("claim_memory_from",
           [](StopFlag& flag, nb::callable claim) {
             flag.claim_memory = [claim](size_t more, size_t at_most) {
               nb::gil_scoped_acquire locked;
               claim(more, at_most);
             };
           })
      .def_prop_rw(
          "raised", [](const StopFlag& flag) { return flag.raised.load(); },
          [](StopFlag& flag, bool raised) { flag.raised = raised; });
  nb::class_<WalkLimits>(module, "WalkLimits")
      .def(
          "__init__",
          [](WalkLimits* self, size_t row_bytes, size_t discoveries, bool skips,
             std::optional<u32> search_from, bool backtracks, const StopFlag& stop) {
            new (self) WalkLimits{row_bytes,  discoveries, skips, search_from.value_or(kNone),
                                  backtracks, &stop};
          },
          "row_bytes"_a, "most_discoveries"_a, "skips"_a, "search_from"_a.none(), "backtracks"_a,
          "stop"_a, nb::keep_alive<1, 7>())
      .def_rw("counts_by_search", &WalkLimits::counts_by_search);
  nb::exception<Halted>(module, "Halted");
  nb::exception<Overflow>(module, "Overflow");
}

void bind_graphs(nb::module_& module) {
  module.def("census", census);
  module.def("count_repeats", count_repeats, Unlocked());
  nb::class_<CensusSum>(module, "CensusSum")
      .def(nb::init<>())
      .def("add",
           [](CensusSum& sum, const nb::bytes& rows) {
             without_gil([&, raw = view(rows)] { sum.add(raw); });
           })
      .def(
          "rows",
          [](const CensusSum& sum, u64 least, bool by_ends) {
            return to_bytes(sum.rows(least, by_ends));
          },
          "least"_a, "by_ends"_a = false)
      .def_prop_ro("size", &CensusSum::bytes);
  nb::class_<Alphabet>(module, "Alphabet")
      .def("__init__",
           [](Alphabet* self, const nb::bytes& rows, Direction direction, KindName kind) {
             new (self) Alphabet(view(rows), direction, kind_named(kind));
           })
      .def("refine_labels",
           [](Alphabet& alphabet, const nb::bytes& data) { alphabet.refine_labels(view(data)); })
      .def_rw("longest_path", &Alphabet::longest_path)
      .def_prop_ro("edge_types", &Alphabet::edge_types)
      .def_prop_ro("types", [](const Alphabet& alphabet) { return alphabet.types.size(); });
  nb::class_<Tiles>(module, "Tiles")
      .def(
          "__init__",
          [](Tiles* self, const Alphabet& alphabet, const Shard& shard, const nb::bytes& mask,
             bool blanket, bool twins, const StopFlag& stop) {
            without_gil([&, raw = view(mask)] {
              new (self) Tiles(shard, raw, alphabet, {blanket, twins, Pacer(&stop)});
            });
          },
          "alphabet"_a, "shard"_a, "mask"_a, "blanket"_a, "twins"_a, "stop"_a,
          nb::keep_alive<1, 2>())
      .def_prop_ro("size", &Tiles::bytes);
  nb::class_<LabelRefiner>(module, "LabelRefiner")
      .def(nb::init<const Alphabet&>())
      .def("add_tiles", nb::overload_cast<const Tiles&>(&LabelRefiner::add), Unlocked())
      .def("add", [](LabelRefiner& refiner, const nb::bytes& data) { refiner.add(view(data)); })
      .def("save", [](LabelRefiner& refiner) { return to_bytes(refiner.save()); });
}

void bind_level(nb::module_& module) {
  nb::class_<SubpatternFilter>(module, "SubpatternFilter")
      .def(nb::init<u64>())
      .def("add", &SubpatternFilter::add, Unlocked());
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
             const SubpatternFilter* filter, u32 most_nodes, u64 heavy) {
            require(&alphabet == &patterns.alphabet, "patterns of another run");
            return generate(patterns, first, last, rules, filter, most_nodes, heavy);
          },
          "alphabet"_a, "patterns"_a, "first"_a, "last"_a, "rules"_a, "filter"_a.none(),
          "most_nodes"_a, "heavy"_a, nb::keep_alive<0, 1>(), Unlocked())
      .def("append", &Plan::append, Unlocked())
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
      .def_ro("best_extensions", &Pruned::best_extensions)
      .def_ro("forced", &Pruned::forced);
  nb::class_<Slice>(module, "Slice")
      .def_ro("tally", &Slice::tally)
      .def_ro("stored", &Slice::stored)
      .def_ro("steps", &Slice::steps)
      .def_ro("searches_left", &Slice::searches_left)
      .def_prop_ro("remainder", [](const Slice& slice) { return to_bytes(slice.remainder); });
  module.def("count", count, "tiles"_a, "plan"_a, "limits"_a, "seconds"_a = nb::none(),
             "remainder"_a = nb::none(), "stored"_a = nb::none(), "write"_a = nb::none(),
             "most_bytes"_a = 0);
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
      .def("learn", &Forecast::learn, Unlocked())
      .def("plan", &Forecast::plan, nb::keep_alive<0, 1>(), Unlocked())
      .def("answer", &Forecast::answer, nb::keep_alive<0, 1>(), Unlocked());
}

}  // namespace

void bind_mining(nb::module_& module) {
  bind_choices(module);
  bind_graphs(module);
  bind_patterns(module);
  bind_demand(module);
  bind_level(module);
  bind_forecast(module);
  bind_network(module);
}

}  // namespace oofsg
