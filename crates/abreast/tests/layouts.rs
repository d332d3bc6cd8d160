//! Tables in which a job is not simply a row with a duration and a list of predecessors.

mod common;

use abreast::internal::instance_json;
use abreast::{Plan, Reader};
use common::{assert_mentions, dated, read_with, refused, same, same_with, solved};

fn stating(columns: &[(&str, &str)]) -> Reader {
    columns.iter().fold(Reader::new(), |reader, (title, meaning)| reader.column(*title, *meaning))
}

/// Asserts that `table` under the stated `columns` means the same as `plain` without them.
#[track_caller]
fn same_stated(columns: &[(&str, &str)], table: &str, plain: &str) {
    let [stated, plain] = [(stating(columns), table), (Reader::new(), plain)].map(|it| read_with(&it.0, it.1));
    assert_eq!(instance_json(&stated), instance_json(&plain), "{table}");
}

#[test]
fn the_operations_of_an_order_follow_one_another() {
    let plain = "name,duration,after\nA (1),3,\nA (2),4,A (1)\nB (1),5,\nB (2),1,B (1)";
    for table in [
        "Order,Operation,Time\nA,1,3\nA,2,4\nB,1,5\nB,2,1",
        "Part,Op No,Time\nA,1,3\n,2,4\nB,1,5\n,2,1",
        "Job,Task,Time\nA,1,3\nA,2,4\nB,1,5\nB,2,1",
        "Auftrag;Arbeitsgang;Dauer\nA;1;3\nA;2;4\nB;1;5\nB;2;1",
    ] {
        same(table, plain, &["follow one another"]);
    }
    same("Job,Op,Time\nA,O10,3\nA,O9,4", "name,duration,after\nA (O10),3,A (O9)\nA (O9),4,", &["their numbers"]);
    let side_by_side = "Order,Step,Task,Time\nA,1,a,1\nA,2,b,1\nA,2,c,1\nA,3,d,1";
    same(side_by_side, "name,duration,after\na,1,\nb,1,a\nc,1,a\nd,1,b;c", &[]);
    same("Step,Task,Time\n2,a,1\n1,b,1", "name,duration\na,1\nb,1", &["--column Step=sequence"]);
    same_stated(&[("Step", "sequence")], "Step,Task,Time\n2,a,1\n1,b,1", "name,duration,after\na,1,b\nb,1,");
    same_stated(&[("Lot", "route")], "Lot,Task,Time\nx,a,1\ny,b,1\nx,c,1", "name,duration,after\na,1,\nb,1,\nc,1,a");
    same_stated(&[("Op", "id")], "Job,Op,Time\nA,1,3\nA,2,4", "name,duration\nA (1),3\nA (2),4");
}

#[test]
fn an_arrow_network_orders_its_activities() {
    let plain = "name,duration,after\n1-2,4,\n1-3,2,\n2-3,3,1-2\n3-4,1,1-3;2-3";
    same("Activity,Duration\n1-2,4\n1-3,2\n2-3,3\n3-4,1", plain, &["--column Activity=name"]);
    let plain = "name,duration,after\na,4,\nb,3,a";
    same("Activity,i,j,Duration\na,1,2,4\nb,2,3,3", plain, &["arrow network"]);
    let vague = "Activity,From,To,Duration\na,1,2,4\nb,2,3,3";
    same(vague, "name,duration\na,4\nb,3", &["--column From=from_node --column To=to_node"]);
    same_stated(&[("From", "from_node"), ("To", "to_node")], vague, plain);
}

#[test]
fn a_quantity_and_a_set_up_change_a_duration_only_where_that_is_clear() {
    let routing = "Job,Qty,Setup (min),Run time (s/pc)\na,600,10,12\nb,,0,30";
    refused(routing, &["--column Qty=quantity", "--column Qty=ignore"]);
    same_stated(&[("Qty", "quantity")], routing, "name,duration\na,130m\nb,30s");
    same_stated(&[("Qty", "ignore")], routing, "name,duration\na,612s\nb,30s");
    same("Task,Hours,Qty\na,3,10", "name,duration\na,3h", &["--column Qty=quantity"]);
    refused("Task,Duration,Setup\na,3,1", &["--column Setup=setup", "--column Setup=ignore"]);
    same("Task,Total time,Setup time\na,3,1", "name,duration\na,3", &["--column 'Setup time=setup'"]);
}

#[test]
fn each_step_is_a_job_on_its_own_lock() {
    let table = "Order,Saw (min),Sand (h),After,Release (min),Total (min)\na,20,1,,5,80\nb,,2,a,,120\nc,5,-,b SS,,5";
    let plain = "name,duration,locks,after,release\na (Saw),20m,Saw,,5m\na (Sand),1h,Sand,a (Saw),5m\n\
                 b (Sand),2h,Sand,a (Sand),\nc (Saw),5m,Saw,b (Sand) SS,";
    same_stated(&[("Saw (min)", "step"), ("sand (H)", "step")], table, plain);
    refused("Job,Machine 1,Machine 2\nx,5,4\ny,2,6", &["--column 'Machine 1=step' --column 'Machine 2=step'"]);
}

