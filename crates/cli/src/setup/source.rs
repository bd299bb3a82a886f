//! Where the scene for a seed comes from.

use std::ffi::OsStr;
use std::path::PathBuf;

use brne_sim::{RecordedCrowd, Scene};
use clap::ValueEnum;

use super::command_line::{CommandLine, name_of, path_text};

#[derive(Clone, Copy, ValueEnum)]
pub enum BuiltIn {
    /// A Go1 with a camera in a room of 3 m by 9 m, among people who react to it
    Atrium,
    /// The paper's five ORCA people on a circle
    Circle,
    /// A fast, dense crowd that ignores the robot
    Dense,
    /// A Go1 with a camera and its depth in two rooms, among people and furniture that is on no map
    Office,
}

pub enum Source {
    Episode(PathBuf),
    Tracks { path: PathBuf, frame_rate: Option<f64>, recording: RecordedCrowd },
    BuiltIn { scene: BuiltIn, people: Option<usize> },
}

impl Source {
    pub fn episode(path: PathBuf) -> anyhow::Result<Self> {
        let is_table =
            |ending: &OsStr| ["csv", "tsv", "txt"].iter().any(|it| ending.eq_ignore_ascii_case(it));
        anyhow::ensure!(
            !path.extension().is_some_and(is_table),
            "{}: an episode is a YAML file; to cross a table of tracks, give it with --tracks",
            path.display()
        );
        Ok(Self::Episode(path))
    }

    pub fn tracks(path: PathBuf, frame_rate: Option<f64>) -> anyhow::Result<Self> {
        Ok(Self::Tracks { recording: RecordedCrowd::read(&path, frame_rate)?, path, frame_rate })
    }

    pub fn built_in(scene: BuiltIn, people: Option<usize>) -> anyhow::Result<Self> {
        let capacity = match scene {
            BuiltIn::Atrium => Scene::ATRIUM_CAPACITY,
            BuiltIn::Dense => Scene::DENSE_CAPACITY,
            BuiltIn::Office => Scene::OFFICE_CAPACITY,
            BuiltIn::Circle if people.is_some() => {
                anyhow::bail!("--people: the circle always has five")
            }
            BuiltIn::Circle => 0,
        };
        anyhow::ensure!(people <= Some(capacity), "--people: this scene holds at most {capacity}");
        Ok(Self::BuiltIn { scene, people })
    }

    pub(super) fn scene(&self, seed: u64) -> Result<Scene, brne_sim::Error> {
        match *self {
            Self::Episode(ref path) => Scene::episode(path),
            Self::Tracks { ref path, ref recording, .. } => Scene::crossing(
                &path.file_stem().unwrap_or_default().to_string_lossy(),
                recording,
                seed,
            ),
            Self::BuiltIn { scene: BuiltIn::Atrium, people } => Ok(Scene::atrium(seed, people)),
            Self::BuiltIn { scene: BuiltIn::Circle, .. } => Ok(Scene::circle(seed)),
            Self::BuiltIn { scene: BuiltIn::Dense, people } => Ok(Scene::dense(seed, people)),
            Self::BuiltIn { scene: BuiltIn::Office, people } => Ok(Scene::office(seed, people)),
        }
    }

    pub(super) fn write_to(&self, line: &mut CommandLine) {
        match self {
            Self::Episode(path) => line.word(&path_text(path)),
            Self::Tracks { path, frame_rate, .. } => {
                line.option("--tracks", Some(path_text(path)));
                line.option("--frame-rate", *frame_rate);
            }
            Self::BuiltIn { scene, people } => {
                line.option("--scene", Some(name_of(*scene)));
                line.option("--people", *people);
            }
        }
    }
}
