//! The compute passes of one batch, in order, and the variants of them that its curves call for.
//!
//! ```text
//!               pass            a thread for      reads                   writes
//! plan      1   cull            32 records        spans, marks, balls     masks, kept
//!           2   sum                               kept
//!           3   list_visits     32 records        masks, kept             visits, their total
//!           4   classify        each visit        records, marks          visits, loads, phases
//!           5   sum                               loads
//!           6   list_items      each visit        visits, loads           items, their total
//!               sum                               phases
//!               place_dashes    each visit        the same, records       dashes
//!               place_refined   the host's item   tables                  items, dashes
//! flatten   7   count           each item         items, records          scratch, counts
//!           8   sum                               counts
//!           9   emit            each item         the same, scratch       vertices, details
//!          10   write_draws     the batch         counts                  draws, the total of chunks of vertices
//! ```
//!
//! A pass with a thread for each visit or item is dispatched indirectly, by the total that the pass before has written.

use crate::encode::curve::Forms;
use crate::gpu::device::passes::Kernel;
use crate::gpu::device::shader::{Shader, flag, shader};
use crate::tessellate::Method;

/// The buffers' binding numbers, which are the same in every pass.
pub(super) mod binding {
    pub const PARAMS: u32 = 0;
    pub const ITEMS: u32 = 1;
    pub const RECORDS: u32 = 2;
    pub const SCRATCH: u32 = 3;
    pub const COUNTS: u32 = 4;
    pub const VERTICES: u32 = 5;
    pub const DETAILS: u32 = 6;
    pub const DASHES: u32 = 7;
    pub const TALLY: u32 = 8;
    pub const ITEM_TOTAL: u32 = 9;
    pub const TABLES: u32 = 10;
    pub const MASKS: u32 = 11;
    pub const KEPT: u32 = 12;
    pub const VISITS: u32 = 13;
    pub const VISIT_TOTAL: u32 = 14;
    pub const LOADS: u32 = 15;
    pub const EXTRAS: u32 = 16;
    pub const VISIT_TOTAL_OUT: u32 = 17;
    pub const ITEM_TOTAL_OUT: u32 = 18;
    pub const DRAWS: u32 = 19;
    pub const CHUNK_TOTAL: u32 = 20;
    pub const GEOMETRY: u32 = 21;
    pub const PHASES: u32 = 22;
    pub const COUNT: usize = 23;
}
use binding::*;

const PLAN: Shader = shader!("plan": "curve/layout", "curve/record", "curve/bernstein",
    "curve/plan/tables", "curve/plan/cull", "curve/plan/ruler", "curve/plan/classify", "curve/plan/items");
const POWER: Shader = shader!("power form": "curve/layout", "curve/record", "curve/item",
    "curve/power", "curve/chord", "curve/subdivide", "curve/count", "curve/emit", "curve/geometry");
const BERNSTEIN: Shader = shader!("Bernstein form": "curve/layout", "curve/record", "curve/item",
    "curve/bernstein", "curve/chord", "curve/subdivide", "curve/count", "curve/emit", "curve/geometry");
const TOTALS: Shader = shader!("totals": "curve/layout", "curve/record", "curve/item", "curve/totals");
const EXPORT: Shader = shader!("export": "curve/layout", "curve/record", "curve/item", "curve/gather");

const fn kernel(shader: &'static Shader, entry: &'static str, bindings: &'static [u32]) -> Kernel {
    Kernel { shader, entry, bindings }
}

const CULL: Kernel = kernel(&PLAN, "cull", &[PARAMS, RECORDS, TABLES, MASKS, KEPT]);
const LIST_VISITS: Kernel = kernel(&PLAN, "list_visits", &[PARAMS, TABLES, MASKS, KEPT, VISITS, VISIT_TOTAL_OUT]);
const CLASSIFY: Kernel =
    kernel(&PLAN, "classify", &[PARAMS, RECORDS, TABLES, VISITS, VISIT_TOTAL, LOADS, EXTRAS, TALLY, PHASES]);
