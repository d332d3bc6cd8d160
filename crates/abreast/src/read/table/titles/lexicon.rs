//! The titles of columns, in every language that is known. This file holds data only.
//!
//! A title is written in lower case and without accents, with `_` for a space. A line that ends in a comment holds
//! titles in those languages.

use super::fields::Field;

/// How far a title settles what its column is. The surest comes first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::read::table) enum Basis {
    /// The user has said so.
    Stated,
    /// The title leaves no doubt, so a cell below it must be right.
    #[default]
    Firm,
    /// People also give the title to other things. The column is read if its cells bear the title out.
    Loose,
    /// Only the end of the title suggests the meaning. It also yields to any other column with that meaning.
    Weak,
    /// The title means something only in some layouts of the table, beside certain other columns.
    Layout,
}

/// Each field's titles, the best first.
pub(in crate::read::table) type Titles = &'static [(Field, Basis, &'static str)];

use Basis::{Firm, Layout, Loose, Weak};

const NAMES: &str = "name job jobs job_name task tasks task_name test test_name activity activity_name operation step \
                     job_id task_id test_id activity_id id";

pub(super) const JOBS: Titles = &[
    (Field::Name, Firm, NAMES),
    (
        Field::Duration,
        Firm,
        "duration durations processing_time processing_times proc_time run_time execution_time job_duration \
         task_duration estimated_duration estimated_time dur time length estimate elapsed p",
    ),
    (Field::Duration, Loose, "most_likely likely most_likely_time most_likely_duration most_probable cycle_time"),
    (Field::Duration, Loose, "dauer bearbeitungszeit duree duracion durata duracao duur"), // de fr es it pt nl
    (Field::Duration, Loose, "work effort"),
    (Field::Duration, Loose, "stunden minuten tage heures jours horas minutos dias giorni dagen"), // de fr es it nl
    (Field::Duration, Weak, "time duration hours minutes mins days seconds weeks"),
    (Field::Duration, Weak, "zeit dauer temps duree tiempo duracion"), // de fr es
    (
        Field::Locks,
        Firm,
        "locks lock resources resource resource_locks resource_lock exclusive_locks exclusive_lock locks_exclusive \
         exclusive_resources resource_names mutex mutexes",
    ),
    (Field::Locks, Loose, "ressource ressourcennamen noms_ressources recurso nombres_de_los_recursos"), // de fr es
    (Field::Locks, Loose, "nomes_dos_recursos risorse nomi_risorse resourcenamen"),                     // pt it nl
    (
        Field::SharedLocks,
        Firm,
        "shared_locks shared_lock locks_shared lock_shared shared_resources shared_resource resources_shared \
         read_locks read_lock shared",
    ),
    (Field::Uses, Loose, "uses demands"),
    (Field::Alone, Firm, "alone run_alone runs_alone run_serial"),
    (Field::Release, Firm, "release release_time release_date released earliest_start not_before ready_time"),
    (Field::Release, Loose, "earliest_start_date earliest_start_time start_no_earlier_than available_from"),
    (
        Field::Deadline,
        Loose,
        "deadline deadline_date due due_date due_by due_on due_time latest_end finish_by finish_no_later_than \
         must_finish_by complete_by need_by latest_finish",
    ),
    (Field::Deadline, Loose, "stichtag fallig echeance fecha_limite"), // de fr es
    (Field::Deadline, Weak, "deadline deadline_date deadline_time due due_date due_time"),
    (Field::At, Loose, "at fixed_start fixed_start_time fixed_start_date must_start_on"),
    (Field::Constraint, Loose, "constraint_type primary_constraint"),
    (Field::ConstraintDate, Loose, "constraint_date primary_constraint_date"),
    (
        Field::After,
        Firm,
        "after run_after runs_after depends_on depends dependencies dependency deps predecessors predecessor \
         prerequisites",
    ),
    (
        Field::After,
        Loose,
        "preceding preceded_by precedence precedent pred prerequisite prereq follows comes_after start_after \
         starts_after done_after requires needs waits_for wait_for waiting_on dependent_on depends_upon blocked_by \
         is_blocked_by blockers inward_issue_link_blocks inward_link_blocks must_follow previous_task \
         previous_activity previous_step previous_job prior_task prior_activity",
    ),
    (Field::After, Loose, "vorganger abhangigkeit predecesseur antecedent dependance"), // de fr
    (Field::After, Loose, "predecesora predecesor dependencia depende_de predecessora predecessores"), // es pt
    (Field::After, Loose, "predecessori voorgangers voorafgaande_taken"),               // it nl
    (
        Field::Before,
        Loose,
        "successor before precedes followed_by succeeding blocks blocking required_by needed_by dependents \
         outward_issue_link_blocks outward_link_blocks next_task next_activity next_step next_job",
    ),
    (Field::Before, Loose, "nachfolger successeur sucesora"), // de fr es
    (Field::Lag, Loose, "lag lags lag_time"),
    (Field::LinkKind, Loose, "dependency_type link_type relationship_type predecessor_type relationship"),
    (Field::Machines, Firm, "machines machine allowed_machines eligible_machines"),
    (Field::Machines, Loose, "maschine maquina"), // de es
    (Field::Slots, Loose, "slots cores threads processors cpus cpu_cores"),
    (Field::Conflicts, Firm, "conflicts conflict conflicts_with conflict_with incompatible incompatible_with"),
    (Field::Conflicts, Loose, "clashes clash clashes_with not_with conflicting cannot_overlap cannot_overlap_with"),
    (Field::Agreements, Firm, "agreements agreement agrees agrees_with compatible compatible_with"),
    (Field::Command, Firm, "command commands cmd"),
    (
        Field::Id,
        Loose,
        "no nr num number task_no task_number job_no job_number activity_no issue_key key code task_code \
         activity_code ref row row_id row_number line unique_id uid issue_id",
    ),
    (Field::Level, Firm, "outline_level wbs_level"),
    (Field::Level, Firm, "gliederungsebene niveau_hierarchique nivel_de_esquema"), // de fr es
    (Field::Level, Loose, "level indent indent_level"),
    (Field::Wbs, Firm, "outline_number wbs wbs_code wbs_number wbs_no wbs_id outline"),
    (Field::Wbs, Firm, "psp_code psp gliederungsnummer edt code_edt numero_hierarchique"), // de fr
    (Field::Wbs, Firm, "codigo_edt numero_de_esquema eap"),                                // es pt
    (Field::Parent, Loose, "parent parent_id parent_key parent_task epic_link"),
    (Field::Active, Loose, "active"),
    (Field::Summary, Layout, "summary type task_type row_type"),
    (Field::Start, Layout, "start start_date start_time starts begin begin_date planned_start scheduled_start from"),
    (Field::Start, Layout, "anfang beginn startdatum von debut date_de_debut inicio comienzo fecha_de_inicio"), // de fr es
    (Field::End, Layout, "end end_date end_time ends finish finish_date finish_time planned_end planned_finish"),
    (Field::End, Layout, "scheduled_finish to until"),
    (Field::End, Layout, "ende enddatum bis fin date_de_fin fecha_de_fin"), // de fr es
    (Field::Quantity, Layout, "qty quantity pieces pcs units count amount volume batch_size lot_size"),
    (Field::Quantity, Layout, "menge stuckzahl anzahl quantite cantidad"), // de fr es
    (Field::Setup, Layout, "setup setup_time setup_duration changeover changeover_time"),
    (Field::Setup, Layout, "rustzeit rusten temps_de_reglage tiempo_de_preparacion"), // de fr es
    (
        Field::Route,
        Layout,
        "order order_no order_id order_number work_order wo job_no job_number part part_no part_number product item \
         lot batch",
    ),
    (Field::Route, Layout, "auftrag commande ordre pedido orden"), // de fr es
    (
        Field::Sequence,
        Layout,
        "op op_no op_number op_seq operation operation_no operation_number operation_id operation_sequence step \
         step_no step_number seq seq_no sequence",
    ),
    (Field::Sequence, Layout, "arbeitsgang schritt etape paso operacion"), // de fr es
    (Field::FromNode, Layout, "from_node start_node tail_node i_node node_i from_event start_event tail_event tail i"),
    (Field::ToNode, Layout, "to_node end_node head_node j_node node_j to_event end_event head_event head j"),
];

