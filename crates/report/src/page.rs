//! The HTML page. Text and tables are written here; the scripts in `web/` draw the rest.

use std::fmt::{self, Display};
use std::io::{self, Write};
use std::path::Path;

use serde::Serialize;

use crate::plot::Plot;
use crate::recording::Recording;
use crate::save::save;

const STYLE: &str = include_str!("../web/report.css");
const PLAYER: &str = include_str!("../web/player.html");
/// They share one scope, in this order.
const SCRIPTS: [&str; 9] = [
    include_str!("../web/common.js"),
    include_str!("../web/plots.js"),
    include_str!("../web/obstacles.js"),
    include_str!("../web/run.js"),
    include_str!("../web/stage.js"),
    include_str!("../web/timeline.js"),
    include_str!("../web/panel.js"),
    include_str!("../web/player.js"),
    include_str!("../web/main.js"),
];
/// The page can reach nothing outside itself.
const POLICY: &str =
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";
/// With more runs than this, each gets a smaller share of the page.
const FULL_RUNS: usize = 3;

/// A page that needs no other file and no network. Its parts appear in the order they are added,
/// and all runs share one player, which stands where the first was added. All text stays text.
#[derive(Clone, Debug, Default)]
pub struct Report {
    title: String,
    parts: Vec<Part>,
    plots: Vec<Plot>,
    runs: Vec<Recording>,
    /// Indices of runs that are shown against each other.
    pairs: Vec<[usize; 2]>,
}

#[derive(Clone, Debug)]
enum Part {
    Text { class: &'static str, text: String },
    Table { title: String, columns: Vec<String>, rows: Vec<Vec<String>> },
    Plots(std::ops::Range<usize>),
    Player,
}

impl Report {
    /// An empty page.
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), ..Self::default() }
    }

    /// Adds a paragraph.
    pub fn text(&mut self, text: impl Into<String>) -> &mut Self {
        self.add(Part::Text { class: "text", text: text.into() })
    }

    /// Adds a paragraph that stands out, for what the reader must know to read the rest rightly.
    pub fn notice(&mut self, text: impl Into<String>) -> &mut Self {
        self.add(Part::Text { class: "notice", text: text.into() })
    }

    /// Adds a shell command, such as the one that makes the page again.
    pub fn command(&mut self, text: impl Into<String>) -> &mut Self {
        self.add(Part::Text { class: "command", text: text.into() })
    }

    /// Adds a table. Columns of figures are set flush right.
    pub fn table(
        &mut self,
        title: impl Into<String>,
        columns: impl IntoIterator<Item: ToString>,
        rows: impl IntoIterator<Item: IntoIterator<Item: ToString>>,
    ) -> &mut Self {
        let (columns, rows) = (texts(columns), rows.into_iter().map(texts).collect());
        self.add(Part::Table { title: title.into(), columns, rows })
    }

    /// Adds a plot. Those added in a row stand side by side.
    pub fn plot(&mut self, plot: Plot) -> &mut Self {
        self.plots.push(plot);
        let count = self.plots.len();
        if let Some(Part::Plots(row)) = self.parts.last_mut() {
            row.end = count;
            return self;
        }
        self.add(Part::Plots(count - 1..count))
    }

    /// Adds a run to the player.
    pub fn run(&mut self, recording: Recording) -> &mut Self {
        self.runs.push(recording);
        let share = FULL_RUNS as f64 / self.runs.len().max(FULL_RUNS) as f64;
        self.runs.iter_mut().for_each(|run| run.shrink(share));
        if self.runs.len() == 1 { self.add(Part::Player) } else { self }
    }

    /// Adds two runs over the same inputs. Each is shown with the other's plan and commands, and
    /// with the parameters in which they differ.
    pub fn comparison(&mut self, first: Recording, second: Recording) -> &mut Self {
        self.pairs.push([self.runs.len(), self.runs.len() + 1]);
        self.run(first).run(second)
    }

    /// Writes the page to a file.
    pub fn save(&self, path: impl AsRef<Path>) -> io::Result<()> {
        save(path.as_ref(), |file| self.write(file))
    }

    /// Writes the page, in many small pieces.
    pub fn write(&self, mut out: impl Write) -> io::Result<()> {
        let title = Escaped(&self.title);
        writeln!(
            out,
            "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
             <link rel=\"icon\" href=\"data:,\">\n<title>{title}</title>\n<style>\n{STYLE}</style>\n\
             <header><div><span class=\"brand\">brne_nav</span><h1>{title}</h1></div>\n\
             <button id=\"theme\" title=\"Light or dark (T)\">Theme</button></header>\n<main>\n\
             <noscript><p class=\"notice\">The player and plots need JavaScript.</p></noscript>"
        )?;
        self.parts.iter().try_for_each(|part| part.write(&mut out))?;
        writeln!(out, "</main>")?;
        write_data(&mut out, "plots", &self.plots)?;
        write_data(&mut out, "pairs", &self.pairs)?;
        self.runs.iter().try_for_each(|run| write_data(&mut out, "run", &run.data()))?;
        writeln!(out, "<script type=\"module\">\n{}</script>\n</html>", SCRIPTS.join("\n"))
    }

    fn add(&mut self, part: Part) -> &mut Self {
        self.parts.push(part);
        self
    }
}

