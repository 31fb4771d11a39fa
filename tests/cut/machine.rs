//! G-code as GRBL takes it.

use std::collections::HashMap;
use std::f64::consts::TAU;

use loftline::cut::Job;
use loftline::formats::{PolylineFormat, WriteOptions, write_job};
use loftline::glam::{DVec2, dvec2};

/// What is done while the tool is on.
#[derive(Default)]
pub struct Pierce {
    /// Dense along its arcs.
    pub points: Vec<DVec2>,
    pub feed: f64,
    pub power: f64,
}

pub fn written(job: &Job, format: PolylineFormat, options: &WriteOptions) -> String {
    let mut bytes = Vec::new();
    write_job(format, job, options, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

pub fn run(job: &Job) -> Vec<Pierce> {
    let program = written(job, PolylineFormat::Gcode, &WriteOptions::default());
    let (mut pierces, mut at, mut is_on) = (Vec::<Pierce>::new(), DVec2::NAN, false);
    assert!(program.is_ascii() && program.contains("G21\nG90\nG17\n") && program.ends_with("M5\nM2\n"));
    for line in program.lines().inspect(|line| assert!(line.len() < 80)).filter(|line| !line.starts_with('(')) {
        let words: HashMap<&str, f64> = line.split(' ').map(|word| (&word[..1], word[1..].parse().unwrap())).collect();
        is_on = words.get("M").map_or(is_on, |&code| code == 3.0);
        if let Some(&power) = words.get("S") {
            pierces.push(Pierce { points: vec![at], power, ..Pierce::default() });
        }
        if let Some(&feed) = words.get("F") {
            pierces.last_mut().unwrap().feed = feed;
        }
        let Some(&x) = words.get("X") else { continue };
        let (from, code) = (std::mem::replace(&mut at, dvec2(x, words["Y"])), words["G"]);
        assert!(from != at && is_on == (code > 0.0), "{line}");
        let Some(pierce) = pierces.last_mut().filter(|_| is_on) else { continue };
        if code > 1.0 {
            let (center, sense) = (from + dvec2(words["I"], words["J"]), if code == 3.0 { 1.0 } else { -1.0 });
            let (before, after) = (from - center, at - center);
            assert!((before.length() - after.length()).abs() <= 0.005, "{line}");
            let sweep = (sense * before.perp_dot(after).atan2(before.dot(after))).rem_euclid(TAU);
            let steps = (sweep * (before.length() * 100.0 / job.tolerance).sqrt()).ceil();
            let turned = |step: u32| center + DVec2::from_angle(sense * sweep * f64::from(step) / steps).rotate(before);
            pierce.points.extend((1..steps as u32).map(turned));
        }
        pierce.points.push(at);
    }
    pierces
}
