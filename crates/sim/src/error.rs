//! The crate's one error.

/// Why a scene could not be made or run.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An episode, track or map file is unreadable or wrong.
    #[error(transparent)]
    File(#[from] brne_files::Error),
    /// The parameters contradict each other or the scene.
    #[error(transparent)]
    Params(#[from] brne_navigator::params::ParamError),
    /// The navigator refused something that the scene gave it.
    #[error(transparent)]
    Input(#[from] brne_navigator::InputError),
    /// A game was not well formed.
    #[error(transparent)]
    Game(#[from] brne::Error),
    /// The scene cannot be set up as asked.
    #[error("{0}")]
    Scene(String),
    /// A policy could not answer.
    #[error("{0}")]
    Policy(String),
}
