use heatbem::Outline;
use heatbem::mesh::Partition;

use super::*;
use crate::flow;
use crate::picture::canvas::{FONT_SIZE, text_width};

/// The texts after the first tick or marker, which are the labels, and the caption. No two labels overlap.
fn labels(boundary: &Boundary, named: &[Group], probes: &[Point]) -> (Vec<String>, String) {
    let regions = Regions { partition: &Partition::whole(boundary), labels: &[], units: Units::Unstated };
    let (svg, caption) = draw(boundary, &regions, &flow::grouped(boundary, named), named.len(), probes);
    let document = roxmltree::Document::parse(&svg).unwrap();
    let nodes =
        document.root_element().children().skip_while(|node| node.attribute("stroke-width") != Some("8"));
    let number = |node: roxmltree::Node, name| node.attribute(name).unwrap().parse::<f64>().unwrap();
    let texts = nodes.filter(|node| node.has_tag_name("text"));
    let texts: Vec<_> =
        texts.map(|node| (number(node, "x"), number(node, "y"), node.text().unwrap())).collect();
    for (k, (x, y, text)) in texts.iter().enumerate() {
        for (other_x, other_y, other) in &texts[..k] {
            let beside = (x - other_x).abs() >= 0.5 * (text_width(text) + text_width(other));
            assert!(beside || (y - other_y).abs() >= FONT_SIZE, "{text} covers {other}");
        }
    }
    (texts.iter().map(|(_, _, text)| text.to_string()).collect(), caption)
}

fn rectangle(width: f64) -> Outline {
    Outline::polygon(&[[0.0, 0.0], [width, 0.0], [width, 1.0], [0.0, 1.0]]).unwrap()
}

#[test]
fn few_sides_all_have_their_numbers_and_names() {
    for width in [0.001, 1.0, 1000.0] {
        let named =
            [("<hot>", 0), ("side 1", 1)].map(|(name, side)| Group { name: name.into(), sides: vec![side] });
        let boundary = Boundary::interior(rectangle(width), vec![]).unwrap();
        let (mut labels, caption) = labels(&boundary, &named, &[[0.3 * width, 0.3]; 2]);
        labels.sort();
        assert_eq!(labels, ["0: <hot>", "1", "2", "3", "P1, P2"]);
        assert!(!caption.contains("room"));
    }
}

#[test]
fn many_sides_have_the_numbers_that_fit_and_the_caption_says_so() {
    let centres = (0..100).map(|k| [k / 10, k % 10].map(|k| 0.05 + 0.1 * f64::from(k)));
    let holes = centres.map(|centre| Outline::circle(centre, 0.01).unwrap()).collect();
    let corners: Vec<Point> = (0..400).map(|k| (f64::from(k) * FRAC_PI_4 / 50.0).sin_cos().into()).collect();
    for boundary in
        [Boundary::interior(rectangle(1.0), holes), Boundary::polygon(&corners)].map(Result::unwrap)
    {
        let (labels, caption) = labels(&boundary, &[], &[]);
        assert!(labels.len() >= 16 && labels.contains(&"0".to_owned()), "{labels:?}");
        assert!(caption.contains(&format!("{} of the {} sides", labels.len(), boundary.side_count())));
    }
}
