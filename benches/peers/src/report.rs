//! The comparisons, printed as they are made and kept for the JSON and the plot.

use std::fmt::Display;

use loftline::Gpu;
use serde_json::{Map, Value, json};

use crate::accuracy::Quality;

/// What the two times of a row are compared for.
#[derive(Clone, Copy, PartialEq)]
pub enum Aim {
    /// To be faster than another library, by this factor if there is a target.
    Peer(Option<f64>),
    /// To be faster than we are on one thread, likewise.
    SpeedUp(Option<f64>),
    /// To cost at most this many times as much as an easier job of our own.
    CostAtMost(f64),
}

/// One comparison.
pub struct Row {
    pub job: &'static str,
    pub workload: &'static str,
    pub segments: usize,
    pub peer: &'static str,
    pub ours_ms: f64,
    pub peer_ms: f64,
    pub aim: Aim,
    /// Figures that only some jobs have, by their key in the JSON.
    pub facts: Facts,
}

impl Row {
    /// How many times as fast we are.
    pub fn speed(&self) -> f64 {
        self.peer_ms / self.ours_ms
    }
}

#[derive(Default)]
pub struct Facts(Vec<(String, Value)>);

impl Facts {
    pub fn with(mut self, key: impl Into<String>, value: impl Into<Value>) -> Self {
        self.0.push((key.into(), value.into()));
        self
    }

    pub fn of_lines(ours: &Quality, peer: &Quality) -> Self {
        [("ours", ours), ("peer", peer)].into_iter().fold(Self::default(), |facts, (side, quality)| {
            facts
                .with(format!("{side}_lines"), quality.lines)
                .with(format!("{side}_over_fewest"), quality.over_fewest)
                .with(format!("{side}_over_fewest_at_knots"), quality.over_fewest_at_knots)
                .with(format!("{side}_error_px"), quality.error)
        })
    }
}

pub struct Report {
    rows: Vec<Row>,
    /// The adapter and its driver, once there is one.
    adapter: Option<String>,
    /// Whether standard output is kept for the JSON.
    is_json: bool,
}

impl Report {
    pub fn new(is_json: bool) -> Self {
        Self { rows: Vec::new(), adapter: None, is_json }
    }

    pub fn say(&self, line: impl Display) {
        if self.is_json { eprintln!("{line}") } else { println!("{line}") }
    }

    pub fn name_adapter(&mut self, gpu: &Gpu) {
        let info = gpu.adapter.get_info();
        let adapter = format!("{}; driver {} {}", gpu.describe(), info.driver, info.driver_info);
        self.say(format_args!("\nAdapter: {adapter}"));
        self.adapter = Some(adapter);
    }

    /// Starts a job's table, under the lines of `method`.
    pub fn begin(&self, method: &str) {
        self.say(format_args!("\n{method}"));
        self.say(format_args!(
            "  {:<20}{:<9}{:>9}  {:<18}{:>10}{:>10}",
            "job", "workload", "segments", "against", "ours ms", "its ms"
        ));
    }

    pub fn add(&mut self, row: Row) {
        let Row { job, segments, peer, ours_ms, peer_ms, .. } = row;
        let (speed, cost) = (row.speed(), row.speed().recip());
        let outcome = |is_met| if is_met { "met" } else { "MISSED" };
        let verdict = match row.aim {
            Aim::Peer(Some(least)) | Aim::SpeedUp(Some(least)) => {
                format!("{speed:.2}x as fast (target {least}: {})", outcome(speed >= least))
            }
            Aim::Peer(None) | Aim::SpeedUp(None) => format!("{speed:.2}x as fast"),
            Aim::CostAtMost(most) => format!("{cost:.2}x the cost (at most {most}: {})", outcome(cost <= most)),
        };
        let workload = row.workload;
        self.say(format_args!(
            "  {job:<20}{workload:<9}{segments:>9}  {peer:<18}{ours_ms:>10.2}{peer_ms:>10.2}  {verdict}"
        ));
        let facts = row.facts.0.iter().map(|(key, value)| match value {
            Value::String(text) => format!("{key}: {text}"),
            _ if value.is_f64() => format!("{key} {:.3}", value.as_f64().unwrap_or_default()),
            _ => format!("{key} {value}"),
        });
        let facts = facts.collect::<Vec<_>>().join(", ").replace('_', " ");
        if !facts.is_empty() {
            self.say(format_args!("      {facts}"));
        }
        self.rows.push(row);
    }

    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    pub fn to_json(&self) -> Value {
        let object = |row: &Row| {
            let common = [
                ("workload", json!(row.workload)),
                ("job", json!(row.job)),
                ("peer", json!(row.peer)),
                ("ours_ms", json!(row.ours_ms)),
                ("peer_ms", json!(row.peer_ms)),
                ("segments", json!(row.segments)),
                ("adapter", json!(self.adapter)),
            ];
            let common = common.map(|(key, value)| (key.to_owned(), value));
            common.into_iter().chain(row.facts.0.iter().cloned()).collect::<Map<_, _>>()
        };
        self.rows.iter().map(object).collect()
    }
}
