//! What the page sends, and what it means to egui. `web/site/messages.d.ts` has the twins of these types.

use egui::{
    CursorIcon, Event, Key, Modifiers, MouseWheelSource, MouseWheelUnit, PointerButton, RawInput, TouchDeviceId,
    TouchId, TouchPhase,
};
use serde::Deserialize;

#[derive(Deserialize)]
#[serde(tag = "type", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum PageEvent {
    /// The canvas's size in real pixels, and how many of those make a point.
    Screen {
        width: f32,
        height: f32,
        scale: f32,
        is_dark: bool,
    },
    /// What follows `#` in the page's address.
    Link {
        name: String,
    },
    FilesHover {
        is_over: bool,
    },
    Files {
        names: Vec<String>,
    },
    /// The tab has gone out of sight, and a phone may end it without another word.
    Hidden,
    RecoveryFailed {
        cause: String,
    },
    /// The browser refused something that the viewer asked for.
    Failed {
        cause: String,
    },
    Input {
        event: InputEvent,
    },
}

#[derive(Deserialize)]
#[serde(tag = "type", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum InputEvent {
    Move {
        at: [f32; 2],
    },
    /// `button` is numbered as in the DOM.
    Button {
        at: [f32; 2],
        button: u8,
        is_down: bool,
        held: Held,
    },
    Leave,
    Touch {
        id: u32,
        at: [f32; 2],
        phase: Phase,
    },
    /// A mouse's wheel in notches, or a trackpad in points.
    Scroll {
        by: [f32; 2],
        is_trackpad: bool,
        held: Held,
    },
    Pinch {
        factor: f32,
    },
    Key {
        key: String,
        code: String,
        is_down: bool,
        held: Held,
    },
    Held {
        held: Held,
    },
    Text {
        text: String,
    },
    Cut,
    Copy,
    Paste {
        text: String,
    },
    Focus {
        is_focused: bool,
    },
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Phase {
    Start,
    Move,
    End,
    Cancel,
}

/// `command` is ⌘ on a Mac, and Ctrl elsewhere.
#[derive(Clone, Copy, Deserialize)]
pub struct Held {
    alt: bool,
    ctrl: bool,
    shift: bool,
    command: bool,
}

impl From<Held> for Modifiers {
    fn from(Held { alt, ctrl, shift, command }: Held) -> Self {
        Self { alt, ctrl, shift, command, mac_cmd: command && !ctrl }
    }
}

impl InputEvent {
    pub fn add_to(self, input: &mut RawInput) {
        input.events.push(match self {
            Self::Move { at } => Event::PointerMoved(at.into()),
            Self::Button { at, button, is_down, held } => {
                let buttons = [PointerButton::Primary, PointerButton::Middle, PointerButton::Secondary];
                let Some(&button) = buttons.get(usize::from(button)) else { return };
                Event::PointerButton { pos: at.into(), button, pressed: is_down, modifiers: held.into() }
            }
            Self::Leave => Event::PointerGone,
            Self::Touch { id, at, phase } => {
                let phase = match phase {
                    Phase::Start => TouchPhase::Start,
                    Phase::Move => TouchPhase::Move,
                    Phase::End => TouchPhase::End,
                    Phase::Cancel => TouchPhase::Cancel,
                };
                Event::Touch { device_id: TouchDeviceId(0), id: TouchId(id.into()), phase, pos: at.into(), force: None }
            }
            Self::Scroll { by, is_trackpad, held } => {
                let (unit, source) = match is_trackpad {
                    true => (MouseWheelUnit::Point, MouseWheelSource::Trackpad),
                    false => (MouseWheelUnit::Line, MouseWheelSource::Wheel),
                };
                Event::MouseWheel { unit, delta: by.into(), phase: TouchPhase::Move, source, modifiers: held.into() }
            }
            Self::Pinch { factor } => Event::Zoom(factor),
            Self::Key { key, code, is_down, held } => {
                let physical_key = Key::from_name(code.trim_start_matches("Key").trim_start_matches("Digit"));
                // On a layout without Latin letters, commands go by the place of the key.
                let Some(key) = Key::from_name(&key).or(physical_key) else { return };
                Event::Key { key, physical_key, pressed: is_down, repeat: false, modifiers: held.into() }
            }
            Self::Held { held } => Event::ModifiersChanged(held.into()),
            Self::Text { text } => Event::Text(text),
            Self::Cut => Event::Cut,
            Self::Copy => Event::Copy,
            Self::Paste { text } => Event::Paste(text.replace("\r\n", "\n")),
            Self::Focus { is_focused } => {
                input.focused = is_focused;
                Event::WindowFocused(is_focused)
            }
        });
    }
}

pub fn css_cursor(icon: CursorIcon) -> &'static str {
    match icon {
        CursorIcon::PointingHand => "pointer",
        CursorIcon::Crosshair => "crosshair",
        CursorIcon::Text => "text",
        CursorIcon::Move | CursorIcon::AllScroll => "move",
        CursorIcon::NotAllowed | CursorIcon::NoDrop => "not-allowed",
        CursorIcon::Grab => "grab",
        CursorIcon::Grabbing => "grabbing",
        CursorIcon::ResizeHorizontal | CursorIcon::ResizeEast | CursorIcon::ResizeWest => "ew-resize",
        CursorIcon::ResizeVertical | CursorIcon::ResizeNorth | CursorIcon::ResizeSouth => "ns-resize",
        CursorIcon::ResizeNeSw => "nesw-resize",
        CursorIcon::ResizeNwSe => "nwse-resize",
        _ => "default",
    }
}
