use super::*;
use crate::cpu::user_shader::{ShaderTrace, find_faults};
use crate::glsl::Stage;
use crate::glsl::observers::Trace;
use std::collections::BTreeMap;

/// Of the pixel whose centre is at 2.5, 0.5.
fn trace(source: &str) -> ShaderTrace {
    crate::cpu::inspect(&everywhere(source, ""), size(4, 1), [2, 0], &|| false).unwrap().traces.remove(0)
}

fn texts(trace: &Trace, wished: &[(usize, usize)]) -> Vec<String> {
    let shown = trace.shown(&BTreeMap::from_iter(wished.iter().copied()));
    shown.values.iter().map(|value| format!("{} {}", value.line, value.text())).collect()
}

#[test]
fn each_line_shows_its_values_for_the_chosen_turn_and_call() {
    let ShaderTrace { fragment, vertices, .. } = trace(
        "out vec4 c;
        float twice(float x) { return 2.0 * x; }
        void main() {
            float sum = gl_FragCoord.x;
            for (int i = 0; i < 3; i++)
                if (i == 1)
                    sum += twice(sum) + twice(1.0);
            if (sum < 0.0)
                discard;
            c.rg = vec2(sum, 0.1);
        }",
    );
    let (start, end) = (["5 gl_FragCoord = (2.5, 0.5, 0.5, 1)", "5 sum = 2.5"], ["9 → false", "11 c.rg = (9.5, 0.1)"]);
    assert_eq!(texts(&fragment, &[]), [&start[..], &["6 i = 0", "7 → false"], &end].concat());
    let second = ["6 i = 1", "7 → true", "3 x = 1", "3 → 2", "8 sum = 9.5"];
    assert_eq!(texts(&fragment, &[(2, 1), (0, 1)]), [&start[..], &second, &end].concat());
    let first = fragment.shown(&BTreeMap::new());
    assert_eq!(
        (Vec::from_iter(first.lines_not_run), first.choices[&2], fragment.lines_not_run.clone()),
        (vec![3, 8, 10], (0, 3), vec![10])
    );
    assert_eq!(fragment.faults[0].cause, "the output `c.zw` is not written");
    assert!(vertices.iter().any(|vertex| texts(vertex, &[]) == ["2 gl_VertexID = 1", "2 gl_Position = (3, -1, 0, 1)"]));
}

#[test]
fn the_first_undefined_result_is_found_at_its_line_and_what_follows_from_it_is_not() {
    for (statement, cause) in [
        ("y = pow(-x, 1.5);", "`pow` of a negative number: pow(-2.5, 1.5)"),
        ("y = normalize(vec2(x - x)).x;", "`normalize` of a vector of no length: normalize((0, 0))"),
        ("y = float[](1., 2.)[int(x)];", "an index out of range: 2, where the last is 1"),
        ("y = acos(x);", "`acos` of a number beyond ±1: acos(2.5)"),
        ("y = sqrt(-1.0);", "`sqrt` of a negative number: sqrt(-1)"),
        ("y = float(1 / int(x - x));", "a division by zero"),
        ("y = exp(x * 99.0) * 0.0;", "`*` gives NaN: inf * 0"),
        ("vec3 sum; sum += x;", "`sum` is used before it has a value"),
        ("y += lost(x);", "the result of lost() is used before it has a value"),
    ] {
        let source = format!(
            "out vec4 c; float lost(float x) {{ if (x < 0.0) return x; }}\nvoid main() {{ float x = gl_FragCoord.x, y = x > 9.0 ? sqrt(-x) : 0.0;\n{statement}\nc = vec4(y * 2.0); }}"
        );
        let faults: Vec<_> = trace(&source)
            .fragment
            .faults
            .iter()
            .map(|fault| (fault.line, crate::analysis::listing::fault(fault)))
            .collect();
        assert_eq!(faults, [(4, cause.to_owned())]);
    }
    assert!(trace("void main() {}").fragment.faults[0].cause.contains("no `out vec4`"));
}

#[test]
fn faults_are_counted_over_the_picture_and_a_uniform_that_is_never_set_is_named() {
    let source = "out vec4 c; uniform float unused, given, own = 1.0, forgotten;\nvoid main() {\nc = vec4(log(gl_FragCoord.x - 3.0) + given + own + forgotten); }";
    let loaded = everywhere(source, "uniforms = { given = 1, forgoten = 2 }");
    let found = &find_faults(&loaded, size(8, 5), &|| false).unwrap()[..];
    assert!(matches!(found, [one] if (one.fault.line, one.count) == (4, 15) && one.pixel.unwrap()[0] < 3));
    let expected = [
        "fragment shader:4: the uniform `forgotten` is never set, so it is 0.",
        "The shader has no uniform `forgoten`; did you mean `forgotten`?",
    ];
    assert_eq!(loaded.warnings(), expected);
}

#[test]
fn a_variable_becomes_a_picture_as_it_stood_after_its_line() {
    let source = "out vec4 c; void main() { float x = gl_FragCoord.x - 2.0;\nif (x < 1.0)\nx = sqrt(x + 1.0) * 2.0;\nc = vec4(0); }";
    let greys = |line: u32, range: Option<[f32; 2]>| {
        let mut loaded = everywhere(source, "");
        loaded.scene.cpu.variable = Some(Variable { name: "x".into(), line, stage: Stage::Fragment, range });
        CpuRenderer::default()
            .render(&loaded, size(4, 1))
            .pixels
            .into_iter()
            .map(|[red, green, blue, _]| [red, green, blue])
            .collect::<Vec<_>>()
    };
    assert_eq!(greys(2, None), [32, 96, 159, 223].map(|grey| [grey; 3]));
    assert_eq!(greys(4, Some([0.0, 4.0])), [[255, 0, 255], [90; 3], [156; 3], [0, 51, 102]]);
}
