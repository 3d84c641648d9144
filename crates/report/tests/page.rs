//! The report and its pictures, parsed as XML: the page keeps to markup that is both HTML and XML.

mod common;

use common::{last_step, plate, spot_on_plate};
use heatbem::mesh::Split;
use heatbem::{Adaptive, Mesh, Method, Problem, Record};
use heatbem_report::{Error, Field, MeshPicture, Outcome, Report, Sampling, TimeAxis};
use roxmltree::{Document, ParsingOptions};

fn html(report: &Report) -> String {
    let mut page = Vec::new();
    report.write(&mut page).unwrap();
    String::from_utf8(page).unwrap()
}

/// The page's pieces of text, after checking that it is well-formed, inert and free of broken numbers.
fn texts(html: &str) -> Vec<String> {
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    let document = Document::parse_with_options(html, options).unwrap();
    for node in document.descendants() {
        assert!(!["script", "link", "img", "iframe"].contains(&node.tag_name().name()));
        for attribute in node.attributes() {
            match attribute.name() {
                "href" | "src" => assert!(attribute.value().starts_with("data:image/png")),
                name => assert!(!name.starts_with("on") && !attribute.value().contains("NaN")),
            }
        }
    }
    let texts = document.descendants().filter(|node| node.is_text()).filter_map(|node| node.text());
    let texts: Vec<_> = texts.map(|text| text.trim().to_owned()).collect();
    assert!(!texts.iter().any(|text| text.contains("NaN") || text.ends_with("inf")));
    texts
}

fn has(texts: &[String], text: &str) -> bool {
    texts.iter().any(|other| other == text)
}

fn report_texts(problem: &Problem, elements: usize) -> Vec<String> {
    let steps: Vec<_> = Adaptive::new(problem).until(elements).map(Result::unwrap).collect();
    let (history, last) = (steps.iter().map(Record::from).collect::<Vec<_>>(), &steps[steps.len() - 1]);
    let field = Field::new(last.solution(), &Sampling::new()).unwrap();
    texts(&html(&Report::new("A run", &history, last).field(&field)))
}

#[test]
fn the_users_text_stays_text() {
    let step = last_step(&spot_on_plate(), 1);
    let history = [Record::from(&step)];
    let text = |k: usize| format!("{k}<script a=\"'\">&amp;");
    let report = Report::new(&text(0), &history, &step)
        .fact(&text(1), &text(2))
        .note(&text(3))
        .group(&text(4), &[0, 4])
        .outcome(Outcome::Failed(text(5)))
        .probes(&[[0.1, 0.5, 0.5, f64::NAN]]);
    let texts = texts(&html(&report));
    assert!((0..6).all(|k| texts.iter().any(|shown| shown.starts_with(&text(k)))));
    assert!(has(&texts, "no value"));
}

#[test]
fn only_a_finished_run_looks_like_a_success() {
    let steps: Vec<_> = Adaptive::new(&spot_on_plate()).until(40).map(Result::unwrap).collect();
    let is_green = |report: Report| html(&report).contains("class=\"status good\"");
    let finished = Report::new("", &[], &steps[steps.len() - 1]);
    assert!(is_green(finished.clone()));
    assert!(!is_green(Report::new("", &[], &steps[0])));
    let reason = || "why".to_owned();
    for outcome in
        [Outcome::Unfinished, Outcome::Interrupted, Outcome::Unconverged(reason()), Outcome::Failed(reason())]
    {
        assert!(!is_green(finished.clone().outcome(outcome)));
    }
}

#[test]
fn zero_and_constant_data_give_a_sound_page() {
    for (value, label) in [(0.0, "0"), (297.0, "297.000")] {
        let texts = report_texts(
            &Problem::new(plate(), 1.0).unwrap().initial_value(value).dirichlet_value(value),
            50,
        );
        assert!(has(&texts, label) && has(&texts, "No estimator is above zero."));
    }
}

#[test]
fn the_colour_bar_resolves_a_millikelvin() {
    let problem = Problem::new(plate(), 0.01).unwrap().initial_value(297.0).dirichlet_value(297.001);
    let texts = report_texts(&problem, 200);
    assert!(has(&texts, "297.0002") && has(&texts, "297.0010"));
}

#[test]
fn the_indirect_density_is_not_called_a_flux() {
    let direct = report_texts(&spot_on_plate(), 1);
    assert!(has(&direct, "Flux") && has(&direct, "Heat flow") && has(&direct, "side 4 (hole)"));
    let indirect = report_texts(&spot_on_plate().method(Method::Indirect), 1);
    assert!(has(&indirect, "Density") && !has(&indirect, "Flux") && !has(&indirect, "Heat flow"));
}

#[test]
fn a_group_with_a_side_that_does_not_exist_is_refused() {
    let step = last_step(&spot_on_plate(), 1);
    let error = Report::new("", &[], &step).group("top", &[5]).write(std::io::sink()).unwrap_err();
    assert!(error.to_string().contains("side 5"));
}

#[test]
fn the_picture_of_a_large_mesh_stays_small() {
    let mut mesh = Mesh::new(&plate(), 1.0).unwrap();
    while mesh.len() < 50_000 {
        mesh.refine_uniformly(Split::Both).unwrap();
    }
    let values: Vec<_> = (0..mesh.len()).map(|i| mesh.prism(i).t1.powf(-0.5)).collect();
    for picture in [MeshPicture::new(&mesh), MeshPicture::new(&mesh).values("", &values)] {
        let svg = picture.time_axis(TimeAxis::Logarithmic).svg().unwrap();
        assert!(svg.len() < 200_000, "{} bytes", svg.len());
        assert!(has(&texts(&svg), "time t, logarithmic"));
    }
}

#[test]
fn a_mesh_is_coloured_only_by_one_finite_value_for_each_element() {
    let mesh = Mesh::new(&plate(), 1.0).unwrap();
    let draw = |values: &[f64]| MeshPicture::new(&mesh).values("", values).svg();
    assert!(matches!(draw(&[1.0]), Err(Error::ValueCount { values: 1, .. })));
    let mut values = vec![0.0; mesh.len()];
    values[2] = f64::INFINITY;
    assert!(matches!(draw(&values), Err(Error::NotFinite { element: 2, .. })));
}
