//! Making the meshes that a view needs, at once or on other threads.

use std::collections::BTreeMap;
use std::thread::JoinHandle;

use glam::DMat4;
use rayon::prelude::*;

use super::{MeshOwner, Remains, SolidSet, StoredMesh};
use crate::display::{Analysis, GpuError, ViewSettings};
use crate::encode::solid::mesh::{EncodedMesh, MeshRequest};
use crate::encode::solid::screen::PartScreen;
use crate::mesh::MeshError;
use crate::solid::Part;
use crate::spline::{BSpline, Bounds};
use crate::view::check_size;

/// In the background, a mesh is made this many times finer than is needed, so that it lasts while the view moves.
const HEADROOM: f64 = 1.6;

/// Without threads, one call makes one in this many of the meshes that are lacking, so that frames come in between.
const CALLS_WITHOUT_THREADS: usize = 4;

/// A mesh that is to be made.
struct Task {
    owner: MeshOwner,
    part: (Part, Bounds),
    request: MeshRequest,
}

type Made = Result<Vec<(MeshOwner, MeshRequest, EncodedMesh)>, MeshError>;

pub(super) struct Job(JoinHandle<Made>);

fn make(tasks: Vec<Task>) -> Made {
    let make_one = |Task { owner, part, request }| Ok((owner, request, EncodedMesh::new(&part.0, part.1, &request)?));
    tasks.into_par_iter().map(make_one).collect()
}

impl SolidSet {
    /// Meshes whatever does not yet hold the tolerance of `settings`, in pixels, in their view. It blocks meanwhile.
    ///
    /// One set follows one view. For several, make a set for each: they share their parts.
    pub fn refine(&mut self, settings: &ViewSettings) -> Result<(), GpuError> {
        (self.job, self.has_shares_left) = (None, false);
        let tasks = self.tasks(settings, 1.0)?;
        self.accept(make(tasks))?;
        // This drops the instances' own meshes that the new ones have replaced.
        self.tasks(settings, 1.0).map(drop)
    }

    /// Like [`refine`](Self::refine), but on other threads. Call it before each frame: it takes in the meshes that are
    /// ready, and returns whether the tolerance now holds. Until then the earlier meshes are drawn, and they are whole.
    ///
    /// Where there are no threads, as in a browser, each call makes a share of the meshes itself.
    pub fn refine_in_background(&mut self, settings: &ViewSettings) -> Result<bool, GpuError> {
        self.has_shares_left = false;
        if let Some(Job(thread)) = self.job.take_if(|job| job.0.is_finished()) {
            self.accept(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))?;
        }
        if self.job.is_some() {
            return Ok(false);
        }
        let tasks = self.tasks(settings, HEADROOM)?;
        if tasks.is_empty() {
            return Ok(true);
        }
        // A pool of its own leaves the shared one free for the frames that are drawn meanwhile.
        let work = move || match rayon::ThreadPoolBuilder::new().build() {
            Ok(pool) => pool.install(|| make(tasks)),
            Err(_) => make(tasks),
        };
        match std::thread::Builder::new().name("meshing".to_owned()).spawn(work) {
            Ok(thread) => self.job = Some(Job(thread)),
            Err(_) => {
                let mut tasks = self.tasks(settings, HEADROOM)?;
                tasks.truncate(tasks.len().div_ceil(CALLS_WITHOUT_THREADS));
                self.accept(make(tasks))?;
                self.has_shares_left = !self.tasks(settings, HEADROOM)?.is_empty();
                return Ok(!self.has_shares_left);
            }
        }
        Ok(false)
    }

    /// Whether [`refine_in_background`](Self::refine_in_background) has meshes ready to take in, or without
    /// threads more to make, so that it is worth drawing another frame of the same view.
    #[must_use]
    pub fn has_new_meshes(&self) -> bool {
        self.has_shares_left || self.job.as_ref().is_some_and(|job| job.0.is_finished())
    }

    /// The meshes that are lacking. An instance's own mesh is dropped once its part's will do.
    fn tasks(&mut self, settings: &ViewSettings, headroom: f64) -> Result<Vec<Task>, GpuError> {
        check_size(settings.viewport)?;
        settings.flatten.validate()?;
        let (mut requests, mut sharing) = (BTreeMap::<MeshOwner, MeshRequest>::new(), Vec::new());
        let curvature = settings.analysis.and_then(Analysis::curvature);
        for (index, instance) in self.instances.iter().enumerate() {
            let (section, bounds) = match (self.remains(index), self.parts[instance.part].1) {
                (Remains::Cut(plane), bounds) => (Some(plane), bounds),
                (Remains::Whole, bounds) => (None, bounds),
                (Remains::Nothing, _) => {
                    sharing.push(index);
                    continue;
                }
            };
            let clip_from_part = settings.clip_from_model * DMat4::from(instance.model_from_part);
            let screen = PartScreen::new(clip_from_part, settings.viewport, settings.flatten.tolerance);
            match screen
                .and_then(|screen| MeshRequest::new(&screen, bounds, section, curvature))
                .filter(|_| instance.is_visible)
            {
                Some(request) if request.focus.is_some() || section.is_some() => {
                    _ = requests.insert(MeshOwner::Instance(index), request)
                }
                Some(request) => {
                    let shared = requests.entry(MeshOwner::Part(instance.part)).or_insert(request);
                    shared.tolerance = shared.tolerance.min(request.tolerance);
                    sharing.push(index);
                }
                None => {}
            }
        }
        requests.retain(|owner, request| !self.meshes.get(owner).is_some_and(|mesh| mesh.request.serves(request)));
        for index in sharing {
            if !requests.contains_key(&MeshOwner::Part(self.instances[index].part))
                && self.meshes.remove(&MeshOwner::Instance(index)).is_some()
            {
                self.replace_curves(index, |instance| &mut instance.outlines, Vec::new())?;
            }
        }
        let task = |(owner, request): (MeshOwner, MeshRequest)| {
            let request = MeshRequest { tolerance: request.tolerance / headroom, ..request };
            Task { owner, part: self.parts[self.part_of(owner)].clone(), request }
        };
        Ok(requests.into_iter().map(task).collect())
    }

    fn accept(&mut self, made: Made) -> Result<(), GpuError> {
        for (owner, request, mut encoded) in made? {
            if let MeshOwner::Instance(index) = owner {
                let outlines = encoded.outlines.drain(..).filter_map(|points| BSpline::polyline(points, false).ok());
                self.replace_curves(index, |instance| &mut instance.outlines, outlines.collect())?;
            }
            self.meshes.insert(owner, StoredMesh { request, encoded, buffers: Default::default() });
        }
        Ok(())
    }
}
