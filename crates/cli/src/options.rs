//! Options that several commands share.

use std::path::{Path, PathBuf};

use anyhow::Context;
use brne_navigator::{Map, Params};
use clap::builder::{PathBufValueParser, TypedValueParser};

use crate::terminal::tell;

/// How the navigator is set up.
#[derive(Clone, Debug, clap::Args)]
pub struct Options {
    /// A ROS 2 parameter file; repeatable, and later ones win
    #[arg(long = "params", value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// One parameter, such as robot.max_speed=0.8; repeatable, and wins over files
    #[arg(long = "set", value_name = "KEY=VALUE")]
    pub settings: Vec<String>,
    /// Seed of every random draw
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
}

impl Options {
    /// The defaults, then the files, then the settings. Notes go to standard error.
    pub fn params(&self) -> anyhow::Result<Params> {
        self.params_over(Params::default(), |_| Ok(()))
    }

    /// As [`params`](Self::params), starting from `params` in place of the defaults. What
    /// `amend` changes wins over the files, but not over the settings.
    pub fn params_over(
        &self,
        mut params: Params,
        amend: impl FnOnce(&mut Params) -> anyhow::Result<()>,
    ) -> anyhow::Result<Params> {
        for file in &self.files {
            tell("note", brne_files::params::load(&mut params, file)?);
        }
        amend(&mut params)?;
        tell("note", brne_files::params::assign_all(&mut params, &self.settings)?);
        params.validate().with_context(|| self.sources())?;
        Ok(params)
    }

    fn sources(&self) -> String {
        let files = self.files.iter().map(|file| file.display().to_string());
        let settings = self.settings.iter().map(|setting| format!("--set {setting}"));
        format!(
            "parameters disagree after {}",
            files.chain(settings).collect::<Vec<_>>().join(", ")
        )
    }
}

/// Reads a map in Nav2's format. Warnings go to standard error.
pub fn read_map(path: &Path) -> anyhow::Result<Map> {
    let (map, warnings) = brne_files::map::read(path)?;
    tell("warning", warnings);
    Ok(map)
}

/// Parses an output's name. Another ending means a format that is not written, or one of the inputs.
pub fn file_of_type(ending: &'static str) -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(move |path| {
        let fits = path.extension().is_none_or(|given| given.eq_ignore_ascii_case(ending));
        if fits { Ok(path) } else { Err(format!("the name must end in .{ending}")) }
    })
}
