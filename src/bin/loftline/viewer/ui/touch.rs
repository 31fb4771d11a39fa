//! Two fingers on the canvas, which pan and zoom. One finger is the pointer, and arrives as that too.

use std::collections::BTreeMap;

use egui::{Event, Pos2, TouchId, TouchPhase, Vec2};

#[derive(Default)]
pub struct Fingers {
    down: BTreeMap<TouchId, Pos2>,
    /// Whether there has been a second since the first came down.
    is_pinching: bool,
}

/// What was between the fingers is moved by `shift`, to `center`, and is then magnified about that.
#[derive(Debug, PartialEq)]
pub struct Pinch {
    pub shift: Vec2,
    pub center: Pos2,
    pub factor: f32,
}

impl Fingers {
    /// Follows one event. Only fingers that come down where `reaches` says count.
    pub fn follow(&mut self, event: &Event, reaches: impl Fn(Pos2) -> bool) -> Option<Pinch> {
        let &Event::Touch { id, phase, pos, .. } = event else { return None };
        let before = self.pair();
        match phase {
            TouchPhase::Start if reaches(pos) => {
                self.is_pinching = !self.down.is_empty();
                self.down.insert(id, pos);
            }
            TouchPhase::Start => {}
            TouchPhase::Move => *self.down.get_mut(&id)? = pos,
            TouchPhase::End | TouchPhase::Cancel => _ = self.down.remove(&id),
        }
        self.is_pinching &= !self.down.is_empty();
        let ((from, was), (center, is)) = before.zip(self.pair()).filter(|_| phase == TouchPhase::Move)?;
        Some(Pinch { shift: center - from, center, factor: is / was })
    }

    pub fn is_pinching(&self) -> bool {
        self.is_pinching
    }

    /// The middle of the first two, and their distance.
    fn pair(&self) -> Option<(Pos2, f32)> {
        let mut places = self.down.values();
        places.next().zip(places.next()).map(|(&a, &b)| (a.lerp(b, 0.5), a.distance(b).max(1.0)))
    }
}
