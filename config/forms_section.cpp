#include "config/forms_section.hpp"

#include "config/syntax_section.hpp"

namespace d2m {
namespace {

constexpr std::string_view code_mark = "{code}";

std::string checked_form(const file_protocol::Syntax& syntax, const Entry& entry, bool with_value) {
  auto form = exact_text(entry);
  const auto pattern = checked_pattern(syntax, with_code(form, "00"));
  if (syntax.pattern(pattern, 1).has_value() != with_value)
    throw BadValue{with_value ? "needs {value}" : "a read has no {value}"};
  return form;
}

}  // namespace

void read_forms(Section& root, file_protocol::Syntax& syntax) {
  auto section = root.child("forms");
  if (!root.has("forms") || !allows(root, syntax, "forms")) return;
  auto& forms = syntax.forms;
  for (const auto& [key, target] : {std::pair{"read", &forms.read}, {"write", &forms.write}}) {
    section.entry(key, [&, form = target](const Entry& entry) {
      auto text = checked_form(syntax, entry, form == &forms.write);
      if (text.find(code_mark) == std::string::npos) throw BadValue{"needs {code}"};
      forms.any_request.push_back(checked_pattern(syntax, with_code(text, syntax.is_binary() ? ".." : "{any}")));
      *form = std::move(text);
    });
  }
  for (const auto& [key, target] : {std::pair{"reply", &forms.reply}, {"write_reply", &forms.write_reply}}) {
    section.entry(key, [&, list = target](const Entry& entry) {
      for (const auto& one : one_or_more(entry)) list->push_back(checked_form(syntax, one, true));
    });
  }
  if (section.has("write_reply") && !section.has("write")) section.report("write_reply", "needs a write beside it");
  if (section.has("reply") && !section.has("read")) section.report("reply", "needs a read beside it");
  section.report_unknown_keys();
}

std::string with_code(std::string form, const std::string& code) {
  for (auto at = form.find(code_mark); at != std::string::npos; at = form.find(code_mark, at + code.size()))
    form.replace(at, code_mark.size(), code);
  return form;
}

}  // namespace d2m
