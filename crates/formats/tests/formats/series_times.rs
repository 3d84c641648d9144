//! The times of a series: their units, spellings, start and period, and where they fall out of step.

use crate::common::{assert_refused, stored};
use crate::measured::{DAY, HOUR, assert_source, assert_times, counting, read, with_source};

#[test]
fn a_unit_in_the_header_needs_time_unit() {
    let cases = [
        ("time [min],u", "time_unit = \"min\"", 60.0),
        ("Logged at the oven\nhours,u", "time_unit = \"h\"", HOUR),
        ("t,u\nms,", "time_unit = \"ms\"", 1e-3),
        ("# t_d,u", "time_unit = \"d\"", DAY),
        ("# time in minutes, from the start\nt,u", "time_unit = \"min\"", 60.0),
        ("Age (weeks),u", "time_unit = 6.048e5", 7.0 * DAY),
    ];
    for (header, line, unit) in cases {
        let first = header.lines().count() + 1;
        assert_refused(read(&counting(header, &["0", "2"]), "", 1e-3), Some(first), line);
        assert_times(header, &["0", "2"], line, &[0.0, 2.0 * unit]);
        assert_times(header, &["0", "2"], "time_unit = 's'", &[0.0, 2.0]);
    }
    for spaced in
        ["t [min] u [W]\n0 1\n2 2", "t u\n[min] [W]\n0 1\n2 2", "run time (min) oven power\n0 1\n2 2"]
    {
        assert_refused(read(spaced, "", 1.0), Some(spaced.lines().count() - 1), "time_unit");
    }
    assert_times("time (s),u", &["0", "2"], "", &[0.0, 2.0]);
    assert_source(with_source("table = [[1, 0], [2, 6]], time_unit = 'h', start = 1", HOUR), &[[600.0, 1.0]]);
    assert_refused(read("t,u\n9:00:00,1\n9:01:00,2", "time_unit = 'h'", 1.0), Some(2), "is for numbers");
    assert_refused(read("t,u\n0,1\n1,2", "time_unit = 'weeks'", 1.0), Some(1), "`time_unit` is");
}

#[test]
fn unix_times_count_from_their_start() {
    let times = ["1716000000.1", "1716000060.2", "1716000120.3"];
    assert_refused(read(&counting("t,u", &times), "", 1.0), Some(2), "add `start = \"first\"`");
    assert_times("t,u", &times, "start = 'first'", &[0.0, 60.1, 120.2]);
    assert_times("t,u", &["1716000000", "1716000120"], "start = '2024-05-18 02:41Z'", &[-60.0, 60.0]);
    assert_refused(
        read("Date,u\n45429.5,1\n45439.5,2", "start = 'first'", 1.0),
        Some(2),
        "time_unit = \"d\"",
    );
    let milliseconds = ["1716000000000", "1716000060000"];
    assert_refused(
        read(&counting("t,u", &milliseconds), "start = 'first'", 1.0),
        Some(2),
        "time_unit = \"ms\"",
    );
    assert_times("t,u", &milliseconds, "start = 'first', time_unit = 'ms'", &[0.0, 60.0]);
}

#[test]
fn clocks_that_look_like_something_else_need_time_format() {
    let cases: [(&str, &[&str], &str, f64); 8] = [
        ("t,u", &["00:00", "00:30", "01:00"], "%M:%S", 30.0),
        ("t (mm:ss),u", &["59:00", "60:00", "61:00"], "%M:%S", 60.0),
        ("t,u", &["0000", "0030", "0100"], "%H%M", 1800.0),
        ("t,u", &["830", "845", "900", "915"], "%H%M", 900.0),
        ("HHMM,u", &["0", "100", "200"], "%H%M", HOUR),
        ("t,u", &["95930", "100000", "100030", "100100"], "%H%M%S", 30.0),
        ("t,u", &["10.15.00", "10.15.30", "10.16.00"], "%H.%M.%S", 30.0),
        ("t,u", &["2024022823", "2024022900", "2024022901"], "%Y%m%d%H", HOUR),
    ];
    for (header, times, format, step) in cases {
        let line = format!("time_format = \"{format}\"");
        assert_refused(read(&counting(header, times), "start = 'first'", 2.0 * step), Some(2), &line);
        assert_times(header, times, &line, &[0.0, step, 2.0 * step]);
    }
    // As minutes these rows would not last for the run.
    assert_times("t,u", &["00:00", "00:30", "01:00"], "", &[0.0, 1800.0, HOUR]);
    assert_times("t,u", &["0", "20", "40", "100"], "", &[0.0, 20.0, 40.0, 100.0]);
    assert_times("t,u", &["0000", "0030", "0100"], "time_unit = 's'", &[0.0, 30.0, 100.0]);
    assert_times("t,u", &["17.05.24", "18.05.24"], "date_order = 'dmy'", &[0.0, DAY]);
    assert_refused(read(&counting("t,u", &["Jan-24", "Feb-24"]), "", 1.0), Some(2), "time_format");
}

