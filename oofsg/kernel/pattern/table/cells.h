// A column of a table as text, with a cell for each row. Python decides how a label or a name is
// escaped, once for each; these functions only put the pieces together.
#pragma once

#include <charconv>
#include <optional>

#include "base/texts.h"

namespace oofsg {

using Cells = Texts;

// Appends without the checks of a std::string, which would take most of the time.
class CellWriter {
 public:
  CellWriter& operator<<(char letter) {
    *room(1) = letter;
    ++used_;
    return *this;
  }

  CellWriter& operator<<(std::string_view text) {
    if (!text.empty()) std::memcpy(room(text.size()), text.data(), text.size());
    used_ += text.size();
    return *this;
  }

  CellWriter& operator<<(u64 number) {
    char* first = room(kMostDigits);
    used_ += std::to_chars(first, first + kMostDigits, number).ptr - first;
    return *this;
  }
  CellWriter& operator<<(u32 number) { return *this << u64{number}; }

  // Appends what it already holds there.
  void repeat(size_t start, size_t letters) {
    char* end = room(letters);
    std::memcpy(end, cells_.letters.data() + start, letters);
    used_ += letters;
  }

  size_t size() const { return used_; }
  void reserve(size_t letters) { cells_.letters.resize(used_ + letters); }

  void end_cell() {
    require(used_ <= INT32_MAX, "more than 2 GB of text in one column");
    cells_.starts.push_back(used_);
  }

  Cells finish() {
    cells_.letters.resize(used_);
    return std::move(cells_);
  }

 private:
  static constexpr size_t kMostDigits = 20;

  char* room(size_t letters) {
    if (used_ + letters > cells_.letters.size()) reserve(used_ + letters);
    return cells_.letters.data() + used_;
  }

  Cells cells_;
  size_t used_ = 0;
};

// Numbers that the caller holds.
struct NumbersView {
  const u32* data;
  size_t size;
};

Cells cells_of_numbers(const std::vector<std::optional<u64>>& numbers, std::string_view missing);

// Cell i is letters[starts[i] - starts[0], starts[i + 1] - starts[0]).
Cells cells_of_letters(std::string_view letters, NumbersView starts);

Cells picked_cells(const Cells& table, NumbersView indexes);

// Cell i joins the table's cells at indexes[starts[i], starts[i + 1]). The column ends early, after
// the cell with which it reaches `enough` letters.
Cells listed_cells(const Cells& table, NumbersView indexes, NumbersView starts,
                   std::string_view separator, size_t enough);

// Rows of the columns' cells that are not empty, joined. A column of one cell serves every row.
Cells joined_cells(const std::vector<const Cells*>& columns, size_t rows,
                   std::string_view separator);

}  // namespace oofsg
