//! The files of project planners, which are not read. Each is named, with the way to get a table out of it.

use memchr::memmem;

use crate::Error;

/// How much of a text is looked at.
const SAMPLE: usize = 1 << 14;

#[derive(Clone, Copy)]
enum Planner {
    Microsoft,
    Primavera,
    GanttProject,
    ProjectLibre,
}

impl Planner {
    fn refusal(self, file: &str) -> Error {
        let (name, way_out) = match self {
            Self::Microsoft => ("Microsoft Project", "choose File > Save As, and the type Excel Workbook or CSV"),
            Self::Primavera => ("Primavera", "choose File > Export > Spreadsheet, and export the activities"),
            Self::GanttProject => ("GanttProject", "choose Project > Export, and then comma-separated values"),
            Self::ProjectLibre => {
                ("ProjectLibre", "copy the rows of the task table, and paste them into a spreadsheet")
            }
        };
        Error::input(format!(
            "{file}: this is a {name} file, which Abreast does not read. To get a table from it, open it in {name}, \
             {way_out}. Keep the columns for the ID, the name, the duration, the predecessors and the resources."
        ))
    }
}

pub(super) fn refuse_extension(file: &str, extension: &str) -> Result<(), Error> {
    let planner = match extension {
        "mpp" | "mpt" | "mpx" | "mspdi" => Planner::Microsoft,
        "xer" | "pmxml" => Planner::Primavera,
        "gan" => Planner::GanttProject,
        "pod" => Planner::ProjectLibre,
        _ => return Ok(()),
    };
    Err(planner.refusal(file))
}

pub(super) fn refuse_content(file: &str, bytes: &[u8]) -> Result<(), Error> {
    by_content(bytes).map_or(Ok(()), |planner| Err(planner.refusal(file)))
}

fn by_content(bytes: &[u8]) -> Option<Planner> {
    let holds = |mark: &str| memmem::find(bytes, mark.as_bytes()).is_some();
    // A compound file, as old workbooks are too, and Java's serialisation.
    if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return holds("MSProject.").then_some(Planner::Microsoft);
    } else if bytes.starts_with(b"\xac\xed\x00\x05") {
        return (holds("projectlibre") || holds("projity")).then_some(Planner::ProjectLibre);
    }
    // The marks are ASCII, so this serves for any encoding.
    let head: String =
        bytes.iter().take(SAMPLE).filter(|byte| (1..128).contains(*byte)).map(|&it| it as char).collect();
    let head = head.trim_start();
    let first_line = head.lines().next()?;
    let is_mpx = first_line.strip_prefix("MPX").is_some_and(|rest| {
        rest.starts_with([',', ';']) && ["ANSI", "850", "437", "MAC"].iter().any(|page| rest.trim_end().ends_with(page))
    });
    let tags = || head.split('<').skip(1).filter(|tag| !tag.starts_with(['?', '!']));
    let root = tags().next().filter(|_| head.starts_with('<')).unwrap_or("");
    let element = root.split([' ', '\t', '\r', '\n', '>', '/']).next().and_then(|name| name.rsplit(':').next());
    let has_task_with_duration = || tags().any(|tag| tag.starts_with("task ") && tag.contains(" duration="));
    match element? {
        "Project" if root.contains("schemas.microsoft.com/project") || head.contains("<Tasks>") => {
            Some(Planner::Microsoft)
        }
        "APIBusinessObjects" | "BusinessObjects" => Some(Planner::Primavera),
        "project" if root.contains("gantt-divider") || head.contains("gantt-chart") || has_task_with_duration() => {
            Some(Planner::GanttProject)
        }
        _ if first_line.starts_with("ERMHDR\t") => Some(Planner::Primavera),
        _ => is_mpx.then_some(Planner::Microsoft),
    }
}
