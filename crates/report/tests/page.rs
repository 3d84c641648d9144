//! The report and its pictures, parsed as XML: the page keeps to markup that is both HTML and XML.

mod common;
#[path = "readers/page.rs"]
mod reader;

use common::{last_step, plate, spot_on_plate};
use heatbem::mesh::Split;
use heatbem::{Adaptive, Condition, Mesh, Method, Problem, Record};
use heatbem_report::{Error, Field, HeatTable, MeshPicture, Outcome, ProbeChart, Report, Sampling, TimeAxis};
use reader::{has, html, texts};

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
        .warning(&text(6))
        .group(&text(4), &[0, 4])
        .outcome(Outcome::Failed(text(5)))
        .probes(&[[0.1, 0.5, 0.5, f64::NAN]]);
    let texts = texts(&html(&report));
    assert!((0..7).all(|k| texts.iter().any(|shown| shown.starts_with(&text(k)))));
    assert!(has(&texts, "no value"));
}

#[test]
fn only_a_finished_run_looks_like_a_success() {
    let steps: Vec<_> = Adaptive::new(&spot_on_plate()).until(40).map(Result::unwrap).collect();
    let is_green = |report: Report| html(&report).contains("class=\"status good\"");
    let finished = Report::new("", &[], &steps[steps.len() - 1]);
    assert!(is_green(finished.clone()));
    assert!(is_green(finished.clone().note("a remark")));
    assert!(!is_green(finished.clone().warning("a doubt")));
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
    assert!(has(&texts, "297.0005") && has(&texts, "297.0010"));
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
fn figures_have_the_digits_that_their_estimates_support() {
    let step = last_step(&spot_on_plate(), 1);
    let report =
        Report::new("", &[], &step).probes(&[[0.1, 0.5, 0.5, 0.294_117], [0.2, 0.5, 0.5, 0.190_246]]);
    let (rates, totals) = ([0.1; 5], [0.01; 5]);
    let full = report.clone().probe_errors(&[4.2e-4, 0.011]).heat_errors(&rates, &totals);
    let texts = texts(&html(&full));
    for text in ["0.2941 ± 0.0005", "0.190 ± 0.011", "0.011", "0 in space, 0 in time", "Unknowns"] {
        assert!(has(&texts, text), "{text}");
    }
    let table = HeatTable::new(step.solution()).unwrap().errors(&rates, &totals).unwrap();
    let all = table.row("all sides", &[0, 1, 2, 3, 4]).unwrap();
    assert!(
        texts.windows(3).any(|row| row == all) && all[1].ends_with("± 0.5") && all[2].ends_with("± 0.05")
    );
    assert!(texts.windows(3).any(|row| row == HeatTable::HEADER));

    for report in [report.clone().probe_errors(&[0.1]), report.heat_errors(&rates, &totals[1..])] {
        let mut page = Vec::new();
        assert_eq!(report.write(&mut page).unwrap_err().kind(), std::io::ErrorKind::InvalidInput);
        assert!(page.is_empty());
    }
}

#[test]
fn the_heat_table_has_the_solutions_own_rates_and_totals() {
    let step = last_step(&spot_on_plate(), 100);
    let table = HeatTable::new(step.solution()).unwrap();
    for side in 0..5 {
        let ([_, rate, total], flow) =
            (table.row("", &[side]).unwrap(), step.solution().heat_flow(side).unwrap());
        approx::assert_relative_eq!(
            rate.parse::<f64>().unwrap(),
            flow.rates().last().unwrap(),
            max_relative = 1e-6
        );
        approx::assert_relative_eq!(total.parse::<f64>().unwrap(), flow.total(), max_relative = 1e-6);
    }
    let indirect = last_step(&spot_on_plate().method(Method::Indirect), 1);
    assert!(HeatTable::new(indirect.solution()).is_err());
}

#[test]
fn a_run_to_an_accuracy_is_told_by_its_error_against_the_unknowns() {
    let step = last_step(&spot_on_plate(), 1);
    let history = [(40, None), (400, Some(f64::NAN)), (1234, Some(0.0123)), (4000, Some(8.1e-7))].map(
        |(unknowns, error)| {
            let mut row = Record::from(&step);
            [row.eta, row.eta_x, row.eta_t, row.zeta, row.zeta_x, row.zeta_t] = [f64::NAN; 6];
            (row.unknowns, row.error) = (unknowns, error);
            row
        },
    );
    let texts = texts(&html(&Report::new("", &history, &step)));
    assert!(["unknowns N", "1,234", "0.013", "9e-7"].iter().all(|text| has(&texts, text)));
    assert!(!texts.iter().any(|text| text.contains(['η', 'ζ'])));
}

#[test]
fn the_chart_of_the_probes_has_a_curve_for_each_of_the_first_places() {
    let step = last_step(&spot_on_plate(), 1);
    let places = (0..12).map(|k| [0.1, 0.5, f64::from(k) / 16.0]);
    let probes: Vec<_> = places.chain([[0.0, 0.5, -0.0], [0.5, 0.5, 0.0625]]).collect();
    let chart = ProbeChart::new(step.solution(), &probes).unwrap();
    for axis in [TimeAxis::Linear, TimeAxis::Logarithmic] {
        let texts = texts(&chart.clone().time_axis(axis).svg());
        for text in [
            "P1, P13 (0.5, 0)",
            "P2, P14 (0.5, 0.0625)",
            "P10 (0.5, 0.5625)",
            "Shown are the first 10 of 12 places.",
        ] {
            assert!(has(&texts, text), "{text}");
        }
    }
    assert!(has(&texts(&ProbeChart::new(step.solution(), &[]).unwrap().svg()), "time t"));
    for probe in [[0.6, 0.5, 0.5], [f64::NAN, 0.5, 0.5], [0.1, 3.0, 0.5], [0.1, f64::NAN, 0.5]] {
        assert!(ProbeChart::new(step.solution(), &[probe]).unwrap_err().is_bad_input());
    }
}

#[test]
fn the_chart_of_the_probes_reaches_the_peak_of_a_spell_between_them() {
    // On the side the temperature is the data, which the probes at both ends of time see nothing of.
    let spell = Condition::temperature(heatbem::Datum::function(|t, _| {
        if (0.3125..0.32).contains(&t) { 700.0 } else { 0.0 }
    }));
    let step =
        last_step(&Problem::new(plate(), 1.0).unwrap().dirichlet_value(0.0).condition([4], spell), 200);
    let svg = ProbeChart::new(step.solution(), &[[0.0, 1.45, 0.5], [1.0, 1.45, 0.5]]).unwrap().svg();
    assert!(has(&texts(&svg), "600"));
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