#[test]
fn time_format_is_that_of_strftime() {
    let cases = [
        ("%M:%S", ["0:59.5", "1:02.25"], 2.75),
        ("%H:%M:%S.%f", ["0:00:01.5", "0:00:02.25"], 0.75),
        ("%Y%m%d:%H%M", ["20070101:2310", "20070102:0010"], HOUR),
        ("%d/%m/%y %I:%M %p", ["01/02/24 11:00 AM", "02/02/24 12:30 PM"], DAY + 1.5 * HOUR),
        ("%Y %j %H%M", ["2024 60 2400", "2024 61 130"], 1.5 * HOUR),
        ("%b-%y", ["Feb-24", "Mar-24"], 29.0 * DAY),
        ("%FT%R%:z", ["2024-03-31T01:00+01:00", "2024-03-31T03:00+02:00"], HOUR),
        ("%s", ["1716000000", "1716000060"], 60.0),
    ];
    for (format, times, seconds) in cases {
        assert_times("t,u", &times, &format!("time_format = '{format}'"), &[0.0, seconds]);
    }
    let named_zone = ["2024-05-17 09:00 CEST", "2024-05-17 10:00 CEST"];
    assert_refused(read(&counting("t,u", &named_zone), "", 1.0), Some(2), "`time_format`");
    assert_times("t,u", &named_zone, "time_format = '%F %R CEST'", &[0.0, HOUR]);
    assert_refused(read("t,u\n1:00,1\n1:61,2", "time_format = '%M:%S'", 1.0), Some(3), "does not fit");
    assert_refused(read("t,u\n0,1\n1,2", "time_format = 'mm:ss'", 1.0), Some(1), "pattern of strftime");
}

#[test]
fn intervals_are_no_zones() {
    let cases = [
        ["22:00-23:00", "23:00-24:00", "24:00-25:00"],
        ["08:00 – 08:59", "09:00 – 09:59", "10:00 – 10:59"],
        ["2024-05-17 08:00-09:00", "2024-05-17 09:00-10:00", "2024-05-17 10:00-11:00"],
        [
            "17.05.2024 23:00 - 18.05.2024 00:00",
            "18.05.2024 00:00 - 18.05.2024 01:00",
            "18.05.2024 01:00 - 18.05.2024 02:00",
        ],
        // These are zones.
        ["2024-11-03 00:00-04:00", "2024-11-03 01:00-04:00", "2024-11-03 01:00-05:00"],
    ];
    for times in cases {
        assert_times("t,u", &times, "", &[0.0, HOUR, 2.0 * HOUR]);
    }
}

#[test]
fn dates_need_no_year() {
    assert_times(
        "t,u",
        &[" 12/31  23:00:00", " 12/31  24:00:00", " 01/01  01:00:00"],
        "",
        &[0.0, HOUR, 2.0 * HOUR],
    );
    assert_times("t,u", &["28.02. 12:00", "01.03. 12:00"], "", &[0.0, DAY]);
    assert_times("t,u", &["Feb 28", "Feb 29", "Mar 1"], "", &[0.0, DAY, 2.0 * DAY]);
    assert_refused(read(&counting("t,u", &["01/01", "01/02"]), "", 1.0), Some(3), "date_order");
}

#[test]
fn a_time_may_lie_in_several_columns() {
    let cases = [
        (
            "year,month,day,hour",
            ["2024,2,28,24", "2024,3,1,1"],
            "['year', 'month', 'day', 'hour']",
            DAY + HOUR,
        ),
        ("YY,MM,DD,hh,mm", ["24,1,2,0,50", "24,1,3,1,0"], "[1, 2, 3, 4, 5]", DAY + 600.0),
        ("Day,Month,Year,Time", ["1,Feb,2024,9:00", "2,Feb,2024,9:30"], "[1, 2, 3, 4]", DAY + 1800.0),
        ("month,day,hour", ["1,2,3", "1,3,4"], "['month', 'day', 'hour']", DAY + HOUR),
        ("year,doy,hour", ["2023,365,12", "2024,1,0.5"], "[1, 2, 3]", 12.5 * HOUR),
        ("year,month,day", ["2024.0,1.0,2.0", "2024.0,1.0,3.0"], "[1, 2, 3]", DAY),
        ("date,hour", ["2024-05-17,23", "2024-05-18,1"], "['date', 'hour']", 2.0 * HOUR),
        ("an,mois,jour,heure", ["2024,5,1,23", "2024,5,2,1"], "[1, 2, 3, 4]", 2.0 * HOUR),
    ];
    for (names, times, columns, seconds) in cases {
        assert_times(&format!("{names},u"), &times, &format!("time = {columns}"), &[0.0, seconds]);
    }
    let digits = counting("date,time,u", &["2024-05-17,0", "2024-05-17,10"]);
    assert_refused(read(&digits, "time = [1, 2]", 1.0), Some(2), "time_format");
}

