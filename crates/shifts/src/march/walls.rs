//! The panels of the sides that are marched, and their laws.
//!
//! A temperature on them is the list of its Legendre coefficients, panel by panel. A flux has *coordinates* instead, whose sum
//! of squares is about ∫ (ψ/k)², and whose first on each panel is that of its mean.

use std::ops::Range;
use std::sync::Arc;

use heatbem_assembly::internal::SideLaw;
use heatbem_assembly::{Error, Place};
use heatbem_kernels::small_matrix::{SmallMatrix, dot};
use rayon::prelude::*;

use crate::model::{Body, Model};
use crate::panels::{Beyond, Panels};

/// So many panels are worth a task.
pub(super) const WALLS_EACH: usize = 8;

pub(super) struct Wall {
    pub panel: usize,
    pub side: usize,
    pub body: usize,
    /// Its part of a list.
    pub range: Range<usize>,
    pub places: Vec<Place>,
    /// From coefficients to the values at the places, and from a flux there to its coordinates.
    pub values: SmallMatrix,
    pub projection: SmallMatrix,
    pub area: f64,
    /// The mean of each function, and about the root of the integral of its square.
    means: Vec<f64>,
    pub norms: Vec<f64>,
    pub conductivity: f64,
}

impl Wall {
    fn new(model: &Model, panels: &dyn Panels, panel: usize, side: usize, first: usize) -> Self {
        let (rule, moments) = (panels.data_rule(panel), panels.moments(panel));
        let body = panels.all()[panel].body;
        let norm = |function: usize| {
            let [i, j] = panels.degrees(panel, function);
            (moments[0] / ((2 * i + 1) * (2 * j + 1)) as f64).sqrt()
        };
        let mut wall = Self {
            panel,
            side,
            body,
            range: first..first + moments.len(),
            places: rule.places,
            values: rule.values,
            projection: SmallMatrix::default(),
            area: moments[0],
            means: moments.iter().map(|moment| moment / moments[0]).collect(),
            norms: (0..moments.len()).map(norm).collect(),
            conductivity: model.bodies[body].conductivity,
        };
        let of_places = rule.projection.transposed();
        let values = of_places.values.chunks(moments.len()).flat_map(|flux| wall.coordinates(flux)).collect();
        wall.projection = SmallMatrix { values, ..of_places }.transposed();
        wall
    }

    /// Of a flux with these `coefficients` on it.
    pub fn coordinates(&self, coefficients: &[f64]) -> Vec<f64> {
        let of_function = |j: usize| if j == 0 { dot(&self.means, coefficients) } else { coefficients[j] };
        (0..coefficients.len()).map(|j| of_function(j) * self.norms[j] / self.conductivity).collect()
    }

    /// The inverse of that.
    pub fn coefficients(&self, coordinates: &[f64]) -> Vec<f64> {
        let mut coefficients: Vec<f64> = coordinates
            .iter()
            .zip(&self.norms)
            .map(|(value, norm)| value * self.conductivity / norm)
            .collect();
        coefficients[0] -= dot(&self.means[1..], &coefficients[1..]);
        coefficients
    }

    /// The temperature at one of its places, from that of all walls.
    pub fn at(&self, point: usize, temperature: &[f64]) -> f64 {
        dot(self.values.row(point), &temperature[self.range.clone()])
    }

    pub fn mean(&self, temperature: &[f64]) -> f64 {
        dot(&self.means, &temperature[self.range.clone()])
    }

    /// The coordinates of a flux with these `values` at its places.
    pub fn project(&self, values: &[f64]) -> Vec<f64> {
        (0..self.range.len()).map(|j| dot(self.projection.row(j), values)).collect()
    }
}

/// About the flux that lifts the surface of a `body` by 1 within a `duration`: that of a half space, or of a lump.
pub(super) fn conductance(body: &Body, duration: f64) -> f64 {
    let reached = (body.diffusivity * duration).sqrt();
    body.conductivity / reached * (body.depth / reached).min(1.0)
}

/// g at one time and temperature, with its derivative.
pub(super) struct Tangent {
    pub gain: Vec<f64>,
    /// ∂g/∂w at the places of each wall.
    pub slopes: Vec<Vec<f64>>,
}

pub(super) struct Walls {
    pub model: Arc<Model>,
    pub panels: Arc<dyn Panels>,
    pub all: Vec<Wall>,
    /// h₀ of each side of the problem.
    pub transfers: Vec<f64>,
}

