//! `brne params`. `config/go1.yaml` is its output too.

use std::io::{self, Write};

use brne_navigator::Params;
use brne_navigator::params::Value;

use crate::options::Options;

const LINE_WIDTH: usize = 100;

#[derive(clap::Args)]
pub struct Args {
    /// Give each parameter's meaning, unit and range
    #[arg(long)]
    commented: bool,
    #[command(flatten)]
    options: Options,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let params = args.options.params()?;
    let out = &mut io::stdout().lock();
    write_file(out, &params, args.commented)?;
    Ok(out.flush()?)
}

fn write_file(out: &mut impl Write, params: &Params, commented: bool) -> io::Result<()> {
    if commented {
        writeln!(
            out,
            "# Every parameter of brne_nav. The defaults suit a Unitree Go1 with a ZED 2i."
        )?;
        writeln!(out, "# Written by `brne params --commented`; edit a copy.")?;
    }
    writeln!(out, "/**:\n  ros__parameters:")?;
    for group in Params::groups() {
        writeln!(out, "{}    {}:", if commented { "\n" } else { "" }, group[0].group())?;
        for spec in group {
            if commented {
                let unit = if spec.unit.is_empty() { "" } else { ", in " };
                let comment = format!("{} ({}{unit}{})", spec.description, spec.kind, spec.unit);
                write_wrapped(out, "      #", &comment)?;
            }
            let name = &spec.key[spec.group().len() + 1..];
            writeln!(out, "      {name}: {}", literal(params.get(&spec.key)))?;
        }
    }
    Ok(())
}

/// The value in a form that every YAML reader takes for the same type.
pub fn literal(value: Option<Value>) -> String {
    let quoted = |text: &String| serde_json::Value::from(text.as_str()).to_string();
    match value {
        Some(Value::Text(text)) => quoted(&text),
        // ROS cannot tell the type of an empty list, and refuses a file that has one.
        Some(Value::TextList(list)) if list.is_empty() => r#"[""]"#.to_owned(),
        Some(Value::TextList(list)) => {
            format!("[{}]", list.iter().map(quoted).collect::<Vec<_>>().join(", "))
        }
        // YAML 1.1 reads `1e-5` as text, and `Display` never writes an exponent.
        Some(Value::Real(real)) if real.fract() != 0.0 => real.to_string(),
        value => value.map(|value| value.to_string()).unwrap_or_default(),
    }
}

pub fn write_wrapped(out: &mut impl Write, margin: &str, text: &str) -> io::Result<()> {
    let mut line = margin.to_owned();
    for word in text.split_whitespace() {
        if line.chars().count() + 1 + word.chars().count() > LINE_WIDTH {
            writeln!(out, "{}", std::mem::replace(&mut line, margin.to_owned()))?;
        }
        line = line + " " + word;
    }
    writeln!(out, "{line}")
}
