//! Project sheets: each means the same as a plain table, and says what it left out or assumed.

mod common;

use abreast::Reader;
use common::{assert_mentions, dated, meaning, read_with, refused, same, same_with};

const CHAIN: &str = "name,duration,after\nsand,3,\npaint,4,sand\nwire,2,sand;paint";

#[test]
fn predecessors_go_by_name_by_key_or_by_row() {
    for (table, notes) in [
        ("ID,Name,Duration,Predecessors\n10,sand,3,\n20,paint,4,10\n30,wire,2,\"10,20\"", &[][..]),
        ("ID,Name,Duration,Predecessors\n1,sand,3,0\n2,paint,4,1.0\n3,wire,2,1 2", &[]),
        ("Task #,Task,Duration,Preceded by\nA,sand,3,-\nB,paint,4,a\nC,wire,2,A & B", &[]),
        ("No.,Activity,Duration,Immediate predecessor(s)\n1,sand,3,\n2,paint,4,1FS\n3,wire,2,1FS+0;paint", &[]),
        ("WBS,Task,Duration,Depends on\n1.1,sand,3,\n1.2,paint,4,1.1\n2.1,wire,2,1.1; 1.2", &[]),
        ("Tag,Task,Duration,After\nx,sand,3,\ny,paint,4,x\nz,wire,2,x|y", &["\"Tag\""]),
        ("Task,Duration,Predecessors\nsand,3,\n,,\npaint,4,1\nwire,2,\"1, 3\"", &["numbers of rows"]),
        ("Task,Duration,Successors\nsand,3,\"paint, wire\"\npaint,4,wire\nwire,2,", &[]),
        ("Chore,Duration,Waits for\nsand,3,\npaint,4,sand\nwire,2,sand and paint", &[]),
        ("#,Task,Duration,Must follow\n1,sand,3,--\n2,paint,4,#1\n3,wire,2,Task 1/Task 2", &[]),
        ("Task,Duration,Blocked by\nsand,3,\npaint,4,sand (https://example.com/a)\nwire,2,sand;paint", &[]),
    ] {
        same(table, CHAIN, notes);
    }
    refused("ID,Name,Duration,Predecessors\n10,sand,3,\n20,paint,4,1", &["row 3", "\"1\", which is not a job"]);
}

