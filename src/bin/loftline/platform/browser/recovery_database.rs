//! Recovery copies in the browser's IndexedDB. It answers later, so a failure to write arrives as an event of the page.

use std::time::Duration;

use anyhow::{Context, Result};

use super::{host, thrown};
use crate::platform::{AbandonedCopy, RecoveryStore};

pub struct RecoveryDatabase;

impl RecoveryStore for RecoveryDatabase {
    fn claim(&mut self, key: &str) -> Result<()> {
        host::claim_copy(key);
        Ok(())
    }

    fn write(&mut self, key: &str, header: &[u8], scene: &[u8]) -> Result<()> {
        host::write_copy(key, header, scene);
        Ok(())
    }

    fn read(&self, key: &str) -> Result<Vec<u8>> {
        host::read_copy(key).map_err(thrown).context("cannot read the recovery copy")
    }

    fn remove(&mut self, key: &str) -> Result<()> {
        host::remove_copy(key);
        Ok(())
    }

    fn abandoned(&self) -> Vec<AbandonedCopy> {
        let age = |written: f64| Duration::from_millis((js_sys::Date::now() - written) as u64);
        let copy = |it: host::StoredCopy| AbandonedCopy { key: it.key(), header: it.header(), age: age(it.written()) };
        host::abandoned_copies().into_iter().map(copy).collect()
    }
}
