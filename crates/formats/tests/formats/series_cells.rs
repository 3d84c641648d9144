//! The columns and cells of a series: `#`, quotes, indices and missing values.

use crate::common::{assert_refused, scratch};
use crate::measured::{assert_source, read, with_source};

const NAMED: &str = "time = 't', value = 'air'";

#[test]
fn a_hash_starts_a_comment_only_where_no_cell_can_be_meant() {
    let cases = [
        ("\"#\",\"t\",\"air\",\"rh\"\n1,0,5,60\n2,9,7,61", NAMED),
        ("#,t,air,event\n1,0,5,\n2,9,7,", NAMED),
        ("#\tt\tair\n0\t5\n9\t7", NAMED),
        ("\"#\" \"t\" \"air\"\n1 0 5\n2 9 7", NAMED),
        ("t,probe,air\n0,probe #2,5\n9,#3,7", NAMED),
        ("t,# of hits,air\n0,\"a # b, c\",5\n9,4,7", NAMED),
        ("Scan #,t,TC #1,TC #2\n1,0,3,5\n2,9,3,7", "time = 't', value = 'TC #2'"),
        (
            "t,air # in watts, at the top\n#####\n0,5 # cold, 3 tries\n#4,6\n3,5.6666667\n6,6.3333333\n9,7,# warm",
            NAMED,
        ),
        ("## Run 2\nt air\n0 5 # 3\n9 7", NAMED),
    ];
    for (content, keys) in cases {
        assert_source(read(content, keys, 9.0), &[[0.0, 5.0], [4.5, 6.0], [9.0, 7.0]]);
    }
}

#[test]
fn quotes_hold_spaces_separators_and_line_ends() {
    let cases = [
        "\"run time\" \"rh\" \"air temp\"\n0 60 5\n9 61 7",
        "'run time' 'air temp'\n0 5\n9 7",
        "\"run time\" , \"rh, inside\" , \"air temp\"\n0 , 60 , 5\n9 , 61 , 7",
        "run time,\"2\"\" pipe\",\"air\ntemp\"\n0,60,5\n9,61,7",
    ];
    for content in cases {
        assert_source(read(content, "time = 'run time', value = 'air temp'", 9.0), &[[0.0, 5.0], [9.0, 7.0]]);
    }
    assert_refused(read("t,air\n0,\"5\n9,7", NAMED, 9.0), Some(2), "a quote opens here");
}

#[test]
fn a_spreadsheets_error_is_no_comment() {
    for (cell, words) in
        [("#####", "too narrow"), ("#REF!", "formula"), ("#¡VALOR!", "formula"), ("#N/D", "formula")]
    {
        for separator in [",", "\t", " "] {
            assert_refused(
                read(&format!("t,air\n0,5\n{cell},6\n9,7").replace(',', separator), "", 9.0),
                Some(3),
                words,
            );
        }
        assert_refused(read(&format!("t,air\n{cell},5\n0,6\n9,7"), "", 9.0), Some(2), words);
        assert_refused(read(&format!("t,air\n0,5\n4,{cell}\n9,7"), "", 9.0), Some(3), words);
        let outline =
            heatbem_formats::OutlineFile::parse("outline.csv", format!("x,y\n0,0\n1,0\n{cell},1\n0,1"));
        assert_refused(outline, Some(4), words);
    }
}

