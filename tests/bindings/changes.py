"""Changes to the header that every binding's check must notice."""

import re

import header

# What is replaced, by what, and the name that the check must then give.
CHANGES = [
    (r"(?=int32_t galpha_version)", "galpha_status galpha_novel(double x);", "galpha_novel"),
    (r"(?=#define GALPHA_OK )", "#define GALPHA_NOVEL 3\n", "GALPHA_NOVEL"),
    (r"(GALPHA_ERROR_IO) 9", r"\1 99", "GALPHA_ERROR_IO"),
    (r"(galpha_set_threads\()int32_t", r"\1int64_t", "galpha_set_threads"),
    (r"(galpha_set_threads\(int32_t) ", r"\1 *", "galpha_set_threads"),
    (r"(galpha_threads\()", r"\1double more, ", "galpha_threads"),
    (r"int32_t (galpha_version)", r"int64_t \1", "galpha_version"),
    (r"(galpha_sum_fn\)\()int64_t", r"\1int32_t", "galpha_sum_fn"),
    (r"galpha_status galpha_geometry_fan\(.*?;", "", "galpha_geometry_fan"),
]


def changed_headers():
    text = header.HEADER.read_text(encoding="utf-8")
    for pattern, replacement, name in CHANGES:
        changed, count = re.subn(pattern, replacement, text)
        assert count == 1, f"{pattern} matches the header {count} times"
        yield name, header.parse(changed)
