//! The sections on the heat flow through the sides, and on the balance.

use heatbem::Domain;

use super::content::Content;
use super::figure::Subject;
use super::page::Page;
use crate::error::Error;
use crate::flow::{ALL_SIDES, Flows, Group, HeatTable, INTERVALS, MAX_DRAWN_GROUPS};
use crate::picture::flow::FlowPlots;

impl<D: Domain> Content<'_, D> {
    pub(super) fn heat_flow(&self, page: &mut Page, groups: &[Group]) -> Result<(), Error> {
        if !self.is_direct() {
            return Ok(());
        }
        let mut table = HeatTable::new(self.last.solution())?;
        if let Some([last_rates, totals]) = &self.heat_errors {
            table = table.errors(last_rates, totals)?;
        }
        let mut rows =
            groups.iter().map(|group| table.row(&group.name, &group.sides)).collect::<Result<Vec<_>, _>>()?;
        if groups.len() > 1 {
            let all: Vec<_> = (0..self.side_count()).collect();
            rows.push(table.row(ALL_SIDES, &all)?);
        }

        if self.problem().is_steady() {
            page.heading("Heat flow");
            page.paragraph(&format!("{}.", table.title()));
            page.table(
                &table.header()[..table.columns()],
                rows.iter().map(|row| row[..table.columns()].to_vec()),
            );
            return Ok(());
        }
        let flows = Flows::new(self.last.solution(), self.errors.as_ref(), groups)?;
        let only_some =
            if groups.len() > MAX_DRAWN_GROUPS { " They have the first groups only." } else { "" };
        let depth = if table.is_per_depth() { " per unit of depth" } else { "" };
        let meaning = if flows.is_power {
            "The last power is that at the end time, and the energy is the integral of the power over time. The plots \
             average the power"
        } else {
            &format!(
                "The last rate is that at the end time, and the total is the integral of the rate over time. Times the \
             conductivity, they are a power and an energy{depth}. The plots average the rate"
            )
        };
        page.heading("Heat flow");
        page.paragraph(&format!("{}. {meaning} over {INTERVALS} equal intervals.{only_some}", table.title()));
        let plots = FlowPlots { groups, flows: &flows, units: page.units };
        page.columns(|page| {
            page.figure(Subject::HeatFlow, &plots.rates());
            page.figure(Subject::HeatTotal, &plots.totals());
        });
        page.table(&table.header(), rows.into_iter().map(Vec::from));
        Ok(())
    }

    pub(super) fn heat_balance(&self, page: &mut Page) {
        let Some(balance) = self.balance else { return };
        let meaning = if self.problem().is_steady() && balance.imbalance().is_none() {
            "The domain is unbounded, so what comes in goes far away, and the balance checks nothing."
        } else if self.problem().is_steady() {
            "Nothing is stored, so the imbalance checks the solution: it should be zero within its error."
        } else if balance.imbalance().is_some() {
            "The stored heat is the integral of ρc (u(T) − u₀) over the domain, by a quadrature of the temperature. So \
             the imbalance, which is what came in less what is stored, checks the solution: it should be zero within \
             its error."
        } else {
            "The domain is unbounded, so the stored heat is what the balance leaves, and checks nothing."
        };
        page.heading("Heat balance");
        page.paragraph(&format!("{}. {meaning}", balance.title()));
        page.table(&balance.header(), balance.rows().into_iter().map(Vec::from));
    }
}
