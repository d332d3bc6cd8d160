use jiff::ToSpan;
use jiff::civil::date;

use super::*;
use crate::model::Data;

const SHOP: &str = "Mon-Fri 08:00-12:00 13:00-17:00";

fn calendar(start: &str, hours: Option<&str>, closed: &str) -> Calendar {
    Calendar::new(start, hours, &[closed.to_owned()]).unwrap()
}

/// The reference walks the wall clock in half hours, and knows nothing of weeks or sums.
#[test]
fn working_time_goes_to_dates_and_back() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..150 {
        let (mut open, mut text) = ([false; 7 * 48], String::new());
        for day in (0..7).filter(|&day| day == 2 || random.bool()).collect::<Vec<_>>() {
            text += &format!("{} ", &when::WEEKDAYS[day][..3]);
            // The second shift may run past midnight, and on Sunday into the next week.
            let mut to = random.usize(12..16);
            for (gap, length) in [(0, random.usize(1..12)), (random.usize(0..10), random.usize(1..24))] {
                let from = to + gap;
                to = from + length;
                (from..to).for_each(|half| open[(day * 48 + half) % (7 * 48)] = true);
                text += &format!("{:02}:{:02}-{:02}:{:02} ", from / 2, from % 2 * 30, to / 2 % 24, to % 2 * 30);
            }
        }
        let start = date(2028, 2, random.i8(1..=28)).at(random.i8(0..24), 30 * random.i8(0..2), 0, 0);
        let mut days_off = || {
            let first = start.date() + random.i32(-5..20).days();
            (first, first + random.i32(0..4).days())
        };
        let off = [days_off(), days_off(), days_off()];
        let closed = off.map(|(first, last)| format!("{first}..{last}")).join(",");
        let calendar = calendar(&start.to_string(), Some(&text), &closed);
        assert_eq!(
            Calendar::new(&calendar.start_text(), calendar.hours_text(), &calendar.closed_texts()).as_ref(),
            Ok(&calendar)
        );

        let (mut worked, mut stretches) = (0, Vec::<(Time, DateTime, DateTime)>::new());
        for at in start.series(30.minutes()).take(24 * 48) {
            assert_eq!(calendar.time_of(When::At(at), Role::Earliest), Ok(worked.into()), "{text} {at}");
            let half = at.weekday().to_monday_zero_offset() as usize * 48 + (at.hour() * 2 + at.minute() / 30) as usize;
            if open[half] && !off.iter().any(|off| (off.0..=off.1).contains(&at.date())) {
                assert_eq!(calendar.date(worked.into(), Moment::Start), Some(at));
                assert_eq!(calendar.time_of(When::At(at), Role::Exact), Ok(worked.into()));
                match stretches.last_mut() {
                    Some(last) if last.2 == at => last.2 = at + 30.minutes(),
                    _ => stretches.push((worked.into(), at, at + 30.minutes())),
                }
                worked += 1800;
                assert_eq!(calendar.date(worked.into(), Moment::End), Some(at + 30.minutes()));
            } else {
                assert_eq!(calendar.time_of(When::At(at + 1.minute()), Role::Exact), Err(DateFlaw::Closed));
            }
        }
        stretches.pop();
        assert_eq!(calendar.stretches().take(stretches.len()).collect::<Vec<_>>(), stretches);
    }
}

#[test]
fn a_long_span_costs_nothing_and_the_calendar_ends() {
    let shop = calendar("2026-03-02", Some(SHOP), "");
    let far = shop.read("9000-03-03 09:15:00.25", None, Role::Exact).unwrap();
    assert_eq!(shop.date(far, Moment::Start).unwrap().to_string(), "9000-03-03T09:15:00.25");
    assert_eq!(shop.date(u64::MAX.into(), Moment::End), None);
    assert_eq!(calendar("2026-03-02", None, "").stretches().count(), 1);
}

#[test]
fn the_role_settles_a_bare_date_and_a_time_of_day() {
    let hours = |calendar: &Calendar, text, role| calendar.read(text, None, role).map(|time| time.to_f64() / 3600.0);
    let shop = calendar("2026-03-06", Some(SHOP), "");
    assert_eq!(hours(&shop, "2026-03-09", Role::Earliest), Ok(8.0));
    assert_eq!(hours(&shop, "2026-03-09", Role::Latest), Ok(16.0));
    assert_eq!(hours(&shop, "2026-03-07", Role::Exact), Err(DateFlaw::Closed));
    assert_eq!(hours(&shop, "2026-03-01", Role::Earliest), Ok(0.0));
    assert_eq!(hours(&shop, "2026-03-05", Role::Latest), Err(DateFlaw::BeforeStart));
    assert_eq!(hours(&shop, "2 pm", Role::Exact), Ok(5.0));
    assert_eq!(hours(&calendar("2026-03-06 22:00", None, ""), "06:00", Role::Latest), Ok(8.0));
    assert_eq!(hours(&calendar("2026-03-06 08:00", None, ""), "07:00", Role::Earliest), Ok(0.0));
}

