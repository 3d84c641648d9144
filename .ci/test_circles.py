"""Shows that circles.py finds a circle however it is spelled, and none where there is none."""

import unittest

from circles import Crate, circles, spelled

ROOT = "mod a; mod b; pub use a::A; pub use self::b::{B, B as Other, b};"


def found(files: dict[str, str]) -> list[str]:
    return [" ".join(map(spelled, circle)) for circle in circles(Crate(files).imports())]


def with_a(text: str) -> list[str]:
    """The circles of a crate whose module `b` imports `a`, which holds `text`."""
    b = "use crate::a::A; pub struct B(A); pub fn b() {}"
    return found({"lib.rs": ROOT, "a.rs": f"pub struct A; {text}", "b.rs": b})


class Circles(unittest.TestCase):
    def test_each_spelling_of_an_import_counts(self) -> None:
        for text in [
            "use crate::b::B;",
            "use crate::B;",
            "use crate::Other;",
            "use crate::b;",
            "use super::B as C;",
            "use crate::b::*;",
            "use crate::{A as Same, b::{self, B}};",
            "use crate::b::{self as module}; fn f() { module::b() }",
            "fn f() { crate::b::b() }",
            "fn f(x: &'static crate::B) {}",
            'fn f() { let quote = \'"\'; super::B::new(""); }',
            "macro_rules! m { () => { $crate::B } }",
            "pub use crate::B; fn f(x: B) {}",
            "#[cfg(test)] mod tests; use crate::B;",
        ]:
            with self.subTest(text):
                self.assertEqual(with_a(text), ["a b"])

    def test_what_is_no_import_does_not_count(self) -> None:
        for text in [
            "// use crate::B;",
            "/// See [`crate::B`].",
            "/* /* nested */ use crate::B; */",
            'const S: &str = "\\" crate::B";',
            'const S: &str = r#"" crate::B"#;',
            "#[cfg(test)] mod tests { fn f() {} use crate::B; }",
            "pub use crate::B;",
            "use other::b::B;",
            "pub(in crate::b) fn f() {}",
        ]:
            with self.subTest(text):
                self.assertEqual(with_a(text), [])

    def test_a_long_circle_is_found_through_the_re_exports_of_folders(self) -> None:
        files = {
            "main.rs": "mod a; mod b; mod c;",
            "a/mod.rs": "mod inner; pub use inner::*;",
            "a/inner.rs": "pub struct A(crate::b::B);",
            "b.rs": "pub struct B(super::c::C);",
            "c.rs": "use crate::a; pub struct C(a::A);",
        }
        self.assertEqual(found(files), ["a::inner b c"])

    def test_a_parent_imports_the_child_that_it_calls(self) -> None:
        child = "use super::Parent; pub fn f() {}"
        self.assertEqual(found({"lib.rs": "mod a; pub use a::f; struct Parent;", "a.rs": child}), [])
        self.assertEqual(
            found({"lib.rs": "mod a; struct Parent; fn g() { a::f() }", "a.rs": child}), ["crate a"]
        )

    def test_a_method_does_not_hide_the_module_of_its_name(self) -> None:
        root = "mod a; mod b; struct Parent(a::A); impl Parent { fn b() {} }"
        self.assertEqual(found({"lib.rs": root, "a.rs": "use super::b; pub struct A;", "b.rs": ""}), [])

    def test_a_type_that_a_macro_defines_counts(self) -> None:
        files = {"lib.rs": ROOT, "a.rs": "pub struct A(crate::B);", "b.rs": "use crate::A; define!(B);"}
        self.assertEqual(found(files), ["a b"])


if __name__ == "__main__":
    unittest.main()