pub(super) const PLANS: Titles = &[
    (Field::Name, Firm, NAMES),
    (Field::Start, Firm, "start start_time starts begin"),
    (Field::End, Firm, "end end_time ends finish finish_time"),
    (Field::Machine, Firm, "machine machines worker"),
    (Field::StartDate, Loose, "start_at starts_at start_date begin_date"),
    (Field::EndDate, Loose, "end_at ends_at end_date finish_date"),
    (Field::MachineName, Loose, "machine_name"),
];

pub(super) const CAPACITIES: Titles = &[
    (Field::Name, Firm, "resource resources resource_name name lock"),
    (
        Field::Capacity,
        Firm,
        "capacity capacities max_units available units_available availability units quantity qty count amount limit \
         max maximum number size total head_count",
    ),
];

/// As Microsoft Project exports them.
pub(super) const ASSIGNMENTS: Titles = &[
    (Field::Name, Firm, "task_id task_name task job activity"),
    (Field::Locks, Firm, "resource_name resource"),
    (Field::Capacity, Firm, "units demand"),
];

/// The endings of plurals. A plural has its singular's meaning, loosely.
pub(super) const PLURALS: [&str; 4] = ["s", "es", "n", "en"];

/// Words that add nothing to the title of a rule, as in "Immediate predecessor IDs".
pub(super) const RULE_FILLERS: &str =
    "immediate immediately direct task tasks activity activities job jobs step steps id ids name names list must be";

