//! Runs that the system or the memory budget holds back.

use std::f64::consts::{PI, TAU};
use std::fs;

use heatbem_formats::results::State;

use crate::case::{Case, SQUARE, run};

#[cfg(target_os = "linux")]
#[test]
fn a_limit_on_the_data_ends_the_run_in_good_order() {
    let case = Case::new("data-limit", SQUARE);
    let script = "ulimit -d $1; exec \"$0\" solve problem.toml --out out --threads 1 --no-report \
                  --refine uniform --operator dense --until 1e6";
    // 100 MB, beside the buffer of twice the caches that the products of matrices reserve.
    let cache = fs::read_to_string("/sys/devices/system/cpu/cpu0/cache/index3/size").unwrap_or_default();
    let limit = (100_000 + 2 * cache.trim().trim_end_matches('K').parse().unwrap_or(0u64)).to_string();
    let mut shell = std::process::Command::new("sh");
    let ended = run(shell.current_dir(&case.0).args(["-c", script, env!("CARGO_BIN_EXE_heatbem"), &limit]));
    assert_eq!(ended.code, Some(1), "{}", ended.complaints);
    assert!(
        ended.complaints.contains("does not fit in memory")
            && ended.complaints.contains("leave out --operator dense")
    );
    assert_eq!(case.status().state(), State::Failed);
}

/// No system has room for such a stack, so every thread is refused.
#[cfg(target_pointer_width = "64")]
#[test]
fn without_threads_the_run_goes_on_alone_unless_their_number_was_asked_for() {
    let case = Case::new("no-threads", SQUARE);
    let without_threads = |flags| {
        run(case.command(flags).env("RUST_MIN_STACK", (1u64 << 60).to_string()).env("RAYON_NUM_THREADS", "4"))
    };
    case.solve("--until 200", 0);
    let elements = fs::read(case.out("elements.csv")).unwrap();

    let ended = without_threads("--until 200");
    assert!(ended.code == Some(0) && ended.complaints.contains("goes on with 1"), "{}", ended.complaints);
    assert!(fs::read(case.out("elements.csv")).unwrap() == elements);
    let ended = without_threads("--threads 3");
    assert!(
        ended.code == Some(1) && ended.complaints.contains("cannot start 3 threads"),
        "{}",
        ended.complaints
    );
}

/// A unit sphere as an OBJ file, with `2 * around * (rings - 1)` triangles.
fn sphere(rings: usize, around: usize) -> String {
    let mut text = String::from("v 0 0 1\nv 0 0 -1\n");
    for ring in 1..rings {
        let (radius, z) = (PI * ring as f64 / rings as f64).sin_cos();
        for angle in (0..around).map(|k| TAU * k as f64 / around as f64) {
            text += &format!("v {} {} {z}\n", radius * angle.cos(), radius * angle.sin());
        }
    }
    let vertex = |ring: usize, k: usize| match ring {
        0 => 1,
        _ if ring == rings => 2,
        _ => 3 + (ring - 1) * around + k % around,
    };
    for ring in 1..rings {
        for k in 0..around {
            let [a, b] = [vertex(ring, k), vertex(ring, k + 1)];
            text += &format!("f {a} {b} {}\nf {b} {a} {}\n", vertex(ring - 1, k + 1), vertex(ring + 1, k));
        }
    }
    text
}

#[test]
fn a_surface_that_cannot_fit_is_refused_with_advice() {
    let case = Case::new(
        "many-facets",
        "end_time = 0.1\nconductivity = 1\nheat_capacity = 1\ninitial = 0\nconvection = { h = 1, ambient = 1 }\n\
        domain.file = 'sphere.obj'",
    );
    fs::write(case.0.join("sphere.obj"), sphere(50, 100)).unwrap();
    let complaints = case.solve("--accuracy 0.01 --time elements --memory 1G", 1).complaints;
    for words in ["step 0 does not fit", "at least", "fewer triangles", "each of its 9800", "more --memory"] {
        assert!(complaints.contains(words), "{complaints}");
    }
}
