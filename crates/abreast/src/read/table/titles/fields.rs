//! What a column can mean, and the unit of its bare numbers.

use crate::Time;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::read::table) enum Field {
    Name,
    /// A key by which other rows name this one.
    Id,
    Duration,
    /// The number of pieces, each of which takes the duration.
    Quantity,
    /// A time that is added to the duration once, whatever the quantity.
    Setup,
    /// The duration of one step of the row, on the lock that the title names.
    Step,
    Start,
    End,
    Locks,
    SharedLocks,
    Uses,
    /// The capacity of a resource, or among the jobs their demands on the resource that the title names.
    Capacity,
    Alone,
    Release,
    Deadline,
    At,
    /// Which of those three the row's `ConstraintDate` is.
    Constraint,
    ConstraintDate,
    After,
    /// The jobs that come after this one.
    Before,
    /// The lag of those of the row's predecessors that state none.
    Lag,
    /// The same for the kind of link.
    LinkKind,
    /// The piece of work, such as an order, whose rows follow one another.
    Route,
    /// The place of a row in its route.
    Sequence,
    /// The events at which an activity of an arrow network begins and ends.
    FromNode,
    ToNode,
    Machines,
    Slots,
    Conflicts,
    Agreements,
    /// One column of a matrix of pairs.
    Matrix,
    /// Its cells have been moved into the column before it.
    Joined,
    Command,
    Level,
    /// A place in an outline, such as 2.1.
    Wbs,
    Parent,
    /// Marks the summary rows.
    Summary,
    Active,
    StartDate,
    EndDate,
    Machine,
    MachineName,
}

/// The meanings that `--column` takes.
pub(in crate::read::table) const MEANINGS: [(&str, Field); 35] = [
    ("name", Field::Name),
    ("id", Field::Id),
    ("duration", Field::Duration),
    ("locks", Field::Locks),
    ("shared_locks", Field::SharedLocks),
    ("uses", Field::Uses),
    ("alone", Field::Alone),
    ("release", Field::Release),
    ("deadline", Field::Deadline),
    ("at", Field::At),
    ("after", Field::After),
    ("successors", Field::Before),
    ("conflicts", Field::Conflicts),
    ("agreements", Field::Agreements),
    ("machines", Field::Machines),
    ("slots", Field::Slots),
    ("command", Field::Command),
    ("quantity", Field::Quantity),
    ("setup", Field::Setup),
    ("step", Field::Step),
    ("start", Field::Start),
    ("end", Field::End),
    ("route", Field::Route),
    ("sequence", Field::Sequence),
    ("from_node", Field::FromNode),
    ("to_node", Field::ToNode),
    ("lag", Field::Lag),
    ("link_type", Field::LinkKind),
    ("constraint_type", Field::Constraint),
    ("constraint_date", Field::ConstraintDate),
    ("level", Field::Level),
    ("wbs", Field::Wbs),
    ("parent", Field::Parent),
    ("summary", Field::Summary),
    ("active", Field::Active),
];

impl Field {
    /// As `--column` spells it.
    pub(in crate::read::table) fn name(self) -> &'static str {
        match self {
            Self::Capacity => "uses",
            Self::Matrix => "(pairs)",
            Self::Joined => "(joined)",
            _ => MEANINGS.iter().find(|meaning| meaning.1 == self).map_or("", |meaning| meaning.0),
        }
    }

    pub(in crate::read::table) fn is_time(self) -> bool {
        self.is_length() || self.is_moment() || matches!(self, Self::Lag | Self::Start | Self::End)
    }

    /// Whether it is a part of the time that a row takes.
    pub(in crate::read::table) fn is_length(self) -> bool {
        matches!(self, Self::Duration | Self::Setup | Self::Step)
    }

    /// Whether it limits when a job may run.
    pub(in crate::read::table) fn is_moment(self) -> bool {
        matches!(self, Self::Release | Self::Deadline | Self::At)
    }

    /// Whether its cells name other rows.
    pub(in crate::read::table) fn is_link(self) -> bool {
        matches!(self, Self::After | Self::Before | Self::Conflicts | Self::Agreements)
    }

    /// Whether a table may have several such columns, which then add up.
    pub(in crate::read::table) fn is_list(self) -> bool {
        self.is_link() || matches!(self, Self::Locks | Self::SharedLocks | Self::Uses | Self::Alone | Self::Machines)
    }

    /// Whether it says which row this is, and nothing about the work.
    pub(in crate::read::table) fn is_label(self) -> bool {
        use Field::*;
        matches!(self, Name | Id | Level | Wbs | Parent | Summary | Route)
    }
}

/// The unit that a title gives to the bare numbers below it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::read::table) enum Unit {
    #[default]
    None,
    Seconds(Time),
    HoursMinutes,
    MinutesSeconds,
}
