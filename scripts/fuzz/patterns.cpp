// Fuzzes the loaders of the blocks that a run stores. An input is a census and then the block,
// since only an alphabet gives that a meaning.
#include "pattern/connected/connected.h"
#include "pattern/linear/linear.h"
#include "pattern/text.h"
#include "pattern/trees/trees.h"
#include "targets.h"

namespace oofsg {
namespace {

// A loader needs only a kind's grammar, and the real kinds would bring all joins into the build.
struct GrammarOnly : Kind {
  using Kind::Kind;
  void lay_out(const Shard&, Mask, Tiles&) const override { std::abort(); }
  Patterns pattern_in(const Tiles&, Form) const override { std::abort(); }
  const Counting& counting(const Plan&) const override { std::abort(); }
};

// The `choice` is that of a direction, which tells the grammar too.
template <class Load>
void with_alphabet(u8 choice, std::string_view data, Load load) {
  auto direction = Direction(choice % 5);
  GrammarOnly kind(direction >= Direction::kDown      ? tree_grammar(choice & 8)
                   : direction == Direction::kByOrder ? linear_grammar()
                                                      : connected_grammar());
  may_refuse([&] {
    Reader in(data);
    Alphabet alphabet(in.text(), direction, kind);
    load(alphabet, in.text());
  });
}

void fuzz_patterns(u8 choice, std::string_view data) {
  with_alphabet(choice, data, [](const Alphabet& alphabet, std::string_view block) {
    Patterns patterns(alphabet, block);
    write_text(patterns, 0, patterns.size(), {}, 0, {});
    Plan::to_match(patterns, 0, patterns.size(), {});
  });
}

void fuzz_plan(u8 choice, std::string_view data) {
  with_alphabet(choice, data, [](const Alphabet& alphabet, std::string_view block) {
    Plan plan(alphabet, block);
    std::vector<u16> positions;
    for (u32 node = 0; node < plan.size(); ++node) plan.live_positions(node, positions);
    plan.defer_idle_branches();
  });
}

void fuzz_tally(u8, std::string_view data) {
  may_refuse([&] { Tally(data).add(Tally(data), data.size()); });
}

}  // namespace
}  // namespace oofsg

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace oofsg;
  static const std::map<std::string, FuzzTarget> targets{
      {"patterns", fuzz_patterns}, {"plan", fuzz_plan}, {"tally", fuzz_tally}};
  return fuzz(targets, data, size);
}
