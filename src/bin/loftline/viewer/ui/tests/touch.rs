//! Fingers, a trackpad and a phone's screen.

use egui::{MouseWheelSource, MouseWheelUnit, TouchDeviceId, TouchId, TouchPhase};

use super::*;

const POINT: DVec3 = DVec3::new(10.0, 20.0, 0.0);

impl Window {
    /// One frame with a finger's event. The first finger is the pointer too.
    fn touch(&mut self, finger: u64, phase: TouchPhase, pos: Pos2) {
        let events = &mut self.harness.input_mut().events;
        events.push(Event::Touch { device_id: TouchDeviceId(0), id: TouchId(finger), phase, pos, force: None });
        if finger == 0 {
            events.push(Event::PointerMoved(pos));
            events.extend((phase != TouchPhase::Move).then(|| button(pos, phase == TouchPhase::Start)));
        }
        self.harness.step();
    }
}

#[test]
fn what_is_under_two_fingers_stays_under_them_and_is_not_edited() {
    let (mut window, _) = Window::opening("track.json", TRACK);
    window.click("Track");
    let held = [POINT, DVec3::new(20.0, 20.0, 0.0)];
    let from = held.map(|point| window.on_canvas(point));
    let to = [from[0] + vec2(-60.0, 90.0), from[1] + vec2(40.0, 90.0)];
    // The first finger lands on a control point, and has begun to drag it when the second comes.
    window.touch(0, TouchPhase::Start, from[0]);
    window.touch(0, TouchPhase::Move, from[0] + vec2(30.0, 0.0));
    assert!(window.app().editor.document.is_modified());
    window.touch(0, TouchPhase::Move, from[0]);
    window.touch(1, TouchPhase::Start, from[1]);
    for phase in [TouchPhase::Move, TouchPhase::End] {
        (0..2).for_each(|finger| window.touch(finger as u64, phase, to[finger]));
    }
    window.settle();
    for (point, finger) in held.into_iter().zip(to) {
        assert!(window.on_canvas(point).distance(finger) < 0.5, "{:?} and {finger:?}", window.on_canvas(point));
    }
    assert!(!window.app().editor.document.is_modified());
}

#[test]
fn one_finger_pans_where_a_mouse_would_draw_a_box() {
    let (mut window, _) = Window::opening("track.json", TRACK);
    let (before, empty, shift) =
        (window.on_canvas(POINT), window.on_canvas(DVec3::new(36.0, 3.0, 0.0)), vec2(-80.0, 30.0));
    window.touch(0, TouchPhase::Start, empty);
    window.touch(0, TouchPhase::Move, empty + shift);
    window.touch(0, TouchPhase::End, empty + shift);
    assert!(window.on_canvas(POINT).distance(before + shift) < 0.5);
}

#[test]
fn a_trackpad_pans_where_a_wheel_would_zoom() {
    let (mut window, _) = Window::opening("track.json", TRACK);
    let (before, delta) = (window.on_canvas(POINT), vec2(25.0, -40.0));
    window.harness.event(Event::PointerMoved(before));
    let (unit, phase, source) = (MouseWheelUnit::Point, TouchPhase::Move, MouseWheelSource::Trackpad);
    window.harness.event(Event::MouseWheel { unit, delta, phase, source, modifiers: Modifiers::NONE });
    window.settle();
    assert!(window.on_canvas(POINT).distance(before + delta) < 0.5);
}

#[test]
fn on_a_phone_the_canvas_has_the_whole_width_and_the_panels_are_a_drawer() {
    let (mut window, _) = Window::opening("track.json", TRACK);
    window.harness.set_size(vec2(390.0, 800.0));
    window.settle();
    let canvas = window.harness.state().0.canvas;
    assert!(canvas.width() > 370.0 && canvas.height() > 550.0 && !window.shows("Fence"), "{canvas:?}");
    window.click("Contents and gallery");
    window.click("Fence");
    assert_eq!(window.app().editor.document.selected_curve().unwrap().name.as_deref(), Some("Fence"));
    window.click("Contents and gallery");
    assert_eq!(window.harness.state().0.canvas, canvas);
}
