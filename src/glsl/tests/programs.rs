use super::*;

/// Programs on ints, whose every branch depends on the pixel, so that a quad's lanes part ways.
struct Programs(oorandom::Rand32);

impl Programs {
    /// `$s` is a statement, `$l` one within a loop, and `$c` a condition. `@` is the depth, which names a counter.
    fn of(&mut self, kind: char, depth: u32) -> String {
        let plain = "a += b * 3 + 1;|b ^= a >> 1;|list[a & 3] += b;|a = list[b & 3] - a;|if ($c) return a + b;|swap(a, list[b & 3]);";
        let nested = "if ($c) { $s } else { $s }|if ($c) $s|{ $s $s $s }|for (int i@ = 0; i@ < (a & 3) + 1; i@++) { $l b += i@; $l }|\
            { int n@ = b & 3; while (n@-- > 0) { $l $l } }|{ int n@ = a & 3; do { $l $l } while (--n@ > 0); }|\
            switch (a & 3) { case 0: $s case 2: $s break; default: $s if ($c) break; case 1: $s }";
        let forms = match kind {
            'c' => "(a & 1) == 0|(b & 6) > 2|a > b && (b & 1) == 1|(a + b & 7) == 3".to_owned(),
            'l' if self.0.rand_range(0..3) == 0 => "if ($c) break;|if ($c) continue;".into(),
            _ if depth == 0 => plain.into(),
            // Mesa gets a `continue` within a `switch` wrong, so that is worked out by hand below.
            'l' => nested.replacen("$s", "$l", 6),
            _ => nested.into(),
        };
        let forms: Vec<&str> = forms.split('|').collect();
        let form = forms[self.0.rand_range(0..forms.len() as u32) as usize].replace('@', &depth.to_string());
        let mut parts = form.split('$');
        let start = parts.next().unwrap().to_owned();
        parts.fold(start, |text, part| {
            text + &self.of(part.chars().next().unwrap(), depth.saturating_sub(1)) + &part[1..]
        })
    }
}

#[test]
fn seeded_random_loops_and_branches_give_what_the_driver_gives() {
    let (mut gl, mut random) = (GlRenderer::without_window().unwrap(), Programs(oorandom::Rand32::new(7)));
    for _ in 0..crate::testing::seeded(30).cases {
        let source = format!(
            "out vec4 color; void swap(inout int x, inout int y) {{ int kept = x; x = y; y = kept; }}
            int f(int a, int b) {{ int list[4] = int[](1, 2, 3, 4); {} {} return a * 7 + b + list[0] - list[3]; }}
            void main() {{ int n = f(int(gl_FragCoord.x), int(gl_FragCoord.y)); color = vec4(n & 255, n >> 8 & 255, 0, 255) / 255.0; }}",
            random.of('s', 3),
            random.of('s', 2)
        );
        let [theirs, ours] = both(&mut gl, &everywhere(&source, ""), size(16, 16));
        assert!(theirs == ours, "{source}");
    }
}

#[test]
fn continue_within_two_switches_goes_on_with_the_loop() {
    let source = "out vec4 c; void main() { int x = int(gl_FragCoord.x), sum = 0;
        for (int i = 0; i < 4; i++) { switch (x) { default: switch (i & 1) { case 0: continue; } sum += 10; case 1: sum++; } sum += 2; }
        c = vec4(sum) / 255.0; }";
    let picture = CpuRenderer::default().render(&everywhere(source, ""), size(2, 1));
    assert_eq!([picture.pixels[0][0], picture.pixels[1][0]], [26, 12]);
}

#[test]
fn structs_arrays_overloads_and_macros_give_the_values_worked_out_by_hand() {
    let head = "#define MAX(a, b) ((a) > (b) ? (a) : (b))
        #define TWICE(x) \\
            (2 * (x))  // continued
        #define LARGER_THAN_FOUR(x) MAX(x, 4)
        #define GLUE(a, b) a##b
        #if defined(MAX) && __VERSION__ >= 330
        const int N = TWICE(1) + 1;
        #else
        nonsense
        #endif
        /* é, over
           two lines */
        precision highp float;
        struct Part { int weights[N]; bool is_on; };
        struct Whole { Part parts[2]; ivec2 at; };
        uniform Whole whole;
        uniform int plain[3] = int[](7, 8, 9), one = 1, unset;
        layout(std140) uniform Block { mat2 turn; int list[2]; bool flag; };
        layout(row_major) uniform Named { mat2x3 wide; } named;
        const ivec2[2] STEPS = ivec2[2](ivec2(1, 2), ivec2(3, 4));
        int counter = 10;
        uniform int buffer = 2; struct Taken { int patch; };
        int later(int sample) { Taken shared = Taken(sample); int a = 1, precise = 3; return shared.patch * buffer + precise; }
        int pick(int x); int pick(float x) { return 2; } int pick(int x) { return 1; } int pick(ivec2 x) { return 3; }
        int next(void) { return counter++; }
        void give(out int a, in int b, inout int c) { a = b; b = 0; c += a; }
        int given() { int a, b = 5, c = 1; give(a, b, c); return 100 * a + 10 * b + c; }
        Part made(int x) { return Part(int[N](x, x + 1, x + 2), true); }
        int shadowed() { int x = 1; { int x = x + 1; x++; } for (int x = 5; x < 6; x++); return x; }
        int dangling(bool a, bool b) { int x = 0; if (a) if (b) x = 1; else x = 2; return x; }
        int sum(int all[3]) { all[0] = 0; return all[0] + all[1] + all[2]; }";
    let keys =
        "[uniforms]\nwhole.parts = [{ weights = [1, 2, 3] }, { weights = [4, 5, 6], is_on = true }]\n'whole.at' = 9
        turn = [[1, 2], [3, 4]]\nlist = [5, 6]\nflag = true\n'Named.wide' = [1, 2, 3, 4, 5, 6]\n'plain[1]' = 80";
    let cases = [
        ("MAX(MAX(1, 5), MAX(2, 3))", 5),
        ("LARGER_THAN_FOUR(MAX(7, TWICE(TWICE(2))))", 8),
        ("GLUE(o, ne) + N", 4),
        ("whole.parts[one].weights[one + 1] + whole.at.y", 15),
        ("int(whole.parts[1].is_on) + int(whole.parts[0].is_on)", 1),
        ("plain[0] + plain[one] + unset", 87),
        ("int(turn[1].x) + list[one] + int(flag)", 10),
        ("int(named.wide[1][0] * 10.0 + named.wide[0][2])", 43),
        ("STEPS[one].y", 4),
        ("pick(1) + 10 * pick(1.0) + 100 * pick(ivec2(0))", 321),
        ("ivec2(next(), next()).y", 11),
        ("given()", 556),
        ("later(4)", 11),
        ("(-2147483648 >> 31 & 0xFFFFFFFF) + 3", 2),
        ("made(3).weights[one] + made(10).weights[2]", 16),
        ("int(made(1) == made(1)) + 2 * int(made(1) == made(2))", 1),
        ("shadowed() + 10 * dangling(true, false) + 100 * dangling(false, false)", 21),
        ("sum(plain) + plain[0]", 96),
    ];
    let expressions = cases.map(|(expression, _)| expression.to_owned());
    let found = evaluate(&mut GlRenderer::without_window().unwrap(), head, keys, &expressions);
    for ((expression, right), [theirs, ours]) in cases.into_iter().zip(found) {
        assert_eq!([theirs[0], ours[0]], [right; 2], "{expression}");
    }
}
