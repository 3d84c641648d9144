//! What the polynomials of the walls miss of the flux, as at a quench front that is narrower than a panel.
//!
//! Both degrees of the estimate have the same flux, so their difference is blind to this. The law is therefore taken at more Gauss
//! points. Each further Legendre mode of g, with the wave number ν, causes the temperature e = g / (k ν + h) on a half space.
//! That is an error near the panel; and the law answers it, which moves the front. The same formula tells where the flux that the
//! basis misses is felt most.

use heatbem_assembly::Error;
use heatbem_kernels::small_matrix::{SmallMatrix, add_scaled};

use super::dense::norm;
use super::walls::{Wall, Walls};
use crate::legendre::Nodes;
use crate::model::Body;
use crate::piece::HIGHER;

/// The further points in each direction, unless the data has a finer rule of its own.
const MORE: usize = 4;

/// The finer rule of one wall.
struct Grid {
    /// For each direction.
    nodes: [&'static Nodes; 2],
    /// The row and the column of each function of the wall, in a table of all modes.
    kept: Vec<[usize; 2]>,
    /// ν² of each mode.
    waves: SmallMatrix,
    /// The least that counts: a flux on a narrow panel also spreads sideways.
    least_wave: f64,
}

impl Grid {
    fn new(walls: &Walls, wall: &Wall) -> Self {
        let pieces = walls.panels.pieces(wall.panel);
        let counts =
            |more: usize| [0, 1].map(|k| pieces.get(k).map_or(1, |piece| piece.degree + 1 + HIGHER + more));
        // A law that depends on the place is known only at the places of the wall, which are a product of Gauss rules.
        let of_data =
            (0..wall.places.len()).find(|&more| counts(more).iter().product::<usize>() == wall.places.len());
        let counts = counts(of_data.filter(|_| walls.law(wall).has_function()).unwrap_or(MORE));
        let degrees: Vec<[usize; 2]> =
            (0..wall.range.len()).map(|j| walls.panels.degrees(wall.panel, j)).collect();
        // In the middle of a panel, Pₙ has n + ½ times the slope of P₁ as its wave number.
        let slopes = walls.panels.trace((wall.panel, [0.5; 2])).slopes;
        let slope = |linear: [usize; 2]| {
            degrees.iter().position(|&other| other == linear).map_or(0.0, |j| norm(&slopes[j]))
        };
        let square = |n: usize, slope: f64| if n == 0 { 0.0 } else { ((n as f64 + 0.5) * slope).powi(2) };
        let [in_u, in_v] = [[1, 0], [0, 1]].map(slope);
        Self {
            nodes: counts.map(|count| Nodes::of(count, count)),
            kept: degrees.iter().map(|&[i, j]| [j, i]).collect(),
            waves: SmallMatrix::from_fn(counts[1], counts[0], |j, i| square(i, in_u) + square(j, in_v)),
            least_wave: in_u.max(in_v).powi(2),
        }
    }

    /// From a table of modes to the values at the points, and back.
    fn synthesis(&self, modes: &SmallMatrix) -> SmallMatrix {
        self.nodes[1].synthesis.times(modes).times(&self.nodes[0].synthesis.transposed())
    }

    fn analysis(&self, values: &SmallMatrix) -> SmallMatrix {
        self.nodes[1].analysis.times(values).times(&self.nodes[0].analysis.transposed())
    }

    /// The table of these `coefficients` of the wall's functions.
    fn table(&self, coefficients: &[f64]) -> SmallMatrix {
        let mut modes = SmallMatrix::zeros(self.waves.rows, self.waves.columns);
        self.kept.iter().zip(coefficients).for_each(|(&[j, i], &mode)| modes.row_mut(j)[i] = mode);
        modes
    }

    /// e at the points, for a flux with these `modes` against the `transfer` h. Early on, the heat capacity holds it too.
    fn caused(&self, mut modes: SmallMatrix, body: &Body, t: f64, transfer: f64) -> Vec<f64> {
        for (mode, wave) in modes.values.iter_mut().zip(&self.waves.values) {
            *mode /= body.conductivity * (wave.max(self.least_wave) + (body.diffusivity * t).recip()).sqrt()
                + transfer;
        }
        self.synthesis(&modes).values
    }

    /// The coordinates of g with what it misses, and the largest e.
    fn look(
        &self,
        walls: &Walls,
        wall: &Wall,
        t: f64,
        temperature: &[f64],
    ) -> Result<(Vec<f64>, f64), Error> {
        let (law, body) = (walls.law(wall), &walls.model.bodies[wall.body]);
        let mut gains = self.synthesis(&self.table(&temperature[wall.range.clone()]));
        let mut slopes = Vec::with_capacity(gains.values.len());
        let mut transfer = 0.0;
        // Where the grid has more points than the wall, any place will do.
        for (value, &place) in gains.values.iter_mut().zip(wall.places.iter().cycle()) {
            let w = *value;
            let exchange = law.linearized(t, place, w, 0.0)?;
            let slope = walls.transfers[wall.side] - exchange.transfer;
            *value = exchange.gain + slope * w;
            slopes.push(slope);
            transfer += exchange.transfer.max(0.0) / self.waves.values.len() as f64;
        }
        let mut missed = self.analysis(&gains);
        self.kept.iter().for_each(|&[j, i]| missed.row_mut(j)[i] = 0.0);
        let errors = self.caused(missed, body, t, transfer);
        let answers: Vec<f64> = errors.iter().zip(slopes).map(|(error, slope)| error * slope).collect();
        add_scaled(&mut gains.values, 1.0, &answers);
        let modes = self.analysis(&gains);
        let coefficients: Vec<f64> = self.kept.iter().map(|&[j, i]| modes.row(j)[i]).collect();
        Ok((wall.coordinates(&coefficients), largest(&errors)))
    }
}

/// What the walls miss at one time.
pub(super) struct Missed {
    /// The coordinates of the change of g, by the finer rule and by its answer to e.
    pub gain: Vec<f64>,
    /// The largest e on each wall.
    pub errors: Vec<f64>,
}

pub(super) struct Fronts(Vec<Grid>);

impl Fronts {
    pub fn new(walls: &Walls) -> Self {
        Self(walls.all.iter().map(|wall| Grid::new(walls, wall)).collect())
    }

    pub fn missed(&self, walls: &Walls, t: f64, temperature: &[f64]) -> Result<Missed, Error> {
        let of_walls = walls.each(|index, wall| self.0[index].look(walls, wall, t, temperature))?;
        let (gains, errors): (Vec<_>, Vec<_>) = of_walls.into_iter().unzip();
        let mut gain = gains.concat();
        add_scaled(&mut gain, -1.0, &walls.gain(t, temperature)?);
        Ok(Missed { gain, errors })
    }

    /// The largest e on each wall, of a `gain` with these coordinates.
    pub fn caused(&self, walls: &Walls, t: f64, gain: &[f64]) -> Vec<f64> {
        let of_wall = |(grid, wall): (&Grid, &Wall)| {
            let modes = grid.table(&wall.coefficients(&gain[wall.range.clone()]));
            largest(&grid.caused(modes, &walls.model.bodies[wall.body], t, walls.transfers[wall.side]))
        };
        self.0.iter().zip(&walls.all).map(of_wall).collect()
    }
}

fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| value.abs().max(most))
}
