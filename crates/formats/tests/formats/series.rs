//! Tables and files of measured data.

use approx::assert_relative_eq;
use heatbem::TimeSeries;
use heatbem::assembly::Equation;
use heatbem_formats::{Error, ProblemFile};

use crate::common::{assert_refused, scratch};

const NAMED: &str = "time = 'date', value = 'air'";

fn parse(datum: &str, end_time: f64) -> Result<ProblemFile, Error> {
    let text = format!(
        "end_time = {end_time}\nmethod = 'indirect'\nbaseline = 0\ndirichlet = {datum}\n\
         domain.polygon = [[0, 0], [1, 0], [1, 1], [0, 1]]"
    );
    ProblemFile::parse("problem.toml", text)
}

fn read(name: &str, content: &str, keys: &str, end_time: f64) -> Result<ProblemFile, Error> {
    let comma = if keys.is_empty() { "" } else { "," };
    parse(&format!("{{ file = '{}'{comma} {keys} }}", scratch(name, content).display()), end_time)
}

/// The mean of the data over the run, from the indirect method's load.
fn mean(file: &ProblemFile) -> f64 {
    let (problem, mesh) = (file.problem(), file.problem().mesh().unwrap());
    let load = Equation::new(problem, mesh.frame()).unwrap().load(&mesh).unwrap();
    load.iter().sum::<f64>() / (4.0 * problem.end_time())
}

#[test]
fn a_table_is_linear_between_rows_and_jumps_at_a_repeated_time() {
    assert_relative_eq!(
        mean(&parse("{ table = [[0, 0], [1, 2], [1, 5], [9, 5]] }", 4.0).unwrap()),
        4.0,
        epsilon = 1e-6
    );
    let cases = [
        ("[[0, 0],\n[2, 1],\n[1, 1], [4, 1]]", 6, "runs backwards"),
        ("[[0, 0],\n[3, 1]]", 5, "ends early"),
        ("[[1, 0],\n[4, 1]]", 4, "starts late"),
        ("[[0, 0],\n[4, 1, 2]]", 5, "[time, value]"),
        ("[]", 4, "from 2 to 100000 rows"),
        ("[[0, 0], [4, 1]], file = 'a.csv'", 4, "either `table`, or `file`"),
    ];
    for (table, line, words) in cases {
        assert_refused(parse(&format!("{{ table = {table} }}"), 4.0), Some(line), words);
    }
}

#[test]
fn times_of_every_spelling_count_in_seconds() {
    let day = 86_400.0;
    let cases = [
        ("2024-02-28", "2024-03-01", 2.0 * day),
        ("20230228", "20230301", day),
        ("2024-12-31T23:59:30", "2025-01-01 00:00:00.5", 30.5),
        ("2024-03-31T01:00+01:00", "2024-03-31T03:00:00+0200", 3600.0),
        ("2024-03-31 01:00Z", "20240330T2300-05", 10_800.0),
        ("2024/1/2", "2024/2/1 6:00", 30.25 * day),
        ("12/31/2024 12:30 AM", "1/1/2025 12:30 PM", 1.5 * day),
        ("30.04.2024 24:00", "01.05.2024 01:00", 3600.0),
        ("01/02/2024 08:00", "01/02/2024 09:00", 3600.0),
        ("\"Wed, Jan 31, 2024\"", "\"February 2nd, 2024\"", 2.0 * day),
        ("31-Jan-2024 11:00 p.m. UTC", "1 Feb 2024 01:00 GMT+1", 3600.0),
        ("22:30", "25:00:10", 9010.0),
        ("0", "1e3", 1000.0),
    ];
    for (first, last, seconds) in cases {
        let content = format!("date,air\n{first},1\n{last},3\n");
        assert_refused(read("spelt.csv", &content, NAMED, 1e9), Some(3), &format!("from 0 to {seconds},"));
    }
}