impl Walls {
    /// With h₀ = 0.
    pub fn new(model: &Arc<Model>, panels: Arc<dyn Panels>) -> Self {
        let mut all: Vec<Wall> = Vec::new();
        for (index, panel) in panels.all().iter().enumerate() {
            if let Beyond::Side(side) = panel.beyond
                && model.loads.marched.sides.contains(&side)
            {
                let first = all.last().map_or(0, |wall| wall.range.end);
                all.push(Wall::new(model, &*panels, index, side, first));
            }
        }
        Self { model: model.clone(), panels, all, transfers: vec![0.0; model.laws.len()] }
    }

    /// The length of a list.
    pub fn functions(&self) -> usize {
        self.all.last().map_or(0, |wall| wall.range.end)
    }

    pub fn law(&self, wall: &Wall) -> &SideLaw {
        &self.model.laws[wall.side]
    }

    /// The list whose first entry on each wall is `first(wall)`, and whose others are zero.
    pub fn uniform(&self, first: impl Fn(&Wall) -> f64) -> Vec<f64> {
        let mut list = vec![0.0; self.functions()];
        self.all.iter().for_each(|wall| list[wall.range.start] = first(wall));
        list
    }

    pub fn initial(&self) -> Vec<f64> {
        self.uniform(|wall| self.model.bodies[wall.body].initial)
    }

    /// The largest size of a `temperature` at any place. It is infinite unless all are finite.
    pub fn largest(&self, temperature: &[f64]) -> f64 {
        let values =
            self.all.iter().flat_map(|wall| (0..wall.places.len()).map(|point| wall.at(point, temperature)));
        values.fold(0.0, |most, value| if value.is_nan() { f64::INFINITY } else { most.max(value.abs()) })
    }

    /// About the root of its mean square.
    pub fn typical(&self, temperature: &[f64]) -> f64 {
        let norms = self.all.iter().flat_map(|wall| &wall.norms);
        let squares: f64 = norms.zip(temperature).map(|(norm, value)| (norm * value).powi(2)).sum();
        (squares / self.all.iter().map(|wall| wall.area).sum::<f64>()).sqrt()
    }

    /// The results of a `task` for each wall with its number, or the first of its errors.
    pub fn each<T: Send>(
        &self,
        task: impl Fn(usize, &Wall) -> Result<T, Error> + Sync + Send,
    ) -> Result<Vec<T>, Error> {
        let results: Vec<_> = self
            .all
            .par_iter()
            .enumerate()
            .with_min_len(WALLS_EACH)
            .map(|(index, wall)| task(index, wall))
            .collect();
        results.into_iter().collect()
    }

    /// The coordinates of g.
    pub fn gain(&self, t: f64, temperature: &[f64]) -> Result<Vec<f64>, Error> {
        let of_walls = self.each(|_, wall| {
            let gain = |(point, &place): (usize, &Place)| {
                let w = wall.at(point, temperature);
                Ok(self.law(wall).influx(t, place, w)? + self.transfers[wall.side] * w)
            };
            Ok(wall.project(&wall.places.iter().enumerate().map(gain).collect::<Result<Vec<_>, Error>>()?))
        })?;
        Ok(of_walls.concat())
    }

    pub fn tangent(&self, t: f64, temperature: &[f64]) -> Result<Tangent, Error> {
        let of_walls = self.each(|_, wall| {
            let mut gains = Vec::with_capacity(wall.places.len());
            let mut slopes = Vec::with_capacity(wall.places.len());
            for (point, &place) in wall.places.iter().enumerate() {
                let w = wall.at(point, temperature);
                let exchange = self.law(wall).linearized(t, place, w, 0.0)?;
                let slope = self.transfers[wall.side] - exchange.transfer;
                gains.push(exchange.gain + slope * w);
                slopes.push(slope);
            }
            Ok((wall.project(&gains), slopes))
        })?;
        let (gains, slopes): (Vec<_>, Vec<_>) = of_walls.into_iter().unzip();
        Ok(Tangent { gain: gains.concat(), slopes })
    }

    /// Whether some place gains more heat as it gets warmer.
    pub fn feeds_back(&self, tangent: &Tangent) -> bool {
        let rises = |(wall, slopes): (&Wall, &Vec<f64>)| {
            slopes.iter().any(|&slope| slope > self.transfers[wall.side])
        };
        self.all.iter().zip(&tangent.slopes).any(rises)
    }
}
