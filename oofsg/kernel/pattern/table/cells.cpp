#include "pattern/table/cells.h"

#include <algorithm>

namespace oofsg {
namespace {

std::string_view checked_cell(const Cells& table, u32 index) {
  require(index < table.size(), "an index lies outside its table");
  return table[index];
}

void check_cell_starts(NumbersView starts) {
  require(starts.size > 0 && std::is_sorted(starts.data, starts.data + starts.size),
          "the starts of cells must rise");
}

}  // namespace

Cells cells_of_numbers(const std::vector<std::optional<u64>>& numbers, std::string_view missing) {
  CellWriter out;
  for (const auto& number : numbers) (number ? out << *number : out << missing).end_cell();
  return out.finish();
}

Cells cells_of_letters(std::string_view letters, NumbersView starts) {
  check_cell_starts(starts);
  Cells cells{std::string(letters), {starts.data, starts.data + starts.size}};
  for (u32& start : cells.starts) start -= starts.data[0];
  require(cells.starts.back() == letters.size(), "cells do not fit their letters");
  return cells;
}

Cells picked_cells(const Cells& table, NumbersView indexes) {
  CellWriter out;
  for (size_t at = 0; at < indexes.size; ++at)
    (out << checked_cell(table, indexes.data[at])).end_cell();
  return out.finish();
}

Cells listed_cells(const Cells& table, NumbersView indexes, NumbersView starts,
                   std::string_view separator, size_t enough) {
  check_cell_starts(starts);
  require(starts.data[starts.size - 1] <= indexes.size, "a list lies outside its indexes");
  CellWriter out;
  for (size_t cell = 0; cell + 1 < starts.size && out.size() < enough; ++cell) {
    for (u32 first = starts.data[cell], at = first; at < starts.data[cell + 1]; ++at) {
      if (at > first)
        for (char letter : separator) out << letter;
      out << checked_cell(table, indexes.data[at]);
    }
    out.end_cell();
  }
  return out.finish();
}

Cells joined_cells(const std::vector<const Cells*>& columns, size_t rows,
                   std::string_view separator) {
  size_t letters = 0;
  for (const Cells* column : columns) {
    require(column && (column->size() == rows || column->size() == 1), "columns differ in length");
    letters += column->letters.size() * (column->size() == 1 ? rows : 1) + separator.size() * rows;
  }
  CellWriter out;
  out.reserve(letters);
  for (size_t row = 0; row < rows; ++row) {
    size_t start = out.size();
    for (const Cells* column : columns) {
      std::string_view cell = (*column)[column->size() == 1 ? 0 : row];
      if (!cell.empty() && out.size() > start) out << separator;
      out << cell;
    }
    out.end_cell();
  }
  return out.finish();
}

}  // namespace oofsg
