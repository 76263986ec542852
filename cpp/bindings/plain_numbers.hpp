// The inner loop of the text reader, which Python runs several times slower.
#pragma once

#include <Python.h>

#include <algorithm>
#include <charconv>
#include <limits>
#include <string>
#include <string_view>

#include "metamerism/types.hpp"

// The number that fills `cell`: NaN if it is blank, and infinity if it is anything else.
inline double plain_number(std::string_view cell) {
  while (!cell.empty() && cell.front() == ' ') cell.remove_prefix(1);
  while (!cell.empty() && cell.back() == ' ') cell.remove_suffix(1);
  if (cell.empty()) return std::numeric_limits<double>::quiet_NaN();
  const char* const end = cell.data() + cell.size();
  double value = 0;
#ifdef __cpp_lib_to_chars
  const auto [stop, error] = std::from_chars(&cell.front(), end, value);
  const bool whole = stop == end && error == std::errc();
#else
  char* stop = nullptr;
  value = PyOS_string_to_double(cell.data(), &stop, nullptr);
  PyErr_Clear();
  const bool whole = stop == end;
#endif
  return whole ? value : std::numeric_limits<double>::infinity();
}

// One for each cell of a line without quotes.
inline metamerism::Vector plain_numbers(std::string line, char separator, char mark) {
  if (mark != '.') {
    std::ranges::replace(line, '.', '?');
    std::ranges::replace(line, mark, '.');
  }
  metamerism::Vector values(std::ranges::count(line, separator) + 1);
  std::string_view rest = line;
  for (double& value : values) {
    const std::size_t length = std::min(rest.find(separator), rest.size());
    value = plain_number(rest.substr(0, length));
    rest.remove_prefix(std::min(length + 1, rest.size()));
  }
  return values;
}