#[test]
fn of_several_estimates_only_the_likely_one_is_taken() {
    same("Task,Optimistic,Most likely,Pessimistic\na,1,2,9", "name,duration\na,2", &["Pessimistic"]);
    for titles in ["Min,Max", "Min (h),Max (h)", "Duration min,Duration maximum", "Best time,Worst time"] {
        let (low, high) = titles.split_once(',').unwrap();
        refused(&format!("Task,{titles}\na,1,9"), &[&format!("{low}=duration"), &format!("{high}=duration")]);
    }
    same_stated(&[("Min", "duration")], "Task,Min,Max\na,1,9", "name,duration\na,1");
    same_stated(&[("Min (h)", "duration")], "Task,Min (h),Max (h)\na,1,9", "name,duration\na,1h");
    same("Task,Duration (blocks of 15 min)\na,2", "name,duration\na,2", &[]);
}

#[test]
fn a_start_and_an_end_give_the_duration() {
    same("Task,Start,Finish\na,2,9.5", "name,duration\na,7.5", &["--column Start=at"]);
    same("Task,From,To\na,22:00,06:00", "name,duration\na,8h", &[]);
    let days = "Task,Start date,End date\na,06/03/2026,09/03/2026";
    same_with(&dated().dates("dmy"), days, "name,duration\na,16h", &["last day included"]);
    refused(days, &["--dates dmy"]);
    refused("Task,Start,End\na,5,2", &["row 2", "ends before it starts"]);
    let fixed = read_with(&dated().column("Start", "at"), "Task,Start,End\na,09:00,09:30");
    assert_eq!(instance_json(&fixed), instance_json(&read_with(&dated(), "name,duration,at\na,30m,1h")));
}

#[test]
fn a_header_is_a_row_of_titles() {
    same("Name:,Garage,Duration:,3 weeks\nTask,Hours\na,1", "name,duration\na,1h", &["1 row above"]);
    refused("Was,Wie,Wert\nTest,work,3\nb,play,4", &["\"Wert\"", "--column Wert=duration"]);
    refused("wash,4\ndry,3", &["--column '#1=name' --column '#2=duration'"]);
    for table in ["wash,4\ndry,3", "Was,Wert\nwash,4\ndry,3"] {
        same_stated(&[("#1", "name"), ("#2", "duration")], table, "name,duration\nwash,4\ndry,3");
    }
    assert_eq!(read_with(&Reader::new().duration("1"), "Exam\nLatin\nTask\nTotal\n# 2").len(), 4);
}