#[test]
fn reads_dates_as_people_write_them() {
    let days = [
        "2026-03-09",
        "2026/3/9",
        "09.03.2026",
        "9. 3. 2026",
        "9 Mar 2026",
        "9-Mar-26",
        "March 9th, 2026",
        "Mon 3/9/26",
        "2026年3月9日",
    ];
    for text in days {
        assert_eq!(When::parse(text, None), Ok(When::Day(date(2026, 3, 9))), "{text}");
        for clock in [" 14:00:00.000", " 2:00\u{202f}PM", ", 2 p.m.", " at 2pm"] {
            assert_eq!(
                When::parse(&format!("{text}{clock}"), None),
                Ok(When::At(date(2026, 3, 9).at(14, 0, 0, 0))),
                "{text}{clock}"
            );
        }
    }
    for text in
        ["", "12", "1.5", "1,234.50", "1.234.567", "1h 30m", "36:00:00", "0 days 01:30:00", "1/2", "2 d", "1e3", "may"]
    {
        assert_eq!(When::parse(text, None), Err(DateFlaw::NotADate), "{text}");
    }
    assert_eq!(When::parse("2026-03-09T14:00", None), When::parse("09/Mar/26 2:00 PM", None));
    let flawed = [
        ("03/04/2026", DateFlaw::Ambiguous),
        ("2026-02-30", DateFlaw::NoSuchDate),
        ("2026-03-09 25:00", DateFlaw::NoSuchDate),
        ("9 March", DateFlaw::NoYear),
        ("Tue 9 March 2026", DateFlaw::WrongWeekday),
        ("2026-03-09T14:00:00Z", DateFlaw::Zone),
        ("2026-03-09 14:00:00+01:00", DateFlaw::Zone),
    ];
    for (text, flaw) in flawed {
        assert_eq!(When::parse(text, None), Err(flaw), "{text}");
    }
    let order = |column: [&str; 2]| DayOrder::of_column(column.iter());
    assert_eq!(order(["03/04/2026", "13/04/2026"]), Some(DayOrder::DayFirst));
    assert_eq!(order(["03/04/2026", "04/13/2026 9:00"]), Some(DayOrder::MonthFirst));
    assert_eq!(order(["03/04/2026", "2026-04-13"]), None);
    assert_eq!(order(["13/04/2026", "04/13/2026"]), None);
}

#[test]
fn reads_hours_and_days_off() {
    let lengths = [
        (SHOP, 8, 40),
        ("mo-th 8-16; Fri 8-12", 8, 36),
        ("Monday to Friday, 9am – 5pm", 8, 40),
        ("Sat,Sun 22:00-06:00", 8, 16),
        ("Sun-Thu 00:00-24:00", 24, 120),
        ("weekdays", 24, 120),
        ("06:00-18:00", 12, 84),
        ("24/7", 24, 168),
    ];
    for (text, day, week) in lengths {
        let calendar = calendar("2026-03-02", Some(text), "");
        assert_eq!((calendar.day(), calendar.week()), ((day * 3600).into(), (week * 3600).into()), "{text}");
    }
    for text in [
        "",
        "Mon-Fry 8-16",
        "Mon 8-12, 11-3",
        "Mon 8",
        "Mon 8-25",
        "Mon-Fri 8-17; Fri 8-12",
        "Mon 8-12 Tue",
        "8-12 Mon",
    ] {
        assert!(Calendar::new("2026-03-02", Some(text), &[]).is_err(), "{text}");
    }
    for text in [
        "2026-04-03,2026-12-24..2026-12-26",
        "April 3, 2026, 24 Dec 2026 to 26 Dec 2026,",
        "3/4/2026 24/12/2026; 2026-12-25/2026-12-26",
    ] {
        assert_eq!(
            calendar("2026-03-02", None, text).closed_texts(),
            ["2026-04-03", "2026-12-24..2026-12-26"],
            "{text}"
        );
    }
    for text in ["Easter", "2026-04-03,x", "2026-04-03 12:00", "2026-04-03..2026-04-01", "03/04/2026"] {
        assert!(Calendar::new("2026-03-02", None, &[text.to_owned()]).is_err(), "{text}");
    }
}

