//! The parameter file that is printed: values, what was left out, and remarks.

use std::io::{self, Write};

use brne_navigator::Params;
use brne_navigator::params::Value;

use super::statistics::{Estimate, round};
use crate::params::{literal, write_wrapped};

struct Entry {
    key: String,
    value: Value,
    comment: String,
}

pub struct Sheet {
    /// Those that the user gave.
    pub params: Params,
    /// The defaults, and those that the user gave, each with the entries on top.
    layered: [Params; 2],
    entries: Vec<Entry>,
    /// Keys, and the cause that they share.
    left_out: Vec<(String, String)>,
    remarks: Vec<(String, Vec<String>)>,
}

impl Sheet {
    pub fn new(params: Params) -> Self {
        let layered = [Params::default(), params.clone()];
        Self { params, layered, entries: Vec::new(), left_out: Vec::new(), remarks: Vec::new() }
    }

    /// Gives a parameter a value, unless the file would then fail to load.
    pub fn set(&mut self, key: &str, value: Value, comment: String) {
        let mut layered = self.layered.clone();
        let check = |it: &mut Params| it.set(key, value.clone()).and_then(|()| it.validate());
        match layered.iter_mut().try_for_each(check) {
            Ok(()) => {
                self.layered = layered;
                self.entries.push(Entry { key: key.to_owned(), value, comment });
            }
            Err(error) => self.leave_out(key, &format!("{value} would not load ({error})")),
        }
    }

    /// Gives a parameter what was measured, with a comment, or else leaves it out with the cause.
    pub fn report(
        &mut self,
        key: &str,
        decimals: usize,
        found: Result<(Estimate, String), String>,
    ) {
        match found {
            Ok((estimate, comment)) => {
                let unit = Params::spec(key).map_or("", |spec| spec.unit);
                let comment = format!("{} {unit}. {comment}", estimate.interval(decimals));
                self.set(key, round(estimate.value, decimals).into(), comment);
            }
            Err(cause) => self.leave_out(key, &cause),
        }
    }

    pub fn leave_out(&mut self, keys: &str, cause: &str) {
        match self.left_out.iter_mut().find(|(_, known)| known == cause) {
            Some((earlier, _)) => *earlier += &format!(", {keys}"),
            None => self.left_out.push((keys.to_owned(), cause.to_owned())),
        }
    }

    /// Adds a sentence about something that has no parameter.
    pub fn remark(&mut self, subject: &str, sentence: String) {
        match self.remarks.iter_mut().find(|(known, _)| known == subject) {
            Some((_, sentences)) => sentences.push(sentence),
            None => self.remarks.push((subject.to_owned(), vec![sentence])),
        }
    }

    pub fn write(mut self, out: &mut impl Write, bag: &str) -> io::Result<()> {
        if self.entries.is_empty() {
            let comment = "Nothing was measured. This is the value in force, as a file that sets nothing is refused.";
            self.set(
                "ros.transform_timeout",
                self.params.ros().transform_timeout.into(),
                comment.into(),
            );
        }
        comment(out, "#", &format!("Measured by `brne calibrate` from {bag}."))?;
        writeln!(out, "# Each interval is meant to hold the true value at least 19 times in 20.")?;
        writeln!(out, "/**:\n  ros__parameters:")?;
        for group in Params::groups().map(|specs| specs[0].group()) {
            let prefix = format!("{group}.");
            let entries =
                self.entries.iter().filter_map(|it| Some((it.key.strip_prefix(&prefix)?, it)));
            for (index, (name, entry)) in entries.enumerate() {
                if index == 0 {
                    writeln!(out, "    {group}:")?;
                }
                comment(out, "      #", &entry.comment)?;
                writeln!(out, "      {name}: {}", literal(Some(entry.value.clone())))?;
            }
        }
        let causes: Vec<_> =
            self.left_out.iter().map(|(keys, cause)| format!("{keys}: {cause}.")).collect();
        let left_out = Some(("Not measured", &causes)).filter(|it| !it.1.is_empty());
        let remarks = self.remarks.iter().map(|(subject, lines)| (subject.as_str(), lines));
        for (subject, sentences) in left_out.into_iter().chain(remarks) {
            writeln!(out)?;
            comment(out, "#", subject)?;
            sentences.iter().try_for_each(|sentence| comment(out, "#  ", sentence))?;
        }
        Ok(())
    }
}

/// Names from a bag may hold characters that YAML forbids even in a comment.
fn comment(out: &mut impl Write, margin: &str, text: &str) -> io::Result<()> {
    let is_forbidden =
        |it: char| it.is_control() || matches!(it, '\u{feff}' | '\u{fffe}' | '\u{ffff}');
    write_wrapped(out, margin, &text.replace(is_forbidden, "\u{fffd}"))
}