#[test]
fn an_index_is_not_taken_for_the_time() {
    for name in ["", "\"\"", "Unnamed: 0", "#", "index", "k"] {
        let content = format!("{name},time,air\n0,0,5\n1,0.5,7\n2,1,9");
        assert_refused(read(&content, "value = 'air'", 1.0), Some(2), "`time = 1`");
        assert_source(read(&content, "time = 'time', value = 'air'", 1.0), &[[1.0, 9.0]]);
        assert_source(read(&content, "time = 1, value = 'air'", 1.0), &[[1.0, 7.0]]);
    }
    assert_source(read(",air\n2024-05-17 0:00,5\n2024-05-17 0:01,7", "", 60.0), &[[60.0, 7.0]]);
    for headless in ["time,air\n0,0,5\n1,0.5,7", "\"time\" \"air\"\n\"1\" 0 5\n\"2\" 0.5 7"] {
        assert_refused(read(headless, "value = 3, start = 'first'", 0.5), Some(2), "index");
    }
    assert_refused(read("air,time [s]\n0,0\n5.5,9", "", 1.0), Some(2), "`time = 1`");
    assert_refused(read("t,air\nabout 0,5\n1,6\n9,7", "start = 'first'", 1.0), Some(2), "is no number");
    assert_source(read("s,T\n0,5\n1,7", "", 1.0), &[[1.0, 7.0]]);
}

#[test]
fn what_may_be_a_code_is_refused_kept_or_dropped() {
    for code in ["-99.9", "-99", "99.9", "-9900", "-7999", "9.9e37", "-3.4028235e38", "32767", "-127", "-888"]
    {
        let content = format!("t,air\n0,21\n1,23\n2,{code}\n3,27\n4,29");
        assert_refused(read(&content, "", 4.0), Some(4), "`missing = \"keep\"`");
        assert_source(read(&content, "missing = 'drop'", 4.0), &[[2.0, 25.0]]);
        assert_source(read(&content, &format!("missing = [{code}]"), 4.0), &[[2.0, 25.0]]);
    }
    assert_source(read("t,air\n0,21\n1,-99.9\n2,23", "missing = 'keep'", 2.0), &[[1.0, -99.9]]);
    assert_refused(read("t,sun\n0,0\n1,400\n2,-99.9\n3,800", "", 3.0), Some(4), "code");
    assert_source(read("t,rh\n0,97\n1,99.9\n2,99.2\n3,95", "", 3.0), &[[1.0, 99.9]]);
    assert_source(read("t,u\n0,0\n1,33.3\n2,66.6\n3,99.9", "", 3.0), &[[3.0, 99.9]]);

    let blank = "t,air\n0,21\n1,\n2,NaN\n3,27";
    assert_source(read(blank, "missing = 'drop'", 3.0), &[[1.0, 23.0]]);
    assert!(
        read(blank, "missing = 'drop'", 3.0).unwrap().notes()[0]
            .to_string()
            .contains("line 3: rows with a missing value (2)")
    );
    // Dropping the first row does not move t = 0.
    assert_refused(
        read("t,air\n9:00:00,\n9:01:00,1\n9:02:00,2", "missing = 'drop'", 1.0),
        Some(3),
        "starts late",
    );
}

#[test]
fn a_missing_column_of_values_is_called_that() {
    let dated = |header: &str, end: &str| format!("{header}\n2024-05-17 09:00{end}\n2024-05-17 10:00{end}\n");
    for (content, keys) in [
        (dated("date", ""), ""),
        (dated("date,air", ""), "time = 'date', value = 'air'"),
        (dated("date;air", ";"), ""),
        (dated("date,air", ",5"), "value = 3"),
    ] {
        assert_refused(read(&content, keys, 1.0), Some(2), "the values are missing");
    }
    assert_refused(
        read(&dated("date,sky", ",dry and calm"), "time = 'date', value = 'air'", 1.0),
        Some(1),
        "no column `air`",
    );
    assert_source(read("air,t\n5,0\n7,9", "time = 't'", 9.0), &[[9.0, 7.0]]);
}

#[test]
fn a_file_name_may_have_any_kind_of_space() {
    let path = scratch("log 9.41\u{202F}AM.csv", "0,5\n9,7");
    assert_source(with_source(&format!("file = '{}'", path.display()), 9.0), &[[9.0, 7.0]]);
    scratch("twin 1.csv", "0,1\n9,1");
    let twin = scratch("twin\u{A0}1.csv", "0,5\n9,7");
    assert_refused(with_source(&format!("file = '{}'", twin.display()), 9.0), Some(1), "several files");
}
