//! The report's pictures as files of their own.

use std::fs;

use crate::case::{CUBE, Case, SQUARE, files_in};

fn pictures(case: &Case) -> Vec<String> {
    files_in(&case.out("pictures")).into_keys().collect()
}

#[test]
fn each_picture_of_the_report_has_a_file() {
    let plane =
        "convergence domain flux-log flux heat-flow heat-total mesh-log mesh probes-log probes temperature";
    let solid = "convergence domain-2 domain flux-2 flux heat-flow heat-total mesh-2 mesh probes-log probes slice \
                 surface-temperature-2 surface-temperature";
    for (name, problem, expected) in [("svg-plane", SQUARE, plane), ("svg-solid", CUBE, solid)] {
        let case = Case::new(name, problem);
        case.solve("--until 1 --svg", 0);
        assert_eq!(pictures(&case).join(" ").replace(".svg", ""), expected);
        let all: String = files_in(&case.out("pictures")).into_values().flat_map(String::from_utf8).collect();
        let report = fs::read_to_string(case.out("report.html")).unwrap();
        for rest in report.split("<figure").skip(1) {
            let picture = &rest[rest.find("<svg ").unwrap()..rest.rfind("</svg>").unwrap()];
            assert!(all.contains(picture), "{}", &picture[..200]);
        }
        case.solve("--until 1 --no-report", 0);
        assert!(!case.out("pictures").exists() && !case.out("earlier-run").exists());
    }
}

#[test]
fn a_picture_that_the_user_has_copied_or_edited_stays() {
    let case = Case::new("svg-edited", SQUARE);
    case.solve("--until 1 --svg", 0);
    fs::copy(case.out("pictures/probes.svg"), case.out("pictures/figure-1.svg")).unwrap();
    case.solve("--until 1 --svg", 0);
    case.put("pictures/probes.svg", "<?xml version=\"1.0\"?>\n<!-- heatbem picture -->\n<svg />");
    assert!(case.solve("--until 1 --svg", 2).complaints.contains("probes.svg, which is not the result"));
    assert!(case.solve("--svg --no-report", 2).complaints.contains("cannot be used with"));
    case.solve("--until 1", 0);
    assert_eq!(pictures(&case), ["figure-1.svg", "probes.svg"]);
}