#[test]
fn a_typical_year_is_one_year_without_a_leap_day() {
    // In the second the years ascend, so that nothing runs backwards.
    for years in [[1988, 1981], [1988, 1996]] {
        let [february, march] = years;
        let times = [
            format!("02/27/{february}"),
            format!("02/28/{february}"),
            format!("03/01/{march}"),
            format!("03/02/{march}"),
        ];
        assert_times("t,u", &times.each_ref().map(String::as_str), "", &[0.0, DAY, 2.0 * DAY, 3.0 * DAY]);
    }
    let leap = counting("t,u", &["1996-02-27", "1996-02-28", "1996-02-29", "1990-03-01"]);
    assert_source(read(&leap, "", 2.0 * DAY), &[[DAY, 2.0], [2.0 * DAY, 4.0]]);
    assert!(read(&leap, "", DAY).unwrap().notes()[0].to_string().contains("different years"));
    assert_times("t,u", &["2022-01-01", "2023-01-01", "2024-01-01"], "", &[0.0, 365.0 * DAY, 730.0 * DAY]);
    assert_times("t,u", &["2022-05-30", "2022-05-31", "2023-06-15"], "", &[0.0, DAY, 381.0 * DAY]);
}

#[test]
fn weather_files_are_known_by_their_content() {
    let epw = std::fs::read_to_string(stored("v1-settled/weather.epw")).unwrap();
    assert_source(read(&epw, "value = 'dry_bulb'", 5.0 * HOUR), &[[0.0, -7.0], [5.0 * HOUR, -2.0]]);
    assert_source(read(&epw, "value = 'wind_speed', start = '03-31 03:00'", HOUR), &[[0.0, 4.5]]);
    assert_source(read(&epw.replace(",60,?", ",0,?"), "value = 'Global horizontal'", HOUR), &[[HOUR, 20.0]]);
    assert_refused(read(&epw, "value = 'air'", HOUR), None, "is one of `dry_bulb`, `dew_point`");
    assert_refused(
        read(&epw.replace("?,-5.0", "?,99.9"), "value = 'dry_bulb'", HOUR),
        Some(11),
        "code for a missing",
    );

    let tmy = "700001,\"SOME, WHERE\",XX,-5.0,36.1,-80.0,273\nDate (MM/DD/YYYY),Time (HH:MM),a,b,GHI (W/m^2),c,d,Dry-bulb (C)\n\
               01/31/1988,23:00,0,0,1,A,7,10\n01/31/1988,24:00,0,0,2,A,7,11\n02/01/1996,01:00,0,0,3,A,7,13\n";
    assert_source(read(tmy, "time = [1, 2], value = 'Dry-bulb'", 2.0 * HOUR), &[[2.0 * HOUR, 13.0]]);
    assert_source(read(tmy, "time = [1, 2], value = 5", 2.0 * HOUR), &[[2.0 * HOUR, 3.0]]);
    assert_refused(read(tmy, "value = 'Dry-bulb'", HOUR), Some(4), "list both");
}

#[test]
fn start_is_any_time_of_the_file() {
    let times = ["14.07.2024 23:00", "15.07.2024 01:00", "15.07.2024 03:00"];
    for start in ["'07-15 01:00'", "'2024-07-15 01:00'", "'15.07.2024 01:00'", "2024-07-15T01:00:00"] {
        assert_times("t,u", &times, &format!("start = {start}"), &[-2.0 * HOUR, 0.0, 2.0 * HOUR]);
    }
    assert_times("t,u", &["9:00:00", "9:10:00", "9:20:00"], "start = 09:10:00", &[-600.0, 0.0, 600.0]);
    let zoned = ["2024-03-31 01:00+01:00", "2024-03-31 03:00+02:00", "2024-03-31 04:00+02:00"];
    assert_times("t,u", &zoned, "start = '03-31 03:00'", &[-HOUR, 0.0, HOUR]);
    let with = |start: &str| read(&counting("t,u", &times), &format!("start = '{start}'"), 1.0);
    assert_refused(with("noon"), Some(2), "`start` must be");
    assert_refused(with("2024-07-01"), Some(2), "starts late");
}

