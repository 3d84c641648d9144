//! The heat flow through groups of sides, over time.

use super::axis::Axis;
use super::canvas::{INK, Path, Pen};
use super::chart::{Chart, Layout, PAGE_SIZE, room_after};
use super::colour::series_pen;
use crate::flow::{ALL_SIDES, Flows, Group, INTERVALS};
use crate::range::{padded, range_of};

/// The mean rate or power over each interval of time.
pub(crate) fn rates(groups: &[Group], flows: &Flows) -> String {
    let step = flows.end_time / INTERVALS as f64;
    let [title, quantity] =
        if flows.is_power { ["Power", "∫ k ∂u/∂n ds"] } else { ["Rate", "∫ ∂u/∂n ds"] };
    plot(title, quantity, groups, flows, |amounts| {
        let stairs = amounts
            .iter()
            .enumerate()
            .map(|(k, amount)| [k, k + 1].map(|k| [k as f64 * step, amount / step]));
        stairs.flatten().collect()
    })
}

/// The total or the energy from the start.
pub(crate) fn totals(groups: &[Group], flows: &Flows) -> String {
    let step = flows.end_time / INTERVALS as f64;
    let [title, quantity] = match flows.is_power {
        true => ["Energy since the start", "∫∫ k ∂u/∂n ds dt"],
        false => ["Total since the start", "∫∫ ∂u/∂n ds dt"],
    };
    plot(title, quantity, groups, flows, |amounts| {
        let mut points = vec![[0.0; 2]];
        for (k, amount) in amounts.iter().enumerate() {
            points.push([(k + 1) as f64 * step, points[k][1] + amount]);
        }
        points
    })
}

fn plot(
    title: &str,
    quantity: &str,
    groups: &[Group],
    flows: &Flows,
    curve: impl Fn(&[f64]) -> Vec<[f64; 2]>,
) -> String {
    let (mut legend, mut curves) = (Vec::new(), Vec::new());
    for (index, (group, amounts)) in groups.iter().zip(&flows.by_group).enumerate() {
        legend.push((group.name.as_str(), series_pen(index)));
        curves.push(curve(amounts));
    }
    if groups.len() > 1 {
        legend.push((ALL_SIDES, Pen { colour: INK, width: 1.2, dashed: true }));
        curves.push(curve(&flows.whole));
    }
    let range = range_of(curves.iter().flatten().map(|point| point[1]).chain([0.0]));
    let layout = Layout { title, size: PAGE_SIZE, right: room_after(flows.end_time), legend: &legend };
    let time = Axis::horizontal("time t", [0.0, flows.end_time], PAGE_SIZE[0] as f64 - 100.0);
    let mut chart = Chart::new(&layout, time, Axis::linear(quantity, padded(range, 0.05), 7));
    for (points, &(_, pen)) in curves.iter().zip(&legend) {
        let path = Path::through(points.iter().map(|&point| chart.pixel(point)));
        chart.canvas.stroke(&path, pen);
    }
    chart.finish()
}
