//! The markup of the page. Every method escapes its text, so no other module writes HTML.

use super::figure::{Figure, Subject};
use super::outcome::Verdict;
use crate::error::Error;
use crate::picture::mesh::TimeAxis;
use crate::picture::temperature::{Gallery, Snapshot};
use crate::text::{Escaped, grouped, put};
use crate::units::Units;

/// Longer tables are cut, since a browser crawls on them and nobody reads them.
pub(super) const MAX_ROWS: usize = 500;

pub struct Page {
    html: String,
    figures: Vec<Figure>,
    /// What is known of the units of its times and lengths.
    pub(super) units: Units,
}

impl Page {
    pub(super) fn new(title: &str, verdict: &Verdict, units: Units) -> Self {
        let Verdict { class, headline, detail } = verdict;
        let (title, detail) = (Escaped(title), Escaped(detail));
        let html = format!(
            r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8"/>
<meta name="viewport" content="width=device-width, initial-scale=1"/>
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:"/>
<title>{title} ({headline})</title>
<style>
{}</style>
</head>
<body>
<p class="kicker">heatbem report</p>
<h1>{title}</h1>
<p class="status {class}" role="status"><strong>{headline}{}</strong> {detail}</p>
"#,
            include_str!("style.css"),
            if verdict.detail.is_empty() { "" } else { ":" },
        );
        Page { html, figures: Vec::new(), units }
    }

    pub fn warning(&mut self, text: &str) {
        put!(self.html, "<p class=\"status warning\"><strong>Warning:</strong> {}</p>\n", Escaped(text));
    }

    pub fn note(&mut self, text: &str) {
        put!(self.html, "<p class=\"status warning\"><strong>Note:</strong> {}</p>\n", Escaped(text));
    }

    pub fn heading(&mut self, text: &str) {
        put!(self.html, "<h2>{}</h2>\n", Escaped(text));
    }

    pub fn paragraph(&mut self, text: &str) {
        put!(self.html, "<p class=\"text\">{}</p>\n", Escaped(text));
    }

    /// Large figures, each under its name.
    pub fn cards(&mut self, cards: &[(&str, String)]) {
        self.html.push_str("<dl class=\"cards\">\n");
        for (name, value) in cards {
            put!(self.html, "<div><dt>{}</dt><dd>{}</dd></div>\n", Escaped(name), Escaped(value));
        }
        self.html.push_str("</dl>\n");
    }

    /// Sets what `content` adds side by side, if the window is wide enough.
    pub fn columns(&mut self, content: impl FnOnce(&mut Self)) {
        self.html.push_str("<div class=\"columns\">\n");
        content(self);
        self.html.push_str("</div>\n");
    }

    /// Shows a picture on a linear and on a logarithmic time axis, or says why it cannot be drawn.
    pub(super) fn both_time_axes(
        &mut self,
        subject: Subject,
        title: &str,
        draw: impl Fn(&str, TimeAxis) -> Result<String, Error>,
    ) {
        let stretched = format!("{title}, log time");
        self.columns(|page| {
            for (name, title, axis) in [
                (subject.name(), title, TimeAxis::Linear),
                (&subject.logarithmic_name(), &stretched, TimeAxis::Logarithmic),
            ] {
                match draw(title, axis) {
                    Ok(svg) => page.named_figure(name, &svg),
                    Err(error) => page.note(&error.to_string()),
                }
            }
        });
    }

    /// Takes one of this crate's pictures, whose text is escaped already.
    pub(super) fn figure(&mut self, subject: Subject, svg: &str) {
        self.named_figure(subject.name(), svg);
    }

    fn named_figure(&mut self, name: &str, svg: &str) {
        self.keep(name, svg);
        put!(self.html, "<figure>{svg}</figure>\n");
    }

    fn keep(&mut self, name: &str, svg: &str) {
        self.figures.push(Figure::after(&self.figures, name, svg));
    }

    pub(super) fn captioned_figure(&mut self, subject: Subject, svg: &str, caption: &str) {
        self.keep(subject.name(), svg);
        put!(self.html, "<figure>{svg}<figcaption>{}</figcaption></figure>\n", Escaped(caption));
    }

    /// Sets snapshots in rows, which a narrow screen makes half as long.
    pub(super) fn gallery(&mut self, subject: Subject, gallery: &Gallery) {
        self.keep(subject.name(), &gallery.svg());
        let Gallery { columns, snapshots, bar, .. } = gallery;
        put!(
            self.html,
            "<div class=\"gallery\" style=\"--wide: {columns}; --narrow: {}\">\n",
            columns.div_ceil(2)
        );
        for Snapshot { time, values, svg } in snapshots {
            let (time, values) = (Escaped(time), Escaped(values));
            put!(
                self.html,
                "<figure><figcaption><strong>{time}</strong>{values}</figcaption>{svg}</figure>\n"
            );
        }
        put!(self.html, "</div>\n<figure class=\"bar\">{bar}</figure>\n");
    }

    pub fn facts<'a>(&mut self, facts: impl Iterator<Item = (&'a str, &'a str)>) {
        self.html.push_str("<div class=\"table\"><table class=\"facts\">\n");
        for (name, value) in facts {
            put!(self.html, "<tr><th scope=\"row\">{}</th><td>{}</td></tr>\n", Escaped(name), Escaped(value));
        }
        self.html.push_str("</table></div>\n");
    }

    pub fn table(&mut self, header: &[&str], rows: impl ExactSizeIterator<Item = Vec<String>>) {
        self.html.push_str("<div class=\"table\"><table class=\"numbers\">\n<thead><tr>");
        header.iter().for_each(|name| put!(self.html, "<th scope=\"col\">{}</th>", Escaped(name)));
        self.html.push_str("</tr></thead>\n<tbody>\n");
        let left_out = rows.len().saturating_sub(MAX_ROWS);
        for row in rows.take(MAX_ROWS) {
            self.html.push_str("<tr>");
            row.iter().for_each(|cell| put!(self.html, "<td>{}</td>", Escaped(cell)));
            self.html.push_str("</tr>\n");
        }
        if left_out > 0 {
            put!(
                self.html,
                "<tr><td colspan=\"{}\">and {} more</td></tr>\n",
                header.len(),
                grouped(left_out)
            );
        }
        self.html.push_str("</tbody></table></div>\n");
    }

    pub fn finish(mut self) -> (String, Vec<Figure>) {
        put!(
            self.html,
            "<footer>heatbem {}. The method is that of Gantner and van Venetië, <cite>Adaptive space-time BEM \
             for the heat equation</cite>, arXiv:2108.03055.</footer>\n</body>\n</html>\n",
            env!("CARGO_PKG_VERSION")
        );
        (self.html, self.figures)
    }
}
