//! Where a path's commands end, and which way it runs there. Markers sit on these, even where a command draws nothing.

use glam::DVec2;

#[derive(Clone, Copy)]
pub(super) struct Vertex {
    pub point: DVec2,
    /// Each is zero where there is no segment, or none with a length.
    incoming: DVec2,
    outgoing: DVec2,
}

impl Vertex {
    /// The unit vector halfway between its two directions.
    pub fn direction(&self) -> DVec2 {
        let [incoming, outgoing] = [self.incoming, self.outgoing].map(DVec2::normalize_or_zero);
        let turned_back = || {
            let mean = (incoming.to_angle() + outgoing.to_angle()) / 2.0;
            if incoming == DVec2::ZERO { DVec2::X } else { DVec2::from_angle(mean) }
        };
        (incoming + outgoing).try_normalize().unwrap_or_else(turned_back)
    }
}

#[derive(Default)]
pub(super) struct Vertices {
    pub all: Vec<Vertex>,
    /// Where the last subpath starts.
    first: usize,
}

impl Vertices {
    pub fn move_to(&mut self, point: DVec2) {
        self.first = self.all.len();
        self.all.push(Vertex { point, incoming: DVec2::ZERO, outgoing: DVec2::ZERO });
    }

    /// Adds a segment by its control points. One without length keeps the direction that the path had.
    pub fn step(&mut self, controls: &[DVec2]) {
        let (Some(last), &[start, .., end]) = (self.all.last_mut(), controls) else { return };
        let away = controls.iter().find(|&&point| point != start).map_or(last.incoming, |&point| point - start);
        let towards = controls.iter().rfind(|&&point| point != end).map_or(last.incoming, |&point| end - point);
        last.outgoing = away;
        self.all.push(Vertex { point: end, incoming: towards, outgoing: DVec2::ZERO });
    }

    /// Adds the line back to the start, where the subpath then has a corner like any other.
    pub fn close(&mut self) {
        let (Some(&start), Some(&end)) = (self.all.get(self.first), self.all.last()) else { return };
        self.step(&[end.point, start.point]);
        let last = self.all.len() - 1;
        self.all[last].outgoing = start.outgoing;
        self.all[self.first].incoming = self.all[last].incoming;
        self.first = last;
    }
}