const LIST_ITEMS: Kernel =
    kernel(&PLAN, "list_items", &[PARAMS, ITEMS, RECORDS, TABLES, VISITS, VISIT_TOTAL, LOADS, ITEM_TOTAL_OUT, TALLY]);
const PLACE_DASHES: Kernel =
    kernel(&PLAN, "place_dashes", &[PARAMS, RECORDS, DASHES, TABLES, VISITS, VISIT_TOTAL, LOADS, EXTRAS, PHASES]);
const PLACE_REFINED: Kernel =
    kernel(&PLAN, "place_refined", &[PARAMS, ITEMS, DASHES, TABLES, VISITS, VISIT_TOTAL, LOADS]);
const COUNT_POWER: Kernel = kernel(&POWER, "count", &[PARAMS, ITEMS, RECORDS, SCRATCH, COUNTS, ITEM_TOTAL, TABLES]);
const COUNT_BERNSTEIN: Kernel = Kernel { shader: &BERNSTEIN, ..COUNT_POWER };
const EMIT_POWER: Kernel =
    kernel(&POWER, "emit", &[PARAMS, ITEMS, RECORDS, SCRATCH, COUNTS, VERTICES, DETAILS, DASHES, ITEM_TOTAL, TABLES]);
const EMIT_BERNSTEIN: Kernel = Kernel { shader: &BERNSTEIN, ..EMIT_POWER };
const GEOMETRY_POWER: Kernel =
    kernel(&POWER, "emit_geometry", &[PARAMS, ITEMS, RECORDS, SCRATCH, COUNTS, ITEM_TOTAL, TABLES, GEOMETRY]);
const GEOMETRY_BERNSTEIN: Kernel = Kernel { shader: &BERNSTEIN, ..GEOMETRY_POWER };
const WRITE_DRAWS: Kernel = kernel(&TOTALS, "write_draws", &[PARAMS, COUNTS, ITEM_TOTAL, DRAWS, CHUNK_TOTAL]);
const ADD_TO_TALLY: Kernel = kernel(&TOTALS, "add_to_tally", &[ITEMS, COUNTS, TALLY, ITEM_TOTAL]);
pub(super) const GATHER: Kernel = kernel(&EXPORT, "gather", &[ITEMS, SCRATCH, COUNTS, VERTICES, ITEM_TOTAL]);

/// Everything that decides which passes a batch runs, and in which variants.
#[derive(Clone, Copy)]
pub(super) struct Features {
    pub retained: Forms,
    pub refined: Forms,
    pub method: Method,
    pub is_planar: bool,
    pub has_instances: bool,
    pub has_details: bool,
    pub has_geometry: bool,
    pub is_unsurveyed: bool,
    pub has_dashes: bool,
    pub runs_up: bool,
    pub counts_lines: bool,
}

/// What a pass has a thread for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Over {
    CulledRecords,
    Visits,
    Items,
    /// The host's items, with the retained records bound or with its own.
    ItemsToPlace,
    RefinedItems,
    TalliedItems,
    Batch,
}

pub(super) enum Step {
    Run(&'static Kernel, Vec<(&'static str, f64)>, Over),
    SumKept,
    SumLoads,
    SumPhases,
    SumCounts,
}