#[test]
fn links_have_kinds_and_lags() {
    let json = |after: &str| {
        let jobs =
            format!(r#"{{"name": "a", "duration": "4h"}}, {{"name": "b", "duration": "1h", "after": [{after}]}}"#);
        meaning("jobs.json", format!(r#"{{"jobs": [{jobs}]}}"#))
    };
    for (cell, after) in [
        ("1FS+3h", r#"{"job": "a", "lag": "3h"}"#),
        ("1FS +1,5 hrs", r#"{"job": "a", "lag": "90m"}"#),
        ("1FS+3", r#"{"job": "a", "lag": "3h"}"#),
        ("a (FS+50%)", r#"{"job": "a", "lag": "2h"}"#),
        ("1+2h", r#"{"job": "a", "lag": "2h"}"#),
        ("1: FS 3", r#"{"job": "a", "lag": "3h"}"#),
        ("1FD+2 heures", r#"{"job": "a", "lag": "2h"}"#),
        ("1CC", r#"{"job": "a", "from": "start"}"#),
        ("1ss", r#"{"job": "a", "from": "start"}"#),
        ("1FF-1d", r#"{"job": "a", "lag": -86400, "to": "end"}"#),
        ("1SF", r#"{"job": "a", "from": "start", "to": "end"}"#),
    ] {
        assert_eq!(meaning("jobs.csv", format!("ID;Name;Hours;After\n1;a;4;\n2;b;1;{cell}")), json(after), "{cell}");
    }
    let columns = "Name,Hours,After,Dependency type,Lag (min)\na,4,,,\nb,1,a,Start to start,30";
    assert_eq!(meaning("jobs.csv", columns), json(r#"{"job": "a", "from": "start", "lag": "30m"}"#));
    refused("ID,Duration,After\n1,3,\n2,4,1FS+2 days", &["row 3", "+2 days", "--column Duration=duration:d"]);
    refused("Name,Duration,After\nPart,3,\nb,4,Part II", &["\"Part II\", which is not a job"]);
    refused("ID,Duration,After\n1,3h,\n2,4h,1FS+2", &["row 3", "no unit"]);
}

#[test]
fn microsoft_project() {
    let table = "ID,Active,Task Mode,Name,Duration,Start,Predecessors,Outline Level,Resource Names,Deadline\n\
                 0,Yes,Auto,House,4 days,Mon 3/2/26,,0,,NA\n\
                 1,Yes,Auto,Kitchen,2 days,Mon 3/2/26,,1,,NA\n\
                 2,Yes,Auto,Sand,1 day?,Mon 3/2/26,,2,Fitter[50%],NA\n\
                 3,Yes,Auto,Paint,8 hrs,Tue 3/3/26,2,2,\"Fitter,Van\",NA\n\
                 4,No,Auto,Tile,1 day,Tue 3/3/26,,2,,NA\n\
                 5,Yes,Auto,Hall,2 days,Wed 3/4/26,1,1,,Fri 3/13/26\n\
                 6,Yes,Auto,Sand,0.4 wks,Wed 3/4/26,4,2,,NA\n";
    let plain = "name,duration,after,locks,deadline\nSand (2),8h,,Fitter[0.5],\nPaint,8h,Sand (2),Fitter;Van,\n\
                 Sand (6),16h,Sand (2);Paint,,2026-03-13";
    same_with(&dated(), table, plain, &["\"House\"", "\"Kitchen\"", "\"Tile\"", "\"Task Mode\" and \"Start\""]);
    let undated = read_with(&Reader::new(), table).notes().join("\n");
    assert_mentions(&undated, &["24 hours", "ignored the column \"Deadline\"", "--start"]);
}

#[test]
fn constraints_become_releases_deadlines_and_fixed_starts() {
    let table = "Name,Duration,Constraint Type,Constraint Date\n\
                 a,1 day,As Soon As Possible,NA\nb,1 day,Start No Earlier Than,Wed 3/4/26\n\
                 c,1 day,Finish No Later Than,Thu 3/5/26\nd,1 day,Must Start On,Fri 3/6/26 9:00 AM\n\
                 e,1 day,Must Finish On,Fri 3/6/26";
    let plain = "name,duration,release,due,at\na,8h\nb,8h,16h\nc,8h,,32h\nd,8h,,,33h\ne,8h";
    same_with(&dated(), table, plain, &["ignored constraints", "\"e\" (row 6)"]);
    assert_mentions(&read_with(&Reader::new(), table).notes().concat(), &["\"Constraint Date\"", "--start"]);
}

#[test]
fn other_languages() {
    let plain = "name,duration,after,locks,due\na,16h,,x,\nb,4h,a FS+8h,x,2026-03-10";
    for table in [
        "Nr.;Vorgangsname;Dauer;Vorgänger;Ressourcennamen;Stichtag\n1;a;2 Tage;;x\n2;b;4 Std.;1EA+1 Tag;x;Di 10.03.26",
        "N°;Nom de la tâche;Durée (jours);Prédécesseurs;Ressources;Échéance\n1;a;2;;x\n2;b;0,5;1FD+1;x;10 mars 2026",
        "Nº;Nombre;Duración;Predecesoras;Recursos;Fecha límite\n1;a;2 días;;x\n2;b;4 horas;1FC+1 día;x;mar 10/03/26",
    ] {
        same_with(&dated(), table, plain, &[]);
    }
}

#[test]
fn the_operations_of_a_routing_sheet_follow_one_another() {
    let plain = "name,duration,after\nA (20),1,A (10)\nB,2,\nA (10),3,";
    same("Order,Op,Duration\nA,20,1\nB,10,2\nA,10,3", plain, &["follow one another"]);
    let plain = "name,duration,after\nA (weld),1,\nA (cut),3,";
    same("Job,Operation,Duration,After\nA,weld,1,\nA,cut,3,", plain, &["\"Operation\""]);
    same("Job,Operation,Duration\nA,weld,1\nA,cut,3", &format!("{plain}A (weld)"), &["order of their rows"]);
}

#[test]
fn gantt_project() {
    let table = "ID,Name,Begin date,Duration,Predecessors,Outline number,Resources\n\
                 7,Build,3/2/26,5,,1,\n0,  sand,3/2/26,3,,1.1,Ann\n1,  paint,3/5/26,2,0-FS=P1D,1.2,Ann;Bo\n\
                 2,wire,3/9/26,1,7;0-SS,2,\n\n\nID,Name,e-mail,Phone,Default role\n0,Ann,,,Default:0\n";
    let plain = "name,days,after,locks\nsand,3,,Ann\npaint,2,sand FS+1,Ann;Bo\nwire,1,sand;paint;sand SS,";
    same_with(&dated(), table, plain, &["another table"]);
    same(table, &plain.replace("days", "duration"), &["\"Build\""]);
}

#[test]
fn jira() {
    let table = "Summary,Issue key,Issue id,Assignee,Original Estimate,Σ Original Estimate,Due Date,Parent,\
                 Inward issue link (Blocks),Outward issue link (Blocks),Outward issue link (Relates)\n\
                 Shop,S-1,101,,,,,,,,\n\
                 sand,S-2,102,ann,3600,3600,03/Mar/26 12:00 AM,101,,S-3,S-4\n\
                 paint,S-3,103,ann,7200,7200,,101,S-2,,\n\
                 wire,S-4,104,bo,60,60,,,S-1,,\n";
    let plain = "name,duration,after,due\nsand,1h,,2026-03-03\npaint,2h,sand,\nwire,1m,sand;paint,";
    same_with(&dated(), table, plain, &["\"Summary\"", "--column Assignee=locks", "midnight", "(Relates)"]);
}

#[test]
fn outlines_are_read_where_the_durations_bear_them_out() {
    let plain = "name,duration,after\na,3,\nb,4,\nc,1,a;b";
    for table in [
        "Task,Duration,After\nRoom,4,\n   a,3,\n   b,4,\nc,1,Room",
        "ID,Task,Duration,After\n1,Room,,\n1.1,a,3,\n1.2,b,4,\n2,c,1,1",
        "Task,Duration,After,Parent\na,3,,Room\nb,4,,Room\nRoom,7,,\nc,1,Room,",
        "Task,Duration,After\nPhase 1,,\na,3,\nb,4,\nPhase 2,,\nc,1,Phase 1",
        "Task,Duration,After\nStage A,7,\na,3,\nb,4,\nStage B,,\nc,1,Stage A",
        "Task,Duration,After,Summary\nRoom,4,,Yes\na,3,,No\nb,4,,No\nHall,1,Room,Yes\nc,1,,No",
        "Task,Duration,After\nRoom,7,\n a,3,\n b,4,\nc,1,Room",
        "Task,Subtask,Duration,After\nRoom,,7,\n,a,3,\n,b,4,\nc,,1,Room",
        "Task,Duration,After\nKITCHEN,7,\na,3,\nb,4,\nGARDEN,,\nc,1,kitchen",
        "Task,Duration,After,Type\nRoom,4,,Summary\na,3,,Task\nb,4,,Task\nHall,1,Room,Summary\nc,1,,Task",
        "Area,Task,Duration,After\nRoom,,4,\n,a,3,\n,b,4,\nHall,,,\n,c,1,a;b",
    ] {
        same(table, plain, &["summary rows"]);
    }
    same("Task,Duration\n1 Room,4\n1.1 a,3\n1.2 b,1", "name,duration\n1.1 a,3\n1.2 b,1", &["\"1 Room\""]);
    same("Task,Duration\nRoom,4\n• a,3\n• b,1", "name,duration\n• a,3\n• b,1", &["\"Room\""]);
    same("Task,Duration\nSETUP,3\na,1\nb,2", "name,duration\nSETUP,3\na,1\nb,2", &[]);
    let flat = "Task,Duration,Start,Finish\nRoom,3,Mon,Wed\na,1,Mon,Mon\nb,2,Tue,Wed";
    same(flat, "name,duration\nRoom,3\na,1\nb,2", &["\"Outline Level\": \"Room\""]);
    same("Task,Duration,Level\na,1,1\nb,4,2", "name,duration\na,1\nb,4", &["\"Level\""]);
    same("Task,Duration\na,1\n   b,4", "name,duration\na,1\nb,4", &["indentation"]);
    let by_start = "ID,Task,Duration,After,Outline Level\n1,Room,4,,1\n2,a,3,,2\n3,b,4,,2\n4,c,1,1SS,1";
    refused(by_start, &["row 5", "start of the summary row \"Room\""]);
}

#[test]
fn totals_are_no_jobs_wherever_they_stand() {
    let plain = "name,duration\na,1\nb,2\nc,4";
    for (table, note) in [
        ("Task,Duration\nTotal,7\na,1\nb,2\nc,4", "Total"),
        ("Task,Duration\na,1\nb,2\nKitchen total,3\nc,4\nHall total,4\nTOTAL:,7", "Hall total"),
        ("Task,Duration\na,1\nb,2\nc,4\nTotal,", "Total"),
        ("Task,Duration,Outline Level\nRoom,2,1\na,1,2\nb,2,2\nc,4,1\nTotal,6,", "Total"),
        ("Task,Duration\na,1\nb,2\nc,4\n,7", "row 5"),
        ("Room,Task,Duration\nx,a,1\nx,b,2\nx Total,,3\ny,c,4", "x Total"),
        ("Task,Duration\na,1\nb,2\nc,4\nProject duration,7", "Project duration"),
        ("Task,Duration\na,1\nb,2\nc,4\nMax,4\nErgebnis,7\nAverage,2.3", "Average"),
        ("ID,Task,Duration\n1,a,1\n2,b,2\n3,c,4\nTotal,3 tasks,7", "3 tasks"),
        ("Task,Duration\na,1\nb,2\nc,4\n\nPrepared on 2 March", "Prepared"),
        ("Task,Duration\na,1\nTask,Duration\nb,2\nc,4", "repeats"),
        ("| Task | Duration |\n|---|---:|\n| a | 1 |\n| b | 2 |\n| c | 4 |", "row 2"),
    ] {
        same(table, plain, &[note]);
    }
    let stale = "name,duration\na,1\nb,2\nc,4\nTotal,6";
    assert_eq!(read_with(&Reader::new(), stale).len(), 4);
    same(stale, stale, &["not the sum of other rows", "\"Total\""]);
    let unlabelled = read_with(&Reader::new(), "name,duration\na,1\nb,2\nc,4\nd,1\nYhteensä,8");
    assert_mentions(&unlabelled.notes().concat(), &["sum of all other rows", "Yhteensä"]);
    assert_eq!(read_with(&Reader::new(), "name,duration\nsum,1\nTotal station survey,1\ntotal,9\nx,3").len(), 4);
}

#[test]
fn unknown_columns_are_all_named_and_those_that_hold_jobs_are_refused() {
    let titles = ["Colour", "Size", "Maker", "Shelf", "Price", "Finish", "Batch", "Client"];
    same(&format!("name,duration,{}\na,1{}", titles.join(","), ",z".repeat(8)), "name,duration\na,1", &titles);
    refused("name,duration,Hangs on\nsand,3,\npaint,4,sand", &["\"Hangs on\" names other jobs"]);
    refused("ID,name,duration,Hangs on\n1,a,3,\n2,b,4,1\n3,c,1,2", &["\"Hangs on\""]);
    same(
        "name,duration,Prior\na,3,\nb,4,1",
        "name,duration\na,3\nb,4",
        &["If \"Prior\" has the numbers", "--column Prior=after"],
    );
    same("ID,duration,Floor\n1,3,2\n2,4,1", "name,duration\n1,3\n2,4", &["\"Floor\""]);
    same("name,duration,Trade\nweld,3,weld\ngrind,4,weld", "name,duration\nweld,3\ngrind,4", &["\"Trade\""]);
}

#[test]
fn a_loose_title_over_cells_that_cannot_be_read_is_ignored_with_a_note() {
    for (title, cell) in [("Due", "ASAP"), ("Due", "2026-03-09"), ("At", "home"), ("Threads", "M8"), ("Needs", "care")]
    {
        same(&format!("name,duration,{title}\na,1,\nb,2,{cell}"), "name,duration\na,1\nb,2", &[title, cell]);
    }
    refused("name,duration,release\na,1,2026-03-09", &["--start"]);
}

#[test]
fn error_cells_are_refused_where_they_count() {
    for row in ["#REF!,1,", "a,#DIV/0!,", "a,1,#N/A"] {
        refused(&format!("name,duration,locks\n{row}"), &["row 2", "the error \"#"]);
    }
    same("name,duration,cost\na,1,#N/A", "name,duration\na,1", &["\"cost\""]);
}

#[test]
fn durations_are_found_and_spelt_in_many_ways() {
    for table in [
        "Task,Estimated hours\na,26",
        "Task,Time,Hours\na,09:00,26",
        "Task,Length (ft),Hours required\na,3,26",
        "Task,Duration\n,(hours)\na,26",
        "Task,Duration\na,\"1 day, 2:00:00\"",
        "Task,Duration\na,P1DT2H",
        "Task,Duration\na,26 ehrs",
        "Task,Duration\na,e26h",
        "Task,Hours\na,２６",
        "Task,Duration\na,25 working hours and 60 minutes",
        "Task,Duration,Unit\na,26,hours",
        "Task,Duration,Duration (hours)\na,3.25 days,26",
        "Task,Day,Time,Length\na,Mon,09:00,26h",
        "Task,Week,Effort (h)\na,2,26",
        "Name,Section/Column,Estimated time\na,To do,26:00",
        "Task Name,Time Estimated,Time Estimated Text\na,93600000,26 h",
    ] {
        same(table, "name,duration\na,26h", &[]);
    }
    for table in ["Task,Hours,Minutes\na,2,30", "Task,Duration\na,2h30"] {
        same(table, "name,duration\na,150m", &[]);
    }
    refused("name,duration\na,2 mons", &["in months"]);
    let error = dated().read_from("jobs.csv", &b"name,duration\na,2 edays"[..]).unwrap_err();
    assert_mentions(&error.to_string(), &["elapsed time"]);
    same("name,duration,release (h)\na,2,1", "name,duration,release\na,2h,1h", &["takes that of"]);
}

#[test]
fn resources_take_amounts() {
    let crew = Reader::new().capacity("crew", 3);
    for table in [
        "name,duration,Crew (people)\na,1,2\nb,1,x\nc,1,0",
        "name,duration,resources\na,1,crew x2\nb,1,Crew\nc,1,",
        "name,duration,Crew size\na,1,2\nb,1,1\nc,1,",
        "name,duration,resources\na,1,2 crews\nb,1,crew\nc,1,NA",
        "name,duration,uses\na,1,{'crew': 2}\nb,1,crew=1\nc,1,",
        "name;duration;locks\na;1;crew [200%]\nb;1;crew[1,0]\nc;1;",
    ] {
        same_with(&crew, table, "name,duration,locks\na,1,crew[2]\nb,1,crew\nc,1,", &[]);
    }
    assert_mentions(
        &meaning("a.csv", "name,duration,locks\na,1,gpu[0];gpu[2];db[main];R&D"),
        &["gpu[2]", "db[main]", "R&D"],
    );
    same("name,duration,locks\na,1,x\nb,1,x and y", "name,duration,locks\na,1,x\nb,1,x;y", &["\"x and y\""]);
    same(
        "name,duration,locks\na,1,x\nb,1,ditto\nc,1,TBD",
        "name,duration,locks\na,1,x\nb,1,x\nc,1,",
        &["ditto", "TBD"],
    );
    refused("name,duration,locks\na,1,crew[-1]", &["row 2", "negative"]);
}

#[test]
fn machines_and_locks_are_typed_in_many_ways() {
    let plain = "name,duration,machines,locks\na,1,Mill,O'Neil\nb,1,Saw;Mill,O'Neil";
    same("name,duration,machines,locks\na,1,Mill,O'Neil\nb,1,Saw/Mill,O’Neil", plain, &[]);
    let both = read_with(&Reader::new(), "name,duration,machine\na,1,Saw + Mill");
    assert_mentions(&both.notes().concat(), &["\"Saw + Mill\" as the whole name"]);
}

#[test]
fn a_header_may_have_two_lines() {
    same("Task,Duration,Rules,\n,,Resource,After\na,1,x,\nb,2,,a", "name,duration,locks,after\na,1,x,\nb,2,,a", &[]);
    refused("Task,Duration,Locks\n,,mutex\na,1,x", &["row 2", "no name"]);
}

#[test]
fn dates_are_settled_by_their_column() {
    let plain = "name,hours,release\na,1,2026-04-03\nb,1,2026-04-13";
    for cells in
        [["03/04/2026", "13/04/2026"], ["4/3/26", "4/13/26"], ["3.4.2026", "13 April 2026"], ["46115", "46125"]]
    {
        same_with(&dated(), &format!("name,hours,release\na,1,{}\nb,1,{}", cells[0], cells[1]), plain, &[]);
    }
    let apart = "name,hours,Due date,Due time\na,1,2026-03-03,10:00\nb,1,2026-03-03,";
    same_with(&dated(), apart, "name,hours,due\na,1,10\nb,1,16", &["as one"]);
    let error = dated().read_from("jobs.csv", &b"name,hours,due\na,1,03/04/2026"[..]).unwrap_err();
    assert_mentions(&error.to_string(), &["row 2", "03/04/2026", "ambiguous"]);
}
