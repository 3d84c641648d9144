//! The part of a chart that one flat triangle stands for.

use super::Triangle;
use super::chart::Chart;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Lift {
    pub chart: usize,
    /// For each corner of the triangle, u and v; or u (1 − v) and v if the chart has a tip, which is then an ordinary corner.
    pub corners: [[f64; 2]; 3],
}

impl Lift {
    pub fn in_parameters(&self) -> Triangle {
        Triangle(self.corners.map(|[a, b]| [a, b, 0.0]))
    }

    pub fn parameters(&self, chart: &Chart, at: [f64; 2]) -> [f64; 2] {
        let [a, v, _] = self.in_parameters().point(at);
        if chart.has_tip() { [(a / (1.0 - v).max(f64::MIN_POSITIVE)).clamp(0.0, 1.0), v] } else { [a, v] }
    }
}
