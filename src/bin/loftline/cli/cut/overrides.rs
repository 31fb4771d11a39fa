//! `--set`: the feed, power and passes of one layer or colour.

use anyhow::{Result, bail};
use loftline::cut::{Selector, Settings};
use loftline::scene::{Color, Scene};

use crate::common::input::layers_meant_by;
use crate::common::number::{not_negative, positive};

const FORM: &str = "it must be like ENGRAVE:feed=2000,power=300,passes=2, with a layer or a colour before the colon";

#[derive(Clone, Debug)]
pub struct Override {
    pub name: String,
    feed: Option<f64>,
    power: Option<f64>,
    passes: Option<u32>,
}

impl Override {
    pub fn parse(text: &str) -> Result<Self, String> {
        // A layer's name may have a colon of its own.
        let (name, values) = text.rsplit_once(':').filter(|(name, _)| !name.is_empty()).ok_or(FORM)?;
        let mut parsed = Self { name: name.to_owned(), feed: None, power: None, passes: None };
        for pair in values.split(',') {
            let (key, value) = pair.split_once('=').ok_or(FORM)?;
            let fault = |cause: &str| format!("{}: {cause}", key.trim());
            match key.trim().to_ascii_lowercase().as_str() {
                "feed" => parsed.feed = Some(positive(value).map_err(fault)?),
                "power" => parsed.power = Some(not_negative(value).map_err(fault)?),
                "passes" => parsed.passes = Some(value.trim().parse().map_err(|_| fault("it must be a whole number"))?),
                _ => return Err(fault("only feed, power and passes can be set")),
            }
        }
        Ok(parsed)
    }

    pub fn applied_to(&self, mut settings: Settings) -> Settings {
        settings.feed = self.feed.unwrap_or(settings.feed);
        settings.power = self.power.or(settings.power);
        settings.passes = self.passes.unwrap_or(settings.passes);
        settings
    }

    /// The layers of that name, or else the colour.
    pub fn selectors(&self, scene: &Scene) -> Result<Vec<Selector>> {
        let fault = match layers_meant_by(scene, &self.name) {
            Ok(layers) => return Ok(layers.into_iter().map(Selector::Layer).collect()),
            Err(fault) => fault,
        };
        let Ok(selector) = self.name.parse::<Color>().map(Selector::Color) else { return Err(fault) };
        let colors =
            scene.curves.iter().flat_map(|curve| [curve.style.color, curve.fill().and_then(|fill| fill.color)]);
        if !colors.into_iter().any(|color| selector.matches(None, color)) {
            bail!("nothing has the colour {:?}, nor is on a layer of that name", self.name);
        }
        Ok(vec![selector])
    }
}