#[test]
fn layouts_give_the_same_series() {
    let two = "time = ['date', 'time'], value = 'air'";
    let cases = [
        ("2024-05-17 00:00:00,1.5\n2024-05-17 01:00:00,2.5\n", ""),
        ("2024-05-17 00:00:00,1\n2024-05-17 01:00:00,3\n", ""),
        ("Mast 3\n\nDate,Air (°C)\nUTC,°C\n2024-05-17 00:00,1.5\n# dew\n2024-05-17 01:00,2.5\n,\n", NAMED),
        ("date, sky, air\n2024-05-17 00:00, dry, 1.5\n2024-05-17 01:00, wet, 2.5\n", NAMED),
        ("air;date\r\n1,5;17.05.2024 00:00\r\n2,5;17.05.2024 01:00\r\n", NAMED),
        ("# date air\n2024-05-17 00:00 1.5\n2024-05-17 01:00 2.5\n", NAMED),
        ("date\ttime\tair\n5/17/2024\t12:00 AM\t1.5\n5/17/2024\t1:00 AM\t2.5\n", two),
        ("date time air\n2024-05-17 00:00 1.5\n2024-05-17 01:00 2.5\n", two),
        ("n,t,u\n1,0,1.5\n2,3600,2.5\n", "time = 2, value = 3"),
    ];
    for (content, keys) in cases {
        let file =
            read("layout.csv", content, keys, 3600.0).unwrap_or_else(|error| panic!("{content}: {error}"));
        assert!((mean(&file) - 2.0).abs() < 1e-6, "{content}");
    }
}

#[test]
fn day_and_month_are_not_guessed() {
    let content = "date,air\n01/01/2024,1\n01/02/2024,3\n";
    let with = |order: &str| read("order.csv", content, &format!("{NAMED}{order}"), 1e9);
    assert_refused(
        with(""),
        Some(3),
        "day and month could be swapped; add `date_order = \"dmy\"` or `date_order = \"mdy\"`",
    );
    assert_refused(with(", date_order = 'mdy'"), Some(3), "from 0 to 86400,");
    assert_refused(with(", date_order = 'dmy'"), Some(3), "from 0 to 2678400,");
    assert_refused(with(", date_order = 'ymd'"), Some(2), "no date of the calendar in the order");
    assert_refused(with(", date_order = 'us'"), Some(4), "`date_order` is");
}

#[test]
fn faults_name_the_line_of_the_file() {
    let cases = [
        ("2024-05-17,\n2024-05-18,2\n2024-05-19,2", 2, "missing"),
        ("2024-05-17,1\n2024-05-18,NaN", 3, "missing"),
        ("2024-05-17,1\n2024-05-18,-9999\n2024-05-19,2", 3, "code for a missing value"),
        ("2024-05-17,1\n2024-05-18,2 °C", 3, "not a finite number"),
        (",1\n2024-05-18,2\n2024-05-19,2", 2, "the time is missing"),
        ("2024-O5-17,1\n2024-05-18,2\n2024-05-19,2", 2, "no number, date or clock time"),
        ("2024-05-17,1\n5,2", 3, "no time like the first"),
        ("2023-02-28,1\n2023-02-29,2", 3, "no date of the calendar"),
        ("13/01/2024,1\n01/14/2024,2", 3, "no date of the calendar"),
        ("2024-05-17,1\n2024-05-19,2\n2024-05-18,2", 4, "runs backwards: `2024-05-18` follows"),
        ("2024-05-17 00:00Z,1\n2024-05-19 00:00,2", 3, "a time zone"),
        ("2024-05-17,1\n2024-05-18,2,5", 3, "3 cells"),
        ("2024-05-17,1,06:00\n2024-05-17,2,18:00", 3, "list both"),
        ("2024-05-17,1\n2024-05-17 12:00,2", 3, "ends early"),
    ];
    for (rows, line, words) in cases {
        assert_refused(read("fault.csv", &format!("date,air\n{rows}\n"), NAMED, 86_400.0), Some(line), words);
    }
    let wide = "Mast 3\ndate,low,high\n2024-05-17,1,2\n2024-05-18,1,2\n";
    assert_refused(
        read("wide.csv", wide, NAMED, 1.0),
        Some(2),
        "no column `air`; the header has `date`, `low`",
    );
    assert_refused(read("wide.csv", wide, "", 1.0), Some(3), "choose among them");
    assert_refused(read("wide.csv", wide, "", 1.0), Some(3), "problem.toml, line 4");
    assert_refused(read("wide.csv", wide, "value = 0", 1.0), Some(4), "counted from 1");
    assert_refused(parse("{ file = 'absent.csv' }", 1.0), Some(4), "absent.csv");
}

#[test]
fn rows_are_taken_up_to_the_limit() {
    let rows = |count: usize| (0..count).map(|k| format!("{k},1\n")).collect::<String>();
    let most = TimeSeries::MAX_ROWS;
    read("long.csv", &rows(most), "", (most - 1) as f64).unwrap();
    assert_refused(read("long.csv", &rows(most + 1), "", 1.0), Some(most + 1), "limit of 100000");
}