impl Features {
    pub fn steps(&self) -> Vec<Step> {
        let instanced = flag("INSTANCED", self.has_instances);
        let mut steps = vec![
            Step::Run(&CULL, vec![instanced], Over::CulledRecords),
            Step::SumKept,
            Step::Run(&LIST_VISITS, vec![], Over::CulledRecords),
            Step::Run(
                &CLASSIFY,
                vec![instanced, flag("RUNS_UP", self.runs_up), flag("UNSURVEYED", self.is_unsurveyed)],
                Over::Visits,
            ),
            Step::SumLoads,
            Step::Run(&LIST_ITEMS, vec![instanced], Over::Visits),
        ];
        steps.extend(self.runs_up.then_some(Step::SumPhases));
        let has_dashes = self.has_dashes && self.has_details;
        steps.extend(has_dashes.then(|| Step::Run(&PLACE_DASHES, vec![instanced], Over::Visits)));
        let has_refined = self.refined.has_power || self.refined.has_bernstein;
        steps.extend(has_refined.then(|| Step::Run(&PLACE_REFINED, vec![], Over::ItemsToPlace)));

        // Refined records are already in the view's own space, so they need no instance.
        let kinds =
            [(self.retained, instanced, Over::Items), (self.refined, flag("INSTANCED", false), Over::RefinedItems)];
        for (forms, instanced, over) in kinds {
            let counts = count_kernels(forms, self.method, self.is_planar, instanced);
            steps.extend(counts.map(|(kernel, constants)| Step::Run(kernel, constants, over)));
        }
        steps.push(Step::SumCounts);
        for (forms, instanced, over) in kinds {
            let outputs = [instanced, flag("DETAILS", self.has_details), flag("DASHES", has_dashes)];
            let emits = in_each_form(forms, [&EMIT_POWER, &EMIT_BERNSTEIN]);
            steps.extend(emits.map(|(kernel, rational)| Step::Run(kernel, [&outputs[..], &[rational]].concat(), over)));
            let geometry = in_each_form(forms, [&GEOMETRY_POWER, &GEOMETRY_BERNSTEIN]).filter(|_| self.has_geometry);
            steps.extend(geometry.map(|(kernel, rational)| Step::Run(kernel, vec![instanced, rational], over)));
        }
        steps.push(Step::Run(&WRITE_DRAWS, vec![], Over::Batch));
        steps.extend(self.counts_lines.then(|| Step::Run(&ADD_TO_TALLY, vec![], Over::TalliedItems)));
        steps
    }

    /// Batches that between them take every variant that a renderer can call for with `method`.
    pub fn all(method: Method) -> impl Iterator<Item = Self> {
        (0..1 << 7).map(move |bits: u32| {
            let [is_rational, is_planar, has_instances, has_details, has_dashes, runs_up, is_unsurveyed] =
                std::array::from_fn(|bit| bits >> bit & 1 == 1);
            let forms = Forms { has_power: true, has_rational_power: is_rational, has_bernstein: true };
            let (retained, refined, counts_lines, has_geometry) = (forms, forms, true, false);
            let has_instances = has_instances && !is_unsurveyed;
            Self {
                retained,
                refined,
                method,
                is_planar,
                has_instances,
                has_details,
                has_geometry,
                is_unsurveyed,
                has_dashes,
                runs_up,
                counts_lines,
            }
        })
    }
}

/// The variants of the count pass that `forms` call for.
pub(super) fn count_kernels(
    forms: Forms,
    method: Method,
    is_planar: bool,
    instanced: (&'static str, f64),
) -> impl Iterator<Item = (&'static Kernel, Vec<(&'static str, f64)>)> {
    let method = match method {
        Method::Adaptive => 0.0,
        Method::Midpoint => 1.0,
        Method::Uniform { .. } => 2.0,
    };
    in_each_form(forms, [&COUNT_POWER, &COUNT_BERNSTEIN]).map(move |(kernel, rational)| {
        (kernel, vec![rational, instanced, flag("PLANAR", is_planar), ("METHOD", method)])
    })
}

fn in_each_form(
    forms: Forms,
    [power, bernstein]: [&'static Kernel; 2],
) -> impl Iterator<Item = (&'static Kernel, (&'static str, f64))> {
    let power = forms.has_power.then(|| (power, flag("RATIONAL", forms.has_rational_power)));
    power.into_iter().chain(forms.has_bernstein.then(|| (bernstein, flag("RATIONAL", true))))
}
