//! The laws of the elements of a mesh in the plane.

use std::f64::consts::FRAC_PI_2;

use heatbem_mesh::Boundary;
use rayon::prelude::*;

use super::spaces::{Spaces, mass_in_space};
use crate::engine::laws::{Interface, Law, Laws, Local};
use crate::error::Error;
use crate::problem::Geometry;

impl Spaces {
    pub(super) fn laws(&self) -> Result<Laws, Error> {
        let survey = &self.tables.survey;
        let twins = self.mesh.twins();
        let locals: Vec<_> = twins.par_iter().enumerate().map(|(e, &twin)| self.local(e, twin)).collect();
        let locals = locals.into_iter().collect::<Result<_, _>>()?;
        Ok(Laws::new(Boundary::basis(self.degree), locals, survey.baseline, survey.range)
            .in_kelvin(self.tables.problem.to_kelvin))
    }

    fn local(&self, e: usize, twin: Option<usize>) -> Result<Local, Error> {
        let frame = self.mesh.frame();
        let element = self.mesh.elements()[e];
        let side = frame.side(element.space());
        let width = frame.length(element.space());
        let spread = self.tables.problem.kappa_on(side) * frame.duration(element.time());
        let is_curved = self.degree.space() > 0 && !frame.boundary().is_straight(side);
        let curved_mass = (is_curved && !self.tables.problem.is_dirichlet()).then(|| {
            let mut mass = mass_in_space(&self.mesh, element, self.degree);
            mass.values.iter_mut().for_each(|value| *value *= spread);
            Box::new(mass)
        });
        // The symbol of V is 1 / 2√(ξ² + iω), and a constant has about the frequency π/2 over its interval.
        let length = ((FRAC_PI_2 / width).powi(2) + FRAC_PI_2 / spread).sqrt().recip();
        Ok(Local { law: self.law(e, twin)?, length, size: width * spread, curved_mass })
    }

    fn law(&self, e: usize, twin: Option<usize>) -> Result<Law, Error> {
        let problem = &self.tables.problem;
        let element = self.mesh.elements()[e];
        let side = self.mesh.frame().side(element.space());
        if let Some((twin, face)) = twin.zip(self.mesh.boundary().twin(side)) {
            let [here, there] = [side, face.side].map(|side| problem.conductivity_on(side));
            let leads = (here, side) > (there, face.side);
            let transfer = (problem.resistance_on(side) * here).recip();
            return Ok(Law::Interface(Interface {
                twin,
                reversed: face.reversed,
                ratio: there / here,
                leads,
                transfer,
            }));
        }
        let [least, most] = self.tables.survey.range;
        let exchange = self.tables.exchanges.project(
            element,
            self.degree,
            most - least,
            &self.tables.terms_of(element).problem,
        )?;
        Ok(exchange.map_or(Law::Given, |exchange| Law::Exchange(Box::new(exchange))))
    }
}
