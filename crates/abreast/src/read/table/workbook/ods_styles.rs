//! The styles of an ods workbook: number formats, indents and hidden sheets.
//!
//! A number format is a list of elements there (OpenDocument 1.3, part 3, 16.29). It is turned into the code that xlsx
//! has for it, so that both mean the same.

use std::collections::HashMap;
use std::rc::Rc;

use super::format::NumberFormat;
use super::markup::{Element, Node};
use crate::sorting::Sorting;

/// How many parents of a style are asked for what it leaves unsaid.
const ANCESTORS: usize = 16;

/// No spreadsheet allows a longer code.
const LONGEST_CODE: usize = 1024;

#[derive(Default)]
struct Style {
    parent: Option<String>,
    format: Option<String>,
    indent: Option<usize>,
    is_hidden: Option<bool>,
}

/// A number format as it is in the file.
#[derive(Default)]
struct Code {
    text: String,
    /// The conditions under which other formats apply, with their names.
    others: Vec<(String, String)>,
    is_percent: bool,
    is_elapsed: bool,
    /// Text amid the digits, with the number of digits to its right.
    embedded: Vec<(usize, String)>,
}

/// What a cell's style says.
#[derive(Clone, Default)]
pub(super) struct Appearance {
    pub format: Option<Rc<NumberFormat>>,
    pub indent: usize,
}

#[derive(Default)]
pub(super) struct OdsStyles {
    styles: HashMap<String, Style>,
    codes: HashMap<String, Code>,
    appearances: HashMap<String, Appearance>,
    /// The style or the format that is being read, with its name, and whether text is part of it.
    style: Option<(String, Style)>,
    code: Option<(String, Code)>,
    in_text: bool,
}

impl OdsStyles {
    /// Takes in the next node of a part that has styles.
    pub(super) fn read(&mut self, node: Node<'_>) {
        let is_format = |tag: &str| {
            let kind = tag.strip_suffix("-style");
            matches!(kind, Some("number" | "percentage" | "currency" | "date" | "time" | "text" | "boolean"))
        };
        match (node, &mut self.style, &mut self.code) {
            (Node::Open("style", element), ..) if element.get("family").is_none_or(|it| it.starts_with("table")) => {
                let [parent, format] = ["parent-style-name", "data-style-name"].map(|key| element.get(key));
                let (parent, format) = (parent.map(Into::into), format.map(Into::into));
                self.style = Some((element.text("name"), Style { parent, format, ..Style::default() }));
            }
            (Node::Close("style"), ..) => self.styles.extend(self.style.take()),
            (Node::Open("table-properties", element), Some((_, style)), _) => {
                style.is_hidden = element.flag("display").map(|is_shown| !is_shown);
            }
            (Node::Open("paragraph-properties", element), Some((_, style)), _) => {
                style.indent = element.get("margin-left").and_then(|length| points(&length));
            }
            (Node::Open(tag, element), ..) if is_format(tag) => {
                let is_elapsed = element.flag("truncate-on-overflow") == Some(false);
                let code = Code { is_percent: tag == "percentage-style", is_elapsed, ..Code::default() };
                self.code = Some((element.text("name"), code));
            }
            (Node::Close(tag), ..) if is_format(tag) => self.codes.extend(self.code.take()),
            (Node::Open(tag, element), _, Some((_, code))) => {
                self.in_text = matches!(tag, "text" | "embedded-text");
                code.open(tag, element);
            }
            (Node::Text(text), _, Some((_, code))) if self.in_text => {
                let target = code.embedded.last_mut().map_or(&mut code.text, |embedded| &mut embedded.1);
                target.extend(text.chars().flat_map(|letter| ['\\', letter]));
            }
            (Node::Close(tag), _, Some((_, code))) => {
                self.in_text = false;
                if tag == "number" {
                    code.embed();
                }
            }
            _ => {}
        }
    }

    fn inherited<'a, T>(&'a self, name: &str, part: impl Fn(&'a Style) -> Option<T>) -> Option<T> {
        let parent = |style: &&Style| self.styles.get(style.parent.as_ref()?);
        std::iter::successors(self.styles.get(name), parent).take(ANCESTORS).find_map(part)
    }

    pub(super) fn hides_sheet(&self, name: &str) -> bool {
        self.inherited(name, |style| style.is_hidden) == Some(true)
    }

    pub(super) fn appearance(&mut self, name: &str) -> Appearance {
        if let Some(known) = self.appearances.get(name) {
            return known.clone();
        }
        let code = self.inherited(name, |style| self.codes.get(style.format.as_ref()?));
        let format = code.map(|code| {
            let other = |(condition, name): &(String, String)| Some(format!("[{condition}]{};", self.codes.get(name)?));
            Rc::new(NumberFormat::parse(&format!("{}{code}", code.others.iter().filter_map(other).collect::<String>())))
        });
        let appearance = Appearance { format, indent: self.inherited(name, |style| style.indent).unwrap_or(0) };
        self.appearances.insert(name.to_owned(), appearance.clone());
        appearance
    }
}

impl Code {
    fn open(&mut self, tag: &str, element: Element<'_>) {
        self.text += match tag {
            "number" | "fraction" | "scientific-number" if self.is_percent => "%0",
            "number" | "fraction" | "scientific-number" => "0",
            "hours" | "minutes" | "seconds" if self.is_elapsed => "[h]",
            "hours" => "h",
            "minutes" => "m",
            "seconds" => "s",
            "day" | "day-of-week" => "d",
            "month" | "year" | "quarter" | "week-of-year" => "y",
            "text-content" => "@",
            _ => "",
        };
        match tag {
            "number" => {
                let factor = element.get("display-factor").and_then(|factor| factor.parse::<f64>().ok());
                self.text += &",".repeat(factor.map_or(0.0, |it| (it.log10() / 3.0).round().min(4.0)) as usize);
            }
            "embedded-text" => self.embedded.push((element.number("position").unwrap_or(0).min(9), String::new())),
            "map" if self.others.len() < 3 => {
                let condition = element.text("condition").replace("value()", "").chars().take(40).collect();
                self.others.push((condition, element.text("apply-style-name")));
            }
            _ => {}
        }
    }

    /// Ends a number with the text that stands amid its digits.
    fn embed(&mut self) {
        self.embedded.order();
        while let Some((right, text)) = self.embedded.pop() {
            self.text += &(text + &"0".repeat(right - self.embedded.last().map_or(0, |next| next.0)));
        }
    }
}

impl std::fmt::Display for Code {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{:.LONGEST_CODE$}", self.text)
    }
}

/// A length such as `0.353cm`, in whole points.
fn points(length: &str) -> Option<usize> {
    let units = [("pt", 1.0), ("pc", 12.0), ("in", 72.0), ("cm", 72.0 / 2.54), ("mm", 72.0 / 25.4), ("px", 0.75)];
    let in_unit = |(unit, size): (&str, f64)| Some(length.strip_suffix(unit)?.parse::<f64>().ok()? * size);
    units.into_iter().find_map(in_unit).map(|points| points.round() as usize)
}
