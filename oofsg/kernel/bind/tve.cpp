#include "bind/bind.h"
#include "shard/text/tve_parser.h"
#include "shard/tve_labels.h"

namespace oofsg {
namespace {

auto scan(TveCutter& cutter, const nb::bytes& text) {
  std::vector<std::tuple<size_t, size_t, size_t>> cuts;
  for (Cut cut : without_gil([&, raw = view(text)] { return cutter.scan(raw); })) {
    cuts.emplace_back(cut.offset, cut.graphs, cut.lines);
  }
  return cuts;
}

void feed(TveParser& parser, const std::vector<nb::bytes>& pieces) {
  std::vector<std::string_view> texts;
  for (const nb::bytes& piece : pieces) texts.push_back(view(piece));
  without_gil([&] {
    for (std::string_view text : texts) parser.feed(text);
  });
}

auto finish(TveParser& parser) {
  TveResult result = without_gil([&] { return parser.finish(); });
  return std::tuple(to_bytes(result.shard), result.graphs, result.directed, result.faults);
}

std::string quote_label(std::string_view label) {
  std::string out;
  append_label(out, label);
  return out;
}

}  // namespace

void bind_tve(nb::module_& module) {
  module.def("quote_label", quote_label);
  module.def("last_graph_start", [](Dialect dialect, const nb::bytes& text) {
    std::vector<Cut> cuts = TveCutter(dialect, 0).scan(view(text));
    Cut last{0, 0, 0};
    for (Cut cut : cuts) last = {cut.offset, last.graphs + cut.graphs, last.lines + cut.lines};
    return std::tuple(last.offset, last.graphs, last.lines);
  });
  module.def("count_lines", [](const nb::bytes& text) { return count_lines(view(text)); });
  nb::enum_<Dialect>(module, "Dialect")
      .value("GSPAN", Dialect::kGspan)
      .value("PARSEMIS", Dialect::kParsemis)
      .value("NELIST", Dialect::kNeList)
      .value("SUBDUE", Dialect::kSubdue);
  nb::enum_<Words>(module, "Words")
      .value("ALL", Words::kAll)
      .value("FIRST", Words::kFirst)
      .value("BEFORE_NUMBER", Words::kBeforeNumber)
      .value("BEFORE_COMMENT", Words::kBeforeComment);
  nb::class_<TveStyle>(module, "TveStyle")
      .def(nb::init<>())
      .def_rw("vertex_words", &TveStyle::vertex_words)
      .def_rw("edge_words", &TveStyle::edge_words)
      .def_rw("counts", &TveStyle::counts)
      .def_rw("examples", &TveStyle::examples)
      .def_rw("may_mix", &TveStyle::may_mix)
      .def_rw("directed", &TveStyle::directed);
  nb::class_<TveCutter>(module, "TveCutter")
      .def(nb::init<Dialect, size_t>())
      .def("scan", scan)
      .def_prop_ro("graphs", &TveCutter::graphs);
  nb::class_<TveParser>(module, "TveParser")
      .def(nb::init<Dialect, u64, u64>())
      .def(nb::init<Dialect, u64, u64, TveStyle>())
      .def("feed", feed)
      .def("divert", &TveParser::divert, nb::keep_alive<1, 2>())
      .def("finish", finish)
      .def_prop_ro("diverted_is_broken", &TveParser::diverted_is_broken)
      .def_prop_ro("doubts_a_label", &TveParser::doubts_a_label)
      .def_prop_ro("memory", &TveParser::memory);
}

}  // namespace oofsg
