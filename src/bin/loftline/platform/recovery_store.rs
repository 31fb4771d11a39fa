//! Somewhere to keep copies of unsaved work.

use std::time::Duration;

use anyhow::Result;

/// A copy that no running viewer holds.
pub struct AbandonedCopy {
    pub key: String,
    /// What was written beside the scene.
    pub header: Vec<u8>,
    pub age: Duration,
}

/// Keeps copies of unsaved scenes, each under a key. A viewer holds the keys that it has claimed until it ends, in
/// whatever way, and no other viewer sees or touches those.
pub trait RecoveryStore: Send {
    /// Takes hold of a key, new or abandoned.
    fn claim(&mut self, key: &str) -> Result<()>;

    /// Claims the key and replaces its copy, whole or not at all.
    fn write(&mut self, key: &str, header: &[u8], scene: &[u8]) -> Result<()>;

    /// The scene of a copy.
    fn read(&self, key: &str) -> Result<Vec<u8>>;

    /// Claims the key and deletes its copy.
    fn remove(&mut self, key: &str) -> Result<()>;

    fn abandoned(&self) -> Vec<AbandonedCopy>;
}
