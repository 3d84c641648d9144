//! The residual of a solution, point by point.

use heatbem_kernels::small_matrix::add_scaled;
use heatbem_mesh::geometry::corners_of;
use heatbem_mesh::{Boundary, Element, Grid, Mesh};
use heatbem_operators::internal::check_finite;
use heatbem_operators::{Layer, LayerOperator, Space};

use crate::engine::basis::Directions;
use crate::error::Error;
use crate::plane::data::Tiling;
use crate::plane::double_layer::add_jump;
use crate::solution::Solution;

impl Solution<Boundary> {
    /// The residual f − VΦ + (K + ½) w at the points of `grid`, to the solver's accuracy. On the edge of a cell it is
    /// the limit from inside the cell; at a corner at time 0, the limit along the corner.
    ///
    /// # Errors
    /// [`Error::Operator`] for a cell that is not of the mesh's frame, and [`Error::InitialData`].
    pub fn residual(&self, grid: &Grid) -> Result<Vec<f64>, Error> {
        let (all, equation) = (SubdomainResidual::all(self), self.equation());
        if let [only] = all[..] {
            return only.on(grid);
        } else if grid.cells().iter().any(|cell| cell.space().root() >= equation.frame().panel_count()) {
            return Err(heatbem_operators::Error::ForeignMesh.into());
        }
        let (each, mut values) = (grid.time_nodes().len() * grid.space_nodes().len(), vec![0.0; grid.len()]);
        for (residual, terms) in all.iter().zip(&equation.0.subdomains) {
            let is_own =
                |(_, cell): &(usize, &Element)| equation.0.terms_of(**cell).first_side == terms.first_side;
            let cells = grid.cells().iter().enumerate().filter(is_own);
            let (numbers, cells): (Vec<_>, _) = cells.map(|(k, &cell)| (k, terms.local(cell))).unzip();
            let own =
                residual.on(&Grid::new(cells, grid.time_nodes().to_vec(), grid.space_nodes().to_vec())?)?;
            numbers
                .iter()
                .zip(own.chunks(each))
                .for_each(|(k, own)| values[k * each..][..each].copy_from_slice(own));
        }
        Ok(values)
    }
}

/// The residual of one subdomain's equation, on the mesh of its own boundary.
#[derive(Clone, Copy, Debug)]
pub struct SubdomainResidual<'a> {
    solution: &'a Solution,
    subdomain: usize,
}

impl<'a> SubdomainResidual<'a> {
    /// Those of all subdomains.
    pub fn all(solution: &'a Solution) -> Vec<Self> {
        (0..solution.parts().spaces.parts.len()).map(|subdomain| Self { solution, subdomain }).collect()
    }

    /// The subdomain's mesh.
    pub fn mesh(self) -> &'a Mesh {
        self.solution.parts().spaces.mesh_of(self.subdomain)
    }

    /// Its diffusivity.
    pub fn kappa(self) -> f64 {
        self.solution.equation().0.subdomains[self.subdomain].problem.kappa()
    }

    /// The number in the solution's mesh of its element `i`.
    pub fn element(self, i: usize) -> usize {
        self.solution.parts().spaces.parts[self.subdomain].element(i)
    }

    /// What element `i` misses of the heat exchange, in space and in time and in the units of η. No residual shows it.
    pub fn missed(self, i: usize) -> Directions<f64> {
        self.solution.parts().missed.get(self.element(i)).copied().unwrap_or_default()
    }

    /// Its values on a grid of its own frame.
    pub fn on(self, grid: &Grid) -> Result<Vec<f64>, Error> {
        let (parts, terms) = (self.solution.parts(), &self.solution.equation().0.subdomains[self.subdomain]);
        let part = &parts.spaces.parts[self.subdomain];
        let (fluxes, temperatures) = (&parts.data.flux, &parts.data.temperature);
        let test = Space::of_grid(&terms.workspace, grid)?;
        let accuracy = parts.precision.accuracy;
        let apply = |layer, coefficients: &[f64]| {
            LayerOperator::new(layer, &test, &part.space)?
                .accuracy(accuracy)
                .compress(parts.precision.compress)
                .apply(coefficients)
        };
        let opposite: Vec<f64> = part.gather(fluxes).iter().map(|value| -value).collect();
        let temperatures = (!temperatures.is_empty()).then(|| part.gather(temperatures));
        let given = || terms.double_layer.as_ref().map(|layer| layer.potential(&test, accuracy, None));
        let unknown = || temperatures.as_ref().map(|own| apply(Layer::Double, own));
        let (values, (given, unknown)) =
            rayon::join(|| apply(Layer::Single, &opposite), || rayon::join(given, unknown));
        let mut values = values?;
        add_scaled(&mut values, 1.0, &given.transpose()?.unwrap_or_default());
        add_scaled(&mut values, 1.0, &unknown.transpose()?.unwrap_or_default());
        terms.add_on_grid(grid, &mut values)?;
        if let Some(own) = &temperatures {
            let (tiles, frame) =
                (Tiling::of_polynomials(self.mesh(), parts.spaces.degree, own), self.mesh().frame());
            add_jump(&tiles, frame, grid, &corners_of(frame, grid), &mut values);
        }
        check_finite(&values, "the residual")?;
        Ok(values)
    }
}
