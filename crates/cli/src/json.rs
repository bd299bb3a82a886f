//! JSON input whose errors name the place.

use serde::de::DeserializeOwned;

/// Reads one object and nothing more. `keys` names those that it needs, for the message.
pub fn object<T: DeserializeOwned>(text: &[u8], keys: &str) -> anyhow::Result<T> {
    anyhow::ensure!(text.trim_ascii_start().starts_with(b"{"), "not a JSON object with {keys}");
    let json = &mut serde_json::Deserializer::from_slice(text);
    let object = serde_path_to_error::deserialize(&mut *json)?;
    json.end()?;
    Ok(object)
}
