use super::*;
use crate::density::monomial::{END_TIME, Monomial};

#[test]
fn constants_are_drawn_as_their_values() {
    let monomial = Monomial::new([0, 0]);
    let density = monomial.density();
    let picture = MeshPicture::new(&monomial.mesh).values("", density.means);
    assert_eq!(picture.draw(SIZE, Some(&density)).unwrap(), picture.svg().unwrap());
}

#[test]
fn cells_cover_the_picture_and_have_the_values_of_a_polynomial() {
    let monomial = Monomial::new([3, 2]);
    let (density, starts) = (monomial.density(), [0.0, 4.0, 9.0, 12.0]);
    for time_axis in [TimeAxis::Linear, TimeAxis::Logarithmic] {
        let picture = MeshPicture::new(&monomial.mesh).values("", density.means).time_axis(time_axis);
        let unrolled = Unrolled::new(&picture.domain.0, &picture.domain.1);
        let axes = [unrolled.axis(SIZE[0], Units::Unstated), picture.vertical_axis()];
        let tiles = picture.tiles(&unrolled, &axes);
        let (_, cells) = picture.colouring(&tiles, &axes[1], Some(&density)).unwrap().unwrap();
        let area: f64 = cells.iter().map(|([low, high], _)| (high[0] - low[0]) * (high[1] - low[1])).sum();
        assert!((area - 1.0).abs() < 1e-12 && (6400..8000).contains(&cells.len()));
        for ([low, high], value) in cells {
            let (x, y) = (6.0 * (low[0] + high[0]), 0.5 * (low[1] + high[1]));
            let side = starts.partition_point(|&start| start < x) - 1;
            let s = (x - starts[side]) / (starts[side + 1] - starts[side]);
            let t = match time_axis {
                TimeAxis::Linear => y * END_TIME,
                TimeAxis::Logarithmic => 10f64.powf((1.0 - y) * axes[1].range[0]) * END_TIME.powf(y),
            };
            approx::assert_relative_eq!(value, t.powi(3) * s * s, max_relative = 1e-9);
        }
    }
}