#[test]
fn a_period_repeats_the_rows() {
    let saw = with_source("table = [[0, 0], [10, 5]], period = 10", 35.0);
    assert_source(saw, &[[9.0, 4.5], [11.0, 0.5], [34.0, 2.0]]);
    let joined = with_source("table = [[6, 1], [18, 3]], time_unit = 'h', period = 86400", 3.0 * DAY);
    assert_source(joined, &[[0.0, 2.0], [6.0 * HOUR, 1.0], [2.0 * DAY + 21.0 * HOUR, 2.5]]);
    let cut = with_source("table = [[0, 0], [1, 4], [3, 0], [9, 9]], period = 2", 9.0);
    assert_source(cut, &[[3.5, 3.0], [8.5, 2.0]]);
    let late =
        read(&counting("t,u", &["01-13 01:00", "01-13 02:00"]), "start = '01-13 00:00', period = 10800", DAY);
    assert_source(late, &[[0.0, 1.5], [4.0 * HOUR, 1.0]]);
    let table = "table = [[0, 0], [12, 1], [24, 0]]";
    assert_refused(
        with_source(&format!("{table}, time_unit = 'h', period = 24"), DAY),
        Some(1),
        "unit of `end_time`",
    );
    assert_refused(with_source(&format!("{table}, period = 24"), 1e12), Some(1), "limit of 100000");
    assert_refused(with_source(&format!("{table}, period = 0"), 1.0), Some(1), "must be positive");
}

#[test]
fn a_gap_of_many_steps_is_bridged_only_on_request() {
    let hours = ["0", "1", "2", "3", "23"].map(|hour| format!("2024-06-01 {hour}:00"));
    let hours = hours.each_ref().map(String::as_str);
    assert_refused(read(&counting("t,u", &hours), "", 5.0 * HOUR), Some(6), "`max_gap = 72000`");
    assert_times("t,u", &hours, "max_gap = 72000", &[0.0, 1.0, 2.0, 3.0, 23.0].map(|hour| hour * HOUR));
    // The run ends before it.
    assert_times("t,u", &hours, "", &[0.0, HOUR, 2.0 * HOUR, 3.0 * HOUR]);
    assert_refused(
        read(&counting("t,u", &["0", "1", "2", "70", "71"]), "", 71.0),
        Some(5),
        "gap of 68 steps",
    );
    assert_times("t,u", &["0", "1", "2", "3", "6", "7"], "", &[0.0, 1.0, 2.0, 3.0, 6.0, 7.0]);
    assert_times("t,u", &["0", "1", "2", "3", "900"], "", &[0.0, 1.0, 2.0, 3.0, 900.0]);
}

#[test]
fn an_hour_of_summer_time_is_not_guessed() {
    let on =
        |day: &str, clocks: &[&str]| clocks.iter().map(|clock| format!("{day} {clock}")).collect::<Vec<_>>();
    let cases = [
        (on("2024-03-31", &["0:30", "1:00", "1:30", "3:00", "3:30"]), 0.5, "skipped"),
        (on("03/10/2024", &["0:00", "1:00", "3:00", "4:00", "5:00"]), 1.0, "skipped"),
        (on("2024-10-27", &["1:30", "2:00", "2:30", "2:00", "2:30"]), 0.5, "repeated"),
        (on("2024-11-03", &["0:00", "1:00", "1:00", "2:00", "3:00"]), 1.0, "repeated"),
    ];
    for (times, step, verb) in &cases {
        let times: Vec<_> = times.iter().map(String::as_str).collect();
        let message = read(&counting("t,u", &times), "", 3.0 * step * HOUR).unwrap_err().to_string();
        assert!(message.contains(verb) && message.contains("`summer_time = true`"), "{message}");
        assert_times(
            "t,u",
            &times,
            "summer_time = true",
            &[0.0, 1.0, 2.0, 3.0, 4.0].map(|k| k * step * HOUR),
        );
    }
    let as_written = [0.0, 1.0, 3.0, 4.0, 5.0].map(|hour| hour * HOUR);
    assert_times(
        "t,u",
        &cases[1].0.iter().map(String::as_str).collect::<Vec<_>>(),
        "summer_time = false",
        &as_written,
    );
    let short =
        counting("t,u", &["2024-03-31 0:00", "2024-03-31 1:00", "2024-03-31 3:00", "2024-03-31 4:00"]);
    assert_refused(read(&short, "", 3.0 * HOUR), Some(4), "summer time");
    let june = on("2024-06-02", &["0:00", "1:00", "3:00", "4:00", "5:00"]);
    assert_times("t,u", &june.iter().map(String::as_str).collect::<Vec<_>>(), "", &as_written);
}
