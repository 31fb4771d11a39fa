//! Work beside the frames, on the one thread that there is.
//!
//! Threads would need shared memory, which a browser gives only to pages whose server sends special headers. So the
//! work takes turns with the frames. That holds up the viewer but not the page, which shows what is being done.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::rc::{Rc, Weak};
use std::time::Duration;

use super::host;
use crate::platform::{Instant, REST_FACTOR};

/// Steps are taken for this long before the frames have their turn.
const TURN: Duration = Duration::from_millis(30);

/// A chore waits until it has not been asked for in this long, so that it does not come between two edits.
const LULL: Duration = Duration::from_millis(300);

type Steps = (String, Box<dyn FnMut() -> bool>);

thread_local! {
    static QUEUE: RefCell<VecDeque<Steps>> = RefCell::default();
    static CHORES: RefCell<Vec<Weak<Schedule>>> = RefCell::default();
}

pub fn spawn(doing: impl Into<String>, work: impl FnOnce() + 'static) {
    let mut work = Some(work);
    spawn_steps(doing, move || {
        work.take().into_iter().for_each(|work| work());
        false
    });
}

pub fn spawn_steps(doing: impl Into<String>, step: impl FnMut() -> bool + 'static) {
    QUEUE.with_borrow_mut(|queue| queue.push_back((doing.into(), Box::new(step))));
}

pub struct Chore(Rc<Schedule>);

struct Schedule {
    doing: &'static str,
    work: Box<dyn Fn()>,
    due: Cell<Option<Instant>>,
    /// When it has rested from its last run.
    rested: Cell<Option<Instant>>,
}

impl Chore {
    pub fn new(doing: &'static str, work: impl Fn() + 'static) -> Self {
        let schedule = Rc::new(Schedule { doing, work: Box::new(work), due: Cell::default(), rested: Cell::default() });
        CHORES.with_borrow_mut(|chores| chores.push(Rc::downgrade(&schedule)));
        Self(schedule)
    }

    pub fn request(&self) {
        self.0.due.set(Some(Instant::now() + LULL).max(self.0.rested.get()));
    }
}

fn chores() -> Vec<Rc<Schedule>> {
    CHORES.with_borrow(|chores| chores.iter().filter_map(Weak::upgrade).collect())
}

/// When [`take_turn`] next has something to do.
pub fn next_turn() -> Option<Instant> {
    let queued = QUEUE.with_borrow(|queue| !queue.is_empty()).then(Instant::now);
    chores().iter().filter_map(|chore| chore.due.get()).chain(queued).min()
}

/// Does the chores that are due, and some of the work that has waited longest.
pub async fn take_turn() {
    // The user may stop long work, and with it the whole viewer, so neither a chore nor its writing waits behind any.
    let has_work = QUEUE.with_borrow(|queue| !queue.is_empty());
    for chore in chores() {
        let started = Instant::now();
        if chore.due.get().is_some_and(|due| has_work || due <= started) {
            chore.due.set(None);
            host::busy(chore.doing);
            (chore.work)();
            chore.rested.set(Some(Instant::now() + started.elapsed() * REST_FACTOR));
        }
    }
    if let Some((doing, mut step)) = QUEUE.with_borrow_mut(VecDeque::pop_front) {
        host::copies_stored().await;
        host::busy(&doing);
        let started = Instant::now();
        while step() {
            if started.elapsed() > TURN {
                return QUEUE.with_borrow_mut(|queue| queue.push_back((doing, step)));
            }
        }
    }
}
