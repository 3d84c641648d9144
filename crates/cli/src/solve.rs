//! `heatbem solve`: starts a run, and prints what it tells.

use heatbem_run::{AnyInput, Event, Failure, Input, Options, Runnable};

use crate::arguments::Solve;
use crate::console::Console;
use crate::{progress, summary, table};

pub fn run(arguments: &Solve, console: &Console) -> Result<(), Failure> {
    let options = arguments.options();
    match AnyInput::read_for(&arguments.problem, &options)? {
        AnyInput::Plane(input) => solve(&input, &options, console),
        AnyInput::Solid(input) => solve(&input, &options, console),
    }
}

fn solve<D: Runnable>(input: &Input<D>, options: &Options, console: &Console) -> Result<(), Failure> {
    let results = heatbem_run::solve(input, options, printer(console.clone(), input.headline()))?;
    let figures = summary::figures(input, &results.step, &results.findings);
    console.end_progress();
    console.print(&figures);
    results.findings.notes.iter().for_each(|note| console.note(note));
    results.findings.warnings.iter().for_each(|warning| console.warning(warning));
    results.folder_notes.iter().for_each(|note| console.note(note));
    console.print(&summary::ending(&results, &options.out));
    results.outcome.map(drop)
}

fn printer<D: Runnable>(console: Console, headline: String) -> impl Fn(Event<'_, D>) {
    move |event| match event {
        Event::Started { strategy } => console.print(&format!("{headline}, {strategy}\n")),
        Event::Step { step, history } => table::print_step(&console, step, history),
        Event::Note(note) => console.note(&note),
        other => progress::activity(&other).into_iter().for_each(|activity| console.progress(activity)),
    }
}
