//! Instances, plans and solutions as Python objects. Times cross as text, which keeps them exact.

use std::path::PathBuf;

use abreast::internal::{Carried, instance_json, restore, summary};
use abreast::{Machines, Output};
use pyo3::prelude::*;

use crate::errors::raised;

/// Each extra column's title and cells.
type Columns = Vec<(String, Vec<String>)>;

/// The names of the locks that stand for groups, and the number of groups that each job is in.
type GroupLocks = (Vec<String>, Vec<u32>);

/// A job's machines, the name of the first, its two dates, what it waited for, and its slack.
type DetailParts = (Vec<usize>, Option<String>, Option<String>, Option<String>, Option<String>, String);

#[pyclass(frozen, module = "abreast._native", name = "Instance")]
pub(crate) struct NativeInstance(pub abreast::Instance);

#[pymethods]
impl NativeInstance {
    fn __len__(&self) -> usize {
        self.0.len()
    }

    fn machines(&self) -> Option<usize> {
        match self.0.machines() {
            Machines::Unlimited => None,
            Machines::Count(count) => Some(count),
        }
    }

    fn with_machines(&self, machines: &str) -> PyResult<Self> {
        machines.parse().and_then(|machines| self.0.with_machines(machines)).map(Self).map_err(raised)
    }

    fn notes(&self) -> Vec<String> {
        self.0.notes().to_vec()
    }

    fn json(&self) -> String {
        instance_json(&self.0)
    }

    fn save(&self, path: PathBuf) -> PyResult<()> {
        self.0.save(path).map_err(raised)
    }

    fn names(&self) -> Vec<String> {
        self.0.jobs().map(|job| job.name.into_owned()).collect()
    }

    fn time_of(&self, text: &str) -> PyResult<String> {
        self.0.time_of(text).map(|time| time.to_string()).map_err(raised)
    }

    /// What the JSON leaves out: the notes, the table's unit, its extra columns, and the groups.
    fn carried(&self) -> (Vec<String>, Option<String>, Columns, GroupLocks) {
        let Carried { notes, unit, columns, groups } = Carried::of(&self.0);
        (notes, unit.map(|unit| unit.to_string()), columns, groups)
    }

    fn carrying(&self, notes: Vec<String>, unit: Option<&str>, columns: Columns, groups: GroupLocks) -> PyResult<Self> {
        let unit = unit.map(str::parse).transpose().map_err(raised)?;
        Ok(Self(Carried { notes, unit, columns, groups }.put_on(&self.0)))
    }
}

#[pyclass(frozen, module = "abreast._native", name = "Plan")]
pub(crate) struct NativePlan(pub abreast::Plan);

#[pymethods]
impl NativePlan {
    #[staticmethod]
    fn read(path: PathBuf) -> PyResult<Self> {
        abreast::Plan::read(path).map(Self).map_err(raised)
    }

    #[staticmethod]
    fn parse(name: &str, content: &[u8]) -> PyResult<Self> {
        abreast::Plan::read_from(name, content).map(Self).map_err(raised)
    }
}

#[pyclass(frozen, module = "abreast._native", name = "Solution")]
pub(crate) struct NativeSolution(pub abreast::Solution);

#[pymethods]
impl NativeSolution {
    #[staticmethod]
    fn restore(
        instance: &NativeInstance,
        plan: &NativePlan,
        method: &str,
        stop: &str,
        notes: Vec<String>,
        elapsed: f64,
    ) -> PyResult<Self> {
        let elapsed = std::time::Duration::try_from_secs_f64(elapsed).unwrap_or_default();
        restore(&instance.0, &plan.0, method, stop, notes, elapsed).map(Self).map_err(raised)
    }

    /// The makespan, the lower bound, the status and the reason for stopping.
    fn standing(&self) -> (String, String, String, String) {
        let solution = &self.0;
        (
            solution.makespan().to_string(),
            solution.lower_bound().to_string(),
            solution.status().to_string(),
            solution.stop().to_string(),
        )
    }

    fn gap(&self) -> f64 {
        self.0.gap()
    }

    fn reason(&self) -> String {
        self.0.reason()
    }

    fn notes(&self) -> Vec<String> {
        self.0.notes().to_vec()
    }

    fn rows(&self) -> Vec<(String, usize, String, String)> {
        self.0
            .schedule()
            .map(|row| (row.job.into_owned(), row.machine, row.start.to_string(), row.end.to_string()))
            .collect()
    }

    fn details(&self, py: Python<'_>) -> Vec<DetailParts> {
        let parts = |(row, detail): (abreast::Assignment<'_>, abreast::Detail)| {
            let (name, wait) =
                (row.machine_name.as_deref().map(String::from), detail.waited_for.map(|wait| wait.to_string()));
            (row.machines().collect(), name, detail.start_at, detail.end_at, wait, detail.slack.to_string())
        };
        self.0.schedule().zip(py.detach(|| self.0.details())).map(parts).collect()
    }

    fn elapsed(&self) -> f64 {
        self.0.elapsed().as_secs_f64()
    }

    fn proof_error(&self) -> Option<String> {
        self.0.proof_error().map(ToString::to_string)
    }

    fn plan(&self) -> NativePlan {
        NativePlan((&self.0).into())
    }

    fn summary(&self, width: usize) -> String {
        summary(&self.0, width)
    }

    /// What a file of this name would hold.
    fn text(&self, name: &str) -> PyResult<String> {
        let mut bytes = Vec::new();
        self.0.write(Output::for_path(name).map_err(raised)?, &mut bytes)?;
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }

    /// Returns what the format cannot carry over from `instance`.
    fn save(&self, py: Python<'_>, instance: &NativeInstance, path: PathBuf) -> PyResult<Vec<String>> {
        py.detach(|| self.0.save(&path).and_then(|()| Output::for_path(&path)?.caveats(&instance.0))).map_err(raised)
    }
}
