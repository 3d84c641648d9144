//! The key `extremes`.

use heatbem::Extreme;
use heatbem_formats::{AnyProblemFile, ProblemFile};

use crate::common::assert_refused;

const PART: &str = "conductivity = 1
dirichlet = 0
domain = { name = 'rim', polygon = [[0, 0], [1, 0], [1, 1], [0, 1]] }
boundary = [{ sides = [1], flux = 1 }]
region = [{ name = 'core', circle = { center = [0.5, 0.5], radius = 0.1 }, conductivity = 2, heat_capacity = 1 }]
";

#[test]
fn bad_extremes_are_refused_with_their_line() {
    let too_many = "{ of = 'max' },".repeat(Extreme::MOST);
    for (extreme, words) in [
        ("{ of = 'hottest' }", "`of` is \"max\" or \"min\", not `hottest`"),
        ("{ region = 1 }", "missing"),
        ("'max'", "a table such as"),
        ("{ of = 'max', until = 1 }", "until"),
        ("{ of = 'max', region = 0 }", "no region 0: the file has 1, numbered from 1"),
        ("{ of = 'max', region = 1.5 }", "a whole number from 1 on"),
        ("{ of = 'max', region = 'shell' }", "no region is named `shell`; the names are `core`"),
        ("{ of = 'max', boundary = 2 }", "no [[boundary]] table 2"),
        ("{ of = 'max', boundary = -1 }", "no [[boundary]] table -1"),
        ("{ of = 'max', boundary = '1' }", "the names are `rim`. A number is written without quotes"),
        ("{ of = 'max', boundary = 1, region = 1 }", "only one of `boundary` and `region`"),
        ("{ of = 'max', from = 2.5 }", "outside the time interval [0, 2]"),
        ("{ of = 'max', from = -1 }", "outside the time interval [0, 2]"),
        (&too_many, "more extremes than the limit of 100"),
    ] {
        let text = format!(
            "{PART}end_time = 2\nheat_capacity = 1\noutput.extremes = [{{ of = 'min' }},\n{extreme}]"
        );
        assert_refused(ProblemFile::parse("p.toml", text), Some(9), words);
    }
    let steady = format!("{PART}steady = true\noutput.extremes = [{{ of = 'max', from = 0 }}]");
    assert_refused(ProblemFile::parse("p.toml", steady), Some(7), "a steady state has no time");
}

#[test]
fn a_solid_has_extremes_but_no_regions() {
    let cube = "end_time = 1\ndirichlet = 0\ndomain.box = [[0, 0, 0], [1, 1, 1]]\nboundary = [{ sides = [5], dirichlet = 1 }]\n";
    let read =
        |extreme: &str| AnyProblemFile::parse("p.toml", format!("{cube}output.extremes = [{extreme}]"));
    let Ok(AnyProblemFile::Solid(file)) = read("{ of = 'MIN', boundary = 1, from = '1/2' }") else {
        panic!("it is a solid")
    };
    assert_eq!(*file.output().extremes()[0].extreme(), Extreme::min().on_sides([5]).from_time(0.5));
    assert_refused(read("{ of = 'max', region = 1 }"), Some(5), "no region 1: the file has none");
}