fn texts(cells: impl IntoIterator<Item: ToString>) -> Vec<String> {
    cells.into_iter().map(|cell| cell.to_string()).collect()
}

impl Part {
    fn write(&self, out: &mut impl Write) -> io::Result<()> {
        match self {
            Self::Text { class, text } => {
                writeln!(out, "<p class=\"{class}\">{}</p>", Escaped(text))
            }
            Self::Table { title, columns, rows } => write_table(out, title, columns, rows),
            Self::Plots(row) => {
                write!(out, "<div class=\"plots\">")?;
                for index in row.clone() {
                    write!(out, "<figure class=\"card\" data-plot=\"{index}\"></figure>")?;
                }
                writeln!(out, "</div>")
            }
            Self::Player => out.write_all(PLAYER.as_bytes()),
        }
    }
}

fn write_table(
    out: &mut impl Write,
    title: &str,
    columns: &[String],
    rows: &[Vec<String>],
) -> io::Result<()> {
    let holds_figures = |column: usize| {
        let cells = rows.iter().filter_map(|row| row.get(column)).filter(|cell| cell.len() > 1);
        let is_figure = |cell: &&String| cell.trim_start_matches('-').starts_with(char::is_numeric);
        column > 0 && 2 * cells.clone().filter(is_figure).count() >= cells.count()
    };
    let figures: Vec<bool> = (0..columns.len()).map(holds_figures).collect();
    let row = |tag: &str, cells: &[String]| -> String {
        let cell = |(column, text): (usize, &String)| {
            let class = if figures.get(column) == Some(&true) { " class=\"figure\"" } else { "" };
            format!("<{tag}{class}>{}</{tag}>", Escaped(text))
        };
        cells.iter().enumerate().map(cell).collect()
    };
    writeln!(out, "<section class=\"card\"><h2>{}</h2>", Escaped(title))?;
    writeln!(out, "<div class=\"scroll\" tabindex=\"0\"><table>")?;
    writeln!(out, "<thead><tr>{}</tr></thead>\n<tbody>", row("th", columns))?;
    rows.iter().try_for_each(|cells| writeln!(out, "<tr>{}</tr>", row("td", cells)))?;
    writeln!(out, "</tbody></table></div></section>")
}

fn write_data(out: &mut impl Write, class: &str, data: &impl Serialize) -> io::Result<()> {
    write!(out, "<script type=\"application/json\" class=\"{class}-data\">")?;
    data.serialize(&mut serde_json::Serializer::with_formatter(&mut *out, InsideScript))?;
    writeln!(out, "</script>")
}

/// JSON in which no text can end the `script` element that holds it.
struct InsideScript;

impl serde_json::ser::Formatter for InsideScript {
    fn write_string_fragment<W: Write + ?Sized>(
        &mut self,
        out: &mut W,
        text: &str,
    ) -> io::Result<()> {
        out.write_all(text.replace('<', "\\u003c").as_bytes())
    }
}

struct Escaped<'a>(&'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|letter| match letter {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            _ => letter.fmt(f),
        })
    }
}