#[test]
fn a_stated_column_is_checked_like_any_other() {
    let table = "Task,Hours,Who,Crew\na,1,x,2\nb,2,x,2";
    let error =
        |columns: &[(&str, &str)]| stating(columns).read_from("a.csv", table.as_bytes()).unwrap_err().to_string();
    assert_mentions(&error(&[("Whom", "locks")]), &["Did you mean \"Who\"?", "\"Task\", \"Hours\", \"Who\""]);
    assert_mentions(&error(&[("Who", "lock")]), &["Did you mean \"locks\"?"]);
    assert_mentions(&error(&[("Who", "locks:h")]), &["takes no unit"]);
    assert_mentions(&error(&[("Hours", "duration:months")]), &["no unit"]);
    assert_mentions(&error(&[("Who", "after")]), &["row 2", "not a job"]);
    assert_mentions(&error(&[("Task", "name"), ("Who", "name")]), &["--column Who=id"]);
    assert_mentions(&error(&[("Crew", "uses")]), &["--capacity"]);
    assert_eq!(solved(&read_with(&stating(&[("Crew", "uses")]).capacity("Crew", 4), table)).makespan(), 7200.into());
    let json = stating(&[("Who", "locks")]).read_from("a.json", &br#"{"jobs": []}"#[..]);
    assert_mentions(&json.unwrap_err().to_string(), &["--column is for a table"]);
}

#[test]
fn the_stated_order_of_dates_holds_for_flags_too() {
    let reader = Reader::new().start("03/02/2026").closed("03/03/2026").hours("Mon-Fri 8-16").dates("mdy");
    let instance = read_with(&reader, "name,duration,release\na,1h,03/04/2026");
    assert_eq!(solved(&instance).makespan(), (9 * 3600).into());
    assert_eq!(instance.time_of("03/05/2026").unwrap(), (16 * 3600).into());
}

#[test]
fn a_slash_joins_people_but_not_folders() {
    let plain = "name,duration,locks\na,1,Ana;Ben\nb,1,Ben;Cleo";
    same("name,duration,locks\na,1,Ana/Ben\nb,1,Ben/Cleo", plain, &["several locks"]);
    for table in ["name,duration,locks\na,1,dev/sda\nb,1,dev/sdb", "name,duration,locks\na,1,\"[\"\"x/y\"\"]\"\nb,1,x"]
    {
        assert_eq!(solved(&read_with(&Reader::new(), table)).makespan(), 1.into());
    }
}

#[test]
fn large_summary_rows_are_linked_through_milestones() {
    const JOBS: usize = 400;
    let mut table = "Task,Duration,After,Outline Level\n".to_owned();
    for (phase, after) in [("A", ""), ("B", "A"), ("C", "B FS+5")] {
        table += &format!("{phase},,{after},1\n");
        table.extend((0..JOBS).map(|job| format!("{phase}{job},{},,2\n", 1 + job % 3)));
    }
    let instance = read_with(&Reader::new(), &table);
    assert_eq!(instance.len(), 3 * JOBS + 4);
    assert!(instance_json(&instance).len() < 200 * instance.len());
    let solution = solved(&instance);
    assert_eq!(solution.makespan(), 14.into());

    // A plan need not name them.
    let rows =
        solution.schedule().filter(|row| !row.job.contains('(')).map(|row| format!("{},{}\n", row.job, row.start));
    let plan: String = ["job,start\n".to_owned()].into_iter().chain(rows).collect();
    let verdict =
        |plan: &str| abreast::check(&instance, &Plan::read_from("plan.csv", plan.as_bytes()).unwrap()).unwrap();
    assert!(verdict(&plan).is_valid(), "{}", verdict(&plan));
    assert!(!verdict(&plan.replace("\nC2,11\n", "\nC2,10\n")).is_valid());
}

#[test]
fn a_second_line_of_titles_costs_no_column() {
    let added = "name,duration\na,40m\nb,60m";
    same("Job,Setup time (min),Run time (min)\n,min,min\na,10,30\nb,20,40", added, &["added"]);
    same("Job,Setup,Run time\n,time,\na,10m,30m\nb,20m,40m", added, &["added"]);
    same("Job,Setup time,Run time\n,h,min\na,0.5,10\nb,0,60", added, &["added"]);
    let network = "name,duration,after\na,4,\nb,3,a";
    same("Activity,From node,To node,Duration\n,-,-,-\na,1,2,4\nb,2,3,3", network, &["arrow network"]);
    same("Activity,From,To,Duration\n,node,node,\na,1,2,4\nb,2,3,3", network, &["arrow network"]);
    same("Task,Hours,Min,Max\n,-,-,-\na,3,2,6", "name,duration\na,3h", &[]);
}

#[test]
fn one_odd_cell_costs_no_rule_in_silence() {
    for odd in ["about 10", "#DIV/0!", "inf"] {
        refused(&format!("Job,Setup time,Run time\na,{odd},30\nb,20,40"), &["row 2", odd]);
        refused(&format!("Job,Qty,Cycle time\na,{odd},30\nb,20,40"), &["--column Qty=quantity"]);
    }
    for [outer, first, second] in [["1", "1,1", "1,2"], ["１", "1.1", "1.2"]] {
        same(
            &format!("WBS;Task;Time\n{outer};all;5\n{first};a;2\n{second};b;3"),
            "name,duration\na,2\nb,3",
            &["summary"],
        );
    }
    let network = "name,duration,after\na,4,\nb,3,a";
    same("Activity,From node,To node,Duration\na,1.0,02,4\nb,2.0,3,3", network, &[]);
    let flags = "--column 'From node=from_node' --column 'To node=to_node'";
    same("Activity,From node,To node,Duration\na,1,1,4", "name,duration\na,4", &[flags]);
    let routed =
        |second: &str| format!("Order,Step,Task,Time\nGate,1,a,1\n{second},2,b,1\nDoor,1,c,1\nDoor,2,d,1\nGate,3,e,1");
    let plain = "name,duration,after\na,1,\nb,1,\nc,1,\nd,1,c\ne,1,a";
    same(&routed("Gate."), plain, &["\"Gate\" and \"Gate.\" are two different routes"]);
    same(&routed(""), plain, &["follow no other: \"b\""]);
    refused(&routed("#REF!"), &["row 3", "#REF!"]);
}

#[test]
fn a_total_may_count_the_subtotals_too() {
    let table = "Task,Time\na,3\nb,3\nSubtotal,6\nc,1\nd,2\nSubtotal,3\nTotal,18";
    same(table, "name,duration\na,3\nb,3\nc,1\nd,2", &["\"Total\" (row 8)"]);
}

#[test]
fn the_durations_are_not_offered_as_the_names() {
    refused("Duration (h)\n3\n3", &["no column has the names"]);
    refused("Duration (h),Who\n3,Ann\n3,Ann", &["--column Who=name"]);
}
