//! `brne params`. The default parameter file and the reference page are its output too.

use std::io::{self, Write};

use brne_navigator::Params;
use brne_navigator::params::{Spec, Value};

use crate::options::Options;

const LINE_WIDTH: usize = 100;

#[derive(clap::Args)]
pub struct Args {
    /// How much to say about each parameter
    #[arg(long, value_enum, default_value_t = Format::Plain)]
    format: Format,
    #[command(flatten)]
    options: Options,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// A parameter file
    Plain,
    /// A parameter file with each meaning, unit and range
    Commented,
    /// The reference page
    Markdown,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let params = args.options.params()?;
    let out = &mut io::stdout().lock();
    match args.format {
        Format::Markdown => write_reference(out, &params)?,
        format => write_file(out, &params, format == Format::Commented)?,
    }
    Ok(out.flush()?)
}

fn write_file(out: &mut impl Write, params: &Params, commented: bool) -> io::Result<()> {
    if commented {
        writeln!(
            out,
            "# Every parameter of brne_nav. The defaults suit a Unitree Go1 with a ZED 2i."
        )?;
        writeln!(out, "# Written by `brne params --format commented`; edit a copy.")?;
    }
    writeln!(out, "/**:\n  ros__parameters:")?;
    for group in groups() {
        writeln!(out, "{}    {}:", if commented { "\n" } else { "" }, split(&group[0]).0)?;
        for spec in group {
            if commented {
                let unit = if spec.unit.is_empty() { "" } else { ", in " };
                let comment = format!("{} ({}{unit}{})", spec.description, spec.kind, spec.unit);
                write_wrapped(out, "      #", &comment)?;
            }
            match params.get(&spec.key) {
                // ROS cannot tell the type of an empty list, and refuses a file that has one.
                Some(Value::TextList(list)) if list.is_empty() => {
                    writeln!(out, "      {}: [\"\"]", split(spec).1)?;
                }
                value => writeln!(out, "      {}: {}", split(spec).1, literal(value))?,
            }
        }
    }
    Ok(())
}

fn write_reference(out: &mut impl Write, params: &Params) -> io::Result<()> {
    write!(out, "{}", include_str!("params_preface.md"))?;
    for group in groups() {
        writeln!(out, "\n## {}\n", split(&group[0]).0)?;
        writeln!(
            out,
            "| key | default | unit | values | meaning |\n| --- | --- | --- | --- | --- |"
        )?;
        for Spec { key, unit, kind, description, .. } in group {
            let value = literal(params.get(key));
            writeln!(out, "| `{key}` | `{value}` | {unit} | {kind} | {description} |")?;
        }
    }
    Ok(())
}

fn groups() -> impl Iterator<Item = &'static [Spec]> {
    Params::table().chunk_by(|a, b| split(a).0 == split(b).0)
}

/// The group and the name within it.
fn split(spec: &Spec) -> (&str, &str) {
    spec.key.split_once('.').unwrap_or(("", &spec.key))
}

/// The value in a form that every YAML reader takes for the same type.
fn literal(value: Option<Value>) -> String {
    let quoted = |text: &String| serde_json::Value::from(text.as_str()).to_string();
    match value {
        Some(Value::Text(text)) => quoted(&text),
        Some(Value::TextList(list)) => {
            format!("[{}]", list.iter().map(quoted).collect::<Vec<_>>().join(", "))
        }
        // YAML 1.1 reads `1e-5` as text, and `Display` never writes an exponent.
        Some(Value::Real(real)) if real.fract() != 0.0 => real.to_string(),
        value => value.map(|value| value.to_string()).unwrap_or_default(),
    }
}

fn write_wrapped(out: &mut impl Write, margin: &str, text: &str) -> io::Result<()> {
    let mut line = margin.to_owned();
    for word in text.split_whitespace() {
        if line.chars().count() + 1 + word.chars().count() > LINE_WIDTH {
            writeln!(out, "{}", std::mem::replace(&mut line, margin.to_owned()))?;
        }
        line = line + " " + word;
    }
    writeln!(out, "{line}")
}