/// The same for resources only: "Machines needed" would be a count.
pub(super) const RESOURCE_FILLERS: &str = "required needed assigned used";

/// The same for the duration, as in "Estimated hours" and "No. of working days".
pub(super) const DURATION_FILLERS: &str = "estimated est estimate planned expected original required needed total work \
                                           working business calendar no number of in task job activity test exam \
                                           normal";

/// A time with one of these words in its title is not how long a job takes.
pub(in crate::read::table) const OTHER_TIMES: &str = "start begin end finish due deadline arrival release ready lead \
                                                      wait waiting queue delay age slack float lag late latest early \
                                                      earliest created updated setup set changeover available";

/// Words in the title of a duration that is for one piece, and of one that leaves out the set-up.
pub(in crate::read::table) const PER_PIECE: &str = "cycle per each piece pc pcs unit takt stückzeit";
pub(in crate::read::table) const RUNNING: &str = "run running runtime processing machining cycle bearbeitungszeit";

/// Words in the title of the lowest or the highest of several estimates.
pub(in crate::read::table) const EXTREMES: &str = "minimum maximum max optimistic pessimistic best worst low high";

/// Words that suggest a rule without saying exactly which, and the field that comes nearest.
pub(super) const RULE_HINTS: [(&str, Field); 9] = [
    ("before", Field::After),
    ("successors", Field::Before),
    ("successor", Field::Before),
    ("requires", Field::After),
    ("blocked", Field::After),
    ("exclusive", Field::Alone),
    ("serial", Field::Alone),
    ("earliest", Field::Release),
    ("deadline", Field::Deadline),
];

/// A title with one of these words is about something else, however near to a rule it is spelt.
pub(super) const HARMLESS: &str = "note notes comment comments description remarks owner manager version number no \
                                   source initials group type count cost rate status phonetics";

/// Words that make a column the likeliest to hold the names, the strongest first.
pub(in crate::read::table) const NAME_HINTS: [&str; 3] = [
    "name names task tasks activity activities job test tests exam exams course courses module modules operation \
     operations vorgangsname vorgang vorgänge aufgabe aufgaben prüfung prüfungen nom tâche tâches examen examens \
     tarea tareas actividad actividades tarefa tarefas attività taak taaknaam nombre nome naam",
    "title summary subject primary item",
    "description",
];

/// Words in the titles of columns whose cells may equal names or IDs by chance.
pub(in crate::read::table) const LABELS: &str = "note notes comment comments description remarks summary priority \
                                                 class category type kind grade shift team zone area room phase stage \
                                                 status owner assignee qty quantity count cost price weight week day \
                                                 points size rank risk crew staff people workers students parent epic \
                                                 relates cloners duplicate";

/// Words in the titles of columns that people may expect to keep jobs apart.
pub(in crate::read::table) const HOLDERS: &str = "assignee assignees assigned responsible owner who person operator \
                                                  worker technician staff team equipment tool tools room station \
                                                  workstation centre center workcenter crew invigilator teacher \
                                                  students candidates";

/// How planning tools write units in English, German, French, Spanish, Portuguese, Italian and Dutch.
pub(super) const OTHER_UNITS: [(&str, &str); 4] = [
    ("m", "minuten minuto minutos minuti"),
    ("h", "std stunde stunden heure heures hora horas ora ore uur uren"),
    ("d", "dy dys workday workdays tag tage tagen jour jours día días dia dias giorno giorni dag dagen"),
    ("w", "woche wochen semaine semaines sem sems semana semanas settimana settimane weken"),
];