#[test]
fn hours_are_read_as_people_mean_them_and_a_doubt_is_noted() {
    for (text, meant, note) in [
        ("8-12, 1-5", "08:00-12:00 13:00-17:00", "\"1-5\" is read as 1 pm to 5 pm"),
        ("9-5", "09:00-17:00", "\"9-5\" is read as 9 am to 5 pm"),
        ("8:30-12:30, 1:15-4:45", "08:30-12:30 13:15-16:45", "1:15 pm to 4:45 pm"),
        ("8-12, 12:30-4:30", "08:00-12:00 12:30-16:30", "12:30 pm to 4:30 pm"),
        ("08:00-12:00 1:00-5:00", "08:00-12:00 13:00-17:00", "1:00-5:00"),
        ("8-1, 2-5, 6-9", "08:00-13:00 14:00-17:00 18:00-21:00", "6-9"),
        ("8-13, 2-5", "08:00-13:00 14:00-17:00", "2-5"),
        ("8am-12pm, 1-5pm", "08:00-12:00 13:00-17:00", "1-5pm"),
        ("1pm-5", "13:00-17:00", "1pm-5"),
        ("8pm-12", "20:00-24:00", "8pm-12"),
        ("2-10", "14:00-22:00", "2-10"),
        ("6-2, 2-10, 10-6", "06:00-06:00", "10 pm to 6 am on the next day"),
        ("4-12", "04:00-12:00", "4 am to 12 pm"),
        ("09:00-05:00", "9am-5am", "9 am to 5 am on the next day"),
        ("13-5", "1pm-5am", "13-5"),
        ("08:00-12:00 01:00-05:00", "1am-5am 8am-12pm", "1 am to 5 am"),
        ("22-2, 3-6", "3am-6am 10pm-2am", "3 am to 6 am on the day that is named"),
        ("22-6", "10pm-6am", ""),
        ("22:00-06:00", "10pm-6am", ""),
        ("10pm-6", "10pm-6am", ""),
        ("18-8", "6pm-8am", ""),
        ("01:00-05:00", "1am-5am", ""),
        ("0-8", "12am-8am", ""),
        ("6-12", "6am-12pm", ""),
        ("13-17, 8-12", "8am-12pm 1pm-5pm", ""),
        ("8-12, 12:30-16:30", "8am-12pm 12:30pm-4:30pm", ""),
    ] {
        let [read, meant] = [text, meant].map(|hours| calendar("2027-01-04", Some(&format!("Mon-Fri {hours}")), ""));
        assert!(read.stretches().take(30).eq(meant.stretches().take(30)), "{text}");
        let noted = read.note().unwrap_or_default();
        assert!(
            noted.contains(note) && noted.is_empty() == note.is_empty() && meant.note().is_none(),
            "{text}: {noted}"
        );
    }
}

#[test]
fn a_day_off_that_cuts_a_night_shift_is_noted() {
    let note = |hours, closed| calendar("2027-01-04 12:00", Some(hours), closed).note().unwrap_or_default();
    let nights = "Mon-Fri 22:00-06:00";
    assert!(
        note(nights, "2027-01-05").contains("stops on Tue 5 Jan 2027 00:00, and goes on from Wed 6 Jan 2027 00:00")
    );
    assert!(note(nights, "2027-01-09").contains("stops on Sat 9 Jan 2027 00:00"));
    assert!(note(nights, "2027-01-04").contains("begins on Tue 5 Jan 2027 00:00"));
    for (hours, closed) in
        [(nights, "2027-01-10"), (nights, "2026-12-29"), ("Mon-Fri", "2027-01-05"), (SHOP, "2027-01-05")]
    {
        assert_eq!(note(hours, closed), "", "{hours} {closed}");
    }
}

#[test]
fn words_are_in_the_users_units() {
    let data = |durations: Vec<i64>, calendar| Data { in_seconds: true, calendar, ..Data::numbered(durations) };
    assert_eq!(Data::numbered(vec![5]).moment(90, Moment::End), "90");
    assert_eq!(data(vec![3600], None).length(-95_400), "-26h 30m");
    assert_eq!(data(vec![172_800], None).length(95_400), "1d 2h 30m");
    let shop = data(vec![3600], Some(calendar("2026-03-06", Some(SHOP), "")));
    assert_eq!(shop.moment(28_800, Moment::End), "Fri 6 Mar 2026 17:00");
    assert_eq!(shop.moment(28_800, Moment::Start), "Mon 9 Mar 2026 08:00");
}
