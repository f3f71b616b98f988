// Fuzzes the kernel's parsers, and the loaders of the blocks that hold graphs.
#include "shard/assembly/block_making.h"
#include "shard/assembly/id_resolver.h"
#include "shard/smiles/smiles_parts.h"
#include "shard/text/plain_rows.h"
#include "shard/text/tve_parser.h"
#include "shard/text/zaki.h"
#include "targets.h"

namespace oofsg {
namespace {

// The parsers take whole lines. A buffer with no slack lets the sanitizer see a read past them.
struct WholeLines {
  explicit WholeLines(std::string_view text) : letters(text.size() + 1, '\n') {
    std::copy(text.begin(), text.end(), letters.begin());
  }
  operator std::string_view() const { return {letters.data(), letters.size()}; }

  std::vector<char> letters;
};

std::string_view all_sections(std::string_view stored) {
  return stored.substr(Reader(stored).value<u64>());
}

// As `in_memory` of `readers/core/assembly_steps.py` does.
void assemble(Fragments& fragments, VertexRule rule) {
  fragments.seal();
  IdResolver resolver(rule, VertexLabels::kGiven);
  resolver.add(all_sections(fragments.ready[0].questions));
  std::string ranks;
  if (rule != VertexRule::kDeclared) {
    ranks = all_sections(rank_mentions({all_sections(resolver.first_mentions())}, 0));
  }
  std::string answers = resolver.answers(ranks);
  if (resolver.fault) return;
  Reader offsets(answers);
  u64 start = offsets.value<u64>(), middle = offsets.value<u64>();
  std::string_view all = answers;
  Shard(whole_fragment(all_sections(fragments.ready[0].edges), {all.substr(start, middle - start)},
                       {all.substr(middle)}));
}

constexpr size_t kRowsOfAnyInput = 4096;

void fuzz_tve(u8 choice, std::string_view data) {
  if (data.find('\0') != data.npos) return;  // The reader refuses that before the parser sees it.
  WholeLines text(data);
  auto dialect = Dialect(choice & 3);
  TveStyle style;
  style.vertex_words = style.edge_words = Words(choice >> 2 & 3);
  style.counts = choice & 16, style.examples = style.may_mix = choice & 32;
  Fragments fragments(kRowsOfAnyInput, 0);
  TveParser parser(dialect, 1, 0, style);
  bool diverts = choice >= 224;
  if (diverts) parser.divert(fragments);
  TveCutter(dialect, 16).scan(text);
  parser.feed(text);
  TveResult result = parser.finish();
  expect(Shard(result.shard).size() == result.graphs);
  if (diverts && !parser.diverted_is_broken()) assemble(fragments, VertexRule::kDeclared);
}

void fuzz_rows(u8 choice, std::string_view data) {
  WholeLines lines(data);
  std::string_view text = lines;
  RowLayout layout;
  layout.delimiter = " ,\t;"[choice & 3];
  layout.width = 2 + (choice >> 2 & 3);
  layout.verbatim = choice & 16;
  if (choice & 32) layout.target = -1;
  if (layout.width > 2) layout.label = 2;
  if (layout.width > 4) layout.source_label = 3, layout.target_label = 4;
  Fragments fragments(kRowsOfAnyInput, 0);
  for (size_t at = 0; at < text.size(); at = text.find('\n', at) + 1) {
    at = read_plain_rows(fragments, layout, text, at, 1).first;
    if (at == text.size()) break;
  }
  assemble(fragments, VertexRule((choice >> 6) % 3));
}

void fuzz_zaki(u8 choice, std::string_view data) {
  ZakiTrees trees = parse_zaki(data, choice & 1);
  expect(Shard(trees.shard).size() == trees.graphs);
  expect(count_zaki(data) == trees.graphs + trees.faults.size());
}

// In RDKit's place, this labels each atom and bond as it is written.
std::optional<PartGraph> as_written(std::string_view question) {
  WrittenSmiles smiles;
  if (!smiles.parse(question)) return {};
  PartGraph graph;
  for (SmilesAtom atom : smiles.atoms) graph.first.emplace_back(atom.element);
  for (SmilesBond bond : smiles.bonds) {
    graph.second.emplace_back(bond.first, bond.second, std::string(1, bond.symbol));
  }
  return graph;
}

void fuzz_smiles(u8 choice, std::string_view data) {
  PartAnswers answers(choice & 1, choice & 2);
  SmilesLabeller labeller(answers);
  if (!labeller.label(data, as_written)) return;
  ShardBuilder builder;
  labeller.add_to(builder);
  builder.end_graph("", "", nullptr);
  expect(Shard(builder.finish()).size() == 1);
}

void fuzz_shard(u8 choice, std::string_view data) {
  may_refuse([&] {
    Shard shard(data);
    auto direction = Direction(choice % 3);  // The others refuse a graph that is no forest.
    count_repeats(shard, direction, choice & 8);
    take_census(VertexBlock(shard), direction, 0, 1);
    CensusSum().add(take_census(shard, {}, direction, 0, 1));
  });
}

void fuzz_vertices(u8 choice, std::string_view data) {
  may_refuse([&] {
    VertexBlock block(data);
    count_block_repeats(block, Direction(choice % 3), choice & 8);
    take_census(block, Direction(choice % 3), 0, 1);
    ShardOfBlocks whole;
    whole.add(block);
    Shard(whole.finish());
  });
}

}  // namespace
}  // namespace oofsg

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace oofsg;
  static const std::map<std::string, FuzzTarget> targets{
      {"tve", fuzz_tve},       {"rows", fuzz_rows},   {"zaki", fuzz_zaki},
      {"smiles", fuzz_smiles}, {"shard", fuzz_shard}, {"vertices", fuzz_vertices}};
  return fuzz(targets, data, size);
}
