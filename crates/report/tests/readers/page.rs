//! The report, parsed as XML.

use heatbem_report::Report;
use roxmltree::{Document, ParsingOptions};

pub fn html(report: &Report<'_, impl heatbem_report::Reportable>) -> String {
    let mut page = Vec::new();
    report.write(&mut page).unwrap();
    String::from_utf8(page).unwrap()
}

/// The page's pieces of text, after checking that it is well-formed, inert and free of broken numbers.
pub fn texts(html: &str) -> Vec<String> {
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    let document = Document::parse_with_options(html, options).unwrap();
    for node in document.descendants() {
        assert!(!["script", "link", "img", "iframe"].contains(&node.tag_name().name()));
        for attribute in node.attributes() {
            match attribute.name() {
                "href" | "src" => assert!(attribute.value().starts_with("data:image/png")),
                name => assert!(!name.starts_with("on") && !attribute.value().contains("NaN")),
            }
        }
    }
    let texts = document.descendants().filter(|node| node.is_text()).filter_map(|node| node.text());
    let texts: Vec<_> = texts.map(|text| text.trim().to_owned()).collect();
    assert!(!texts.iter().any(|text| text.contains("NaN") || text.ends_with("inf")));
    texts
}

pub fn has(texts: &[String], text: &str) -> bool {
    texts.iter().any(|other| other == text)
}
