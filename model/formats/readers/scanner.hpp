// The tokens of GML and of SNDlib's native form.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <string_view>

namespace lossnet::formats {

/// Splits text into words and marks. A # starts a comment, which runs to the end of its line.
class Scanner {
 public:
  /// Each of `marks` is a token by itself, even where it touches a word.
  Scanner(std::string_view text, std::string_view marks) : text_(text) {
    for (const char mark : marks) marks_[static_cast<unsigned char>(mark)] = true;
  }

  /// The next token; empty at the end.
  std::string_view next() {
    skip_blanks();
    const std::size_t start = at_;
    if (at_ < text_.size() && !is_mark(text_[at_++])) {
      while (at_ < text_.size() && in_word(text_[at_])) ++at_;
    }
    return text_.substr(start, at_ - start);
  }

  /// Takes the next token if it is this mark.
  bool accept(char mark) {
    skip_blanks();
    if (at_ == text_.size() || text_[at_] != mark) return false;
    ++at_;
    return true;
  }

  /// The text before the next `mark`, which is passed too; nothing if there is none.
  std::optional<std::string_view> until(char mark) {
    const std::size_t end = text_.find(mark, at_);
    if (end == std::string_view::npos) return {};
    const std::string_view passed = text_.substr(at_, end - at_);
    while (at_ <= end) step();
    return passed;
  }

  void skip_line() {
    while (at_ < text_.size() && text_[at_] != '\n' && text_[at_] != '\r') ++at_;
  }

  /// Lets a # inside a word be part of it, as in a URL.
  void allow_hash_in_words(bool allow) { hash_in_words_ = allow; }

  /// The line that has been reached, from 1.
  [[nodiscard]] std::size_t line() const { return line_; }

 private:
  static bool is_blank(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
  [[nodiscard]] bool is_mark(char c) const { return marks_[static_cast<unsigned char>(c)]; }
  [[nodiscard]] bool in_word(char c) const {
    return !is_blank(c) && !is_mark(c) && (c != '#' || hash_in_words_);
  }

  void step() {
    const char c = text_[at_++];
    if (c == '\n' || (c == '\r' && (at_ == text_.size() || text_[at_] != '\n'))) ++line_;
  }

  void skip_blanks() {
    while (at_ < text_.size()) {
      if (text_[at_] == '#') {
        skip_line();
      } else if (is_blank(text_[at_])) {
        step();
      } else {
        return;
      }
    }
  }

  std::string_view text_;
  std::array<bool, 256> marks_{};
  bool hash_in_words_ = false;
  std::size_t at_ = 0;
  std::size_t line_ = 1;
};

}  // namespace lossnet::formats
