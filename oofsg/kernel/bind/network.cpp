// One large graph: its blocks, the network that a run makes of them, and minimum image support.
#include <system_error>

#include "bind/bind.h"
#include "bind/slice.h"
#include "search/images/image_count.h"
#include "tile/network_guarantees.h"

namespace oofsg {
namespace {

Slice count_in_range(const Network& network, std::pair<u32, u32> range, u32 threshold,
                     const Plan& plan, WalkLimits limits, std::optional<double> seconds,
                     const std::optional<nb::bytes>& remainder,
                     const std::optional<nb::iterable>& stored,
                     const std::optional<nb::callable>& write, u64 room) {
  constexpr u64 kFrameOverhead = 4;  // what the store adds to each
  ImageWork work{{range.first, range.second}, threshold, limits.backtracks, seconds, {}, {}, {}};
  if (remainder) work.remainder = view(*remainder);
  nb::iterator frames = nb::iter(stored ? nb::object(*stored) : nb::object(nb::tuple()));
  work.read = [&](std::string& frame) {
    nb::gil_scoped_acquire locked;
    if (frames == nb::iterator::sentinel()) return false;
    frame = view(nb::cast<nb::bytes>(*frames));
    ++frames;  // after the last, this checks the block's checksum
    return true;
  };
  if (write) {
    work.write = [&](std::string_view frame) {
      if (frame.size() + kFrameOverhead > room) return false;
      room -= frame.size() + kFrameOverhead;
      nb::gil_scoped_acquire locked;
      (*write)(to_bytes(frame));
      return true;
    };
  }
  return without_gil([&] {
    Pacer pacer(limits.stop);
    ImageCounts counts = count_images(network, plan, work, pacer);
    return Slice{std::move(counts.tally), write.has_value(), counts.patterns_left,
                 std::move(counts.remainder), pacer.steps};
  });
}

Code code_with_edges(const Network& network, const Patterns& patterns, u32 index) {
  patterns.check_range(index, index + 1);
  Code code;
  patterns.spell(index, code);
  require(&patterns.alphabet == &network.alphabet && !network.alphabet.is_vertex(code[0].type),
          "the network cannot match this pattern");
  return code;
}

nb::list images(const Network& network, const Patterns& patterns, u32 index,
                std::pair<u32, u32> range, const StopFlag& stop) {
  Code code = code_with_edges(network, patterns, index);
  Pacer pacer(&stop);
  nb::list found;
  for (auto& own : without_gil(
           [&] { return list_images(network, code, {range.first, range.second}, pacer); })) {
    found.append(array_as_bytes(own));
  }
  return found;
}

nb::bytes embeddings(const Network& network, const Patterns& patterns, u32 index,
                     std::pair<u32, u32> range, u64 skip, u64 most, u64 most_each,
                     const StopFlag& stop) {
  Code code = code_with_edges(network, patterns, index);
  Pacer pacer(&stop);
  return array_as_bytes(without_gil([&] {
    return list_embeddings(network, code, {range.first, range.second}, skip, most, most_each,
                           pacer);
  }));
}

void bind_vertex_block(nb::module_& module) {
  nb::class_<VertexBlock>(module, "VertexBlock")
      .def("__init__",
           [](VertexBlock* self, const nb::bytes& data) {
             without_gil([&, raw = view(data)] { new (self) VertexBlock(raw); });
           })
      .def(nb::init<const Shard&>(), Unlocked())
      .def("__len__", &VertexBlock::size)
      .def_ro("first", &VertexBlock::first)
      .def_prop_ro("arcs", [](const VertexBlock& block) { return block.targets.size(); })
      .def("graph",
           [](const VertexBlock& block) {
             require(block.graph.size() == 2, "a block of several graphs has no name");
             return std::pair(block.graph[0], block.graph[1]);
           })
      .def("vertex_ids",
           [](const VertexBlock& block, const std::vector<u32>& vertices) {
             std::vector<std::string> ids;
             for (u32 vertex : vertices) {
               if (vertex >= block.size()) throw nb::index_error();
               ids.push_back(block.vertex_id(vertex));
             }
             return ids;
           })
      .def("labelled",
           [](const VertexBlock& block, std::string_view label, bool without_loops) {
             std::vector<u32> found;
             for (u32 vertex = 0; vertex < block.size(); ++vertex) {
               if (block.labels[block.vertex_labels[vertex]] != label) continue;
               const u32 *first = block.targets.data() + block.arc_starts[vertex],
                         *last = block.targets.data() + block.arc_starts[vertex + 1];
               if (!without_loops || !std::count(first, last, block.first + vertex))
                 found.push_back(vertex);
             }
             return found;
           })
      .def("census", [](const VertexBlock& block, Direction direction, u32 part, u32 parts) {
        return to_bytes(without_gil([&] { return take_census(block, direction, part, parts); }));
      });
  nb::class_<ShardOfBlocks>(module, "ShardOfBlocks")
      .def(nb::init<>())
      .def("add", &ShardOfBlocks::add, Unlocked())
      .def("finish", [](ShardOfBlocks& blocks) { return to_bytes(blocks.finish()); });
}

}  // namespace

void bind_network(nb::module_& module) {
  bind_vertex_block(module);
  bind_disjoint(module);
  nb::register_exception_translator([](const std::exception_ptr& thrown, void*) {
    try {
      std::rethrow_exception(thrown);
    } catch (const std::system_error& error) {
      errno = error.code().value();
      PyErr_SetFromErrno(PyExc_OSError);
    }
  });
  nb::class_<NetworkWriter>(module, "NetworkWriter")
      .def(
          "__init__",
          [](NetworkWriter* self, const Alphabet& alphabet, const nb::bytes& types) {
            new (self) NetworkWriter(alphabet, std::string(view(types)));
          },
          nb::keep_alive<1, 2>())
      .def("add", [](NetworkWriter& writer, const VertexBlock& block) {
        auto [starts, arcs, index] = without_gil([&] { return writer.add(block); });
        return nb::make_tuple(to_bytes(starts), to_bytes(arcs), to_bytes(index));
      });
  nb::class_<Network>(module, "Network")
      .def(
          "__init__",
          [](Network* self, const NetworkWriter& written, int starts, int arcs, int index,
             size_t memory, u32 threads) {
            without_gil(
                [&] { new (self) Network(written, {starts, arcs, index}, memory, threads); });
          },
          nb::keep_alive<1, 2>())
      .def("note_guarantees", note_guarantees, Unlocked())
      .def_ro("vertices", &Network::vertices)
      .def_prop_ro("in_memory", [](const Network& network) { return network.cache_bytes == 0; })
      .def("count", count_in_range, "range"_a, "threshold"_a, "plan"_a, "limits"_a,
           "seconds"_a = nb::none(), "remainder"_a = nb::none(), "stored"_a = nb::none(),
           "write"_a = nb::none(), "most_bytes"_a = 0)
      .def("images", images)
      .def("embeddings", embeddings);
  module.def("least_images", least_images, Unlocked());
}

}  // namespace oofsg
