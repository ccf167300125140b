use super::*;
use crate::glsl::library::functions::{DERIVATIVES, TABLE, overloads};

const HEAD: &str =
    "uniform vec4 f0, f1, f2; uniform ivec4 i0, i1, i2; uniform uvec4 u0, u1, u2; uniform bvec4 b0, b1, b2;
uniform mat4 m0, m1, m2;";

const WHOLE: &str = "i0 = [-7, 12, 3, 2000000000]\ni1 = [2, 5, 3, 17]\ni2 = [9, 8, 30, 21]
u0 = [7, 4000000000, 3, 90]\nu1 = [2, 5, 3, 17]\nu2 = [9, 8, 30, 21]
b0 = [true, false, true, false]\nb1 = [true, true, false, false]\nb2 = [false, true, true, false]
m0 = [2, 1, 0.5, 0, -1, 3, 1, 0.25, 0.5, 2, 4, 1, 1, 0, -2, 1.5]\nm1 = [1, 2, 3, 4, 0.5, -6, 7, 8, 9, 1, -1, 2, 3, 4, 5, 0]\n";
const SMALL: &str = "f0 = [0.3, 0.12, 0.45, 0.2]\nf1 = [0.6, 0.55, 0.9, 0.7]\nf2 = [0.8, 0.7, 0.95, 0.75]";
const SIGNED: &str = "f0 = [-2.5, 1.75, -0.3, 3.5]\nf1 = [1.3, 2.5, 0.6, 4.1]\nf2 = [1.9, 2.75, 0.75, 4.5]";

/// The argument at this place, for a signature's letter.
fn argument(letter: char, place: usize, size: usize) -> String {
    match letter {
        '3' => format!("f{place}.xyz"),
        'V' => format!("f{place}.{}", &"xyzw"[..2 + (size + place) % 3]),
        'M' => format!("mat{}x{}(m{place})", size.max(2), 2 + size % 3),
        'Q' => format!("mat{}(m{place})", size.max(2)),
        _ => format!("{}{place}.{}", letter.to_lowercase(), &"xyzw"[..if letter.is_lowercase() { 1 } else { size }]),
    }
}

#[test]
fn every_built_in_function_gives_what_the_driver_gives() {
    let mut gl = GlRenderer::without_window().unwrap();
    let comparisons = ["lessThan", "lessThanEqual", "greaterThan", "greaterThanEqual", "equal", "notEqual"];
    let mut names: Vec<&str> = TABLE.iter().map(|(name, ..)| *name).chain(comparisons).collect();
    names.dedup();
    // `fma` is GLSL 4.00, and derivatives need a picture.
    names.retain(|name| *name != "fma" && !DERIVATIVES.contains(name));
    for floats in [SMALL, SIGNED] {
        let mut cases = Vec::new();
        for overload in names.iter().flat_map(|name| overloads(name)) {
            let (name, needs_vector) =
                (overload.name, comparisons.contains(&overload.name) || ["any", "all", "not"].contains(&overload.name));
            let has_domain = ["asin", "acos", "atanh", "pow", "log", "log2", "sqrt", "inversesqrt"].contains(&name);
            for (signature, size) in overload.signatures.split(' ').flat_map(|one| (1..=4).map(move |size| (one, size)))
            {
                if size == 1 && needs_vector || has_domain && floats == SIGNED {
                    continue;
                }
                let (given, result) = signature.split_at(signature.len() - 1);
                let mut arguments: Vec<String> =
                    given.chars().enumerate().map(|(place, letter)| argument(letter, place, size)).collect();
                match name {
                    "acosh" => arguments[0] = format!("1.0 + abs({})", arguments[0]),
                    "intBitsToFloat" | "uintBitsToFloat" => arguments[0] = arguments[0].replace('0', "1") + " << 25",
                    _ => {}
                }
                let call = format!("{name}({})", arguments.join(", "));
                let columns =
                    if "MTQO".contains(result) { vec![format!("{call}[0]"), format!("{call}[1]")] } else { vec![call] };
                cases.extend(columns.into_iter().map(|expression| (expression, !"IiUuBb".contains(result))));
            }
        }
        assert!(cases.len() > 350);
        assert_alike(&mut gl, HEAD, &format!("[uniforms]\n{WHOLE}{floats}"), &cases);
    }
}

#[test]
fn every_operator_and_constructor_gives_what_the_driver_gives() {
    let mut cases = Vec::new();
    let mut add =
        |is_float: bool, list: &str| cases.extend(list.split(';').map(|one| (one.trim().to_owned(), is_float)));
    for (kind, signs) in [("f", "+ - * /"), ("i", "+ - * / & | ^ << >>"), ("u", "+ - * / % & | ^ << >>")] {
        for sign in signs.split(' ') {
            add(
                kind == "f",
                &format!("{kind}0 {sign} {kind}1; {kind}0.xy {sign} {kind}1.z; {kind}0.y {sign} {kind}1.x"),
            );
            add(kind == "f", &format!("({kind}v = {kind}0, {kind}v.zx {sign}= {kind}1.xy, {kind}v)"));
        }
        for sign in ["<", ">", "<=", ">=", "==", "!="] {
            add(
                false,
                &format!("bvec3({kind}0.x {sign} {kind}1.x, {kind}0.z {sign} {kind}1.z, {kind}0.w {sign} {kind}1.w)"),
            );
        }
        add(
            kind == "f",
            &format!(
                "-{kind}0; +{kind}0; ({kind}v = {kind}0, {kind}v++); ({kind}v = {kind}0, --{kind}v); ({kind}v = {kind}0, {kind}v.y--, ++{kind}v)"
            ),
        );
        add(
            false,
            &format!(
                "ivec4({kind}0); uvec4({kind}1); bvec4({kind}1 - {kind}1.z); bvec2({kind}0 == {kind}0, {kind}0 != {kind}1)"
            ),
        );
        add(
            true,
            &format!("vec4({kind}0); vec3({kind}0.w); vec4({kind}0.xy, b0.x, 3); {kind}0.x * 0.5; {kind}1.x / f1"),
        );
    }
    add(
        false,
        "i2 % i1; ~i0; ~u0; i0 << u1; u0 >> i1.x; 1 + 2 * 3 - 8 / 3 << 1; 0x1F + 010; i0[i1.x]; i0.wzyx.yx; int(b0.x)",
    );
    add(false, "bvec4(b0.x && b0.y, b0.x || b0.y, b0.x ^^ b0.z, !b0.y); b0 == b1; b0.y ? i0 : i1; m0 == m1; m0 != m1");
    add(
        false,
        "(iv = i0, b0.y && ++iv.x > 0, b0.x || ++iv.y > 0, b0.x && ++iv.z > 0, iv); int[](4, 5, 6)[i1.x]; float[3](1., 2., 3.).length()",
    );
    add(
        true,
        "m0 * f0; f0 * m0; (m0 * m1)[2]; mat2x3(m0) * f0.xy; f0.xyz * mat2x3(m0); (mat2x3(m0) * mat4x2(m1))[3]; (m0 + m1)[1]",
    );
    add(
        true,
        "(m0 / 2.0 - 1.0)[3]; (-m0)[i1.x]; m1[i1.x][i1.z]; mat3(f0.x)[1]; mat4(mat2(f0))[1]; mat4(mat2(f0))[3]; mat2(f0.xyz, 1)[1]",
    );
    add(
        true,
        "(mv = m0, mv *= m1, mv[1]); (fv = f0, fv *= m0, fv); (fv = f0, fv.yz = fv.xy, fv); modf(f0, fv); (modf(f0, fv), fv)",
    );
    add(
        true,
        "(fv = f0, fv[i1.x] = 9.0, fv); (mv = m0, mv[i1.z].yw = f0.xy, mv[3]); b0.x ? 1 : f0.x; 1e-2 + .5f + 2.; f0.stp; f0.abgr",
    );
    let head = format!("{HEAD} vec4 fv; ivec4 iv; uvec4 uv; mat4 mv;");
    let cases: Vec<(String, bool)> =
        cases.into_iter().map(|(expression, is_float)| (format!("({expression})"), is_float)).collect();
    assert_alike(&mut GlRenderer::without_window().unwrap(), &head, &format!("[uniforms]\n{WHOLE}{SIGNED}"), &cases);
}

struct Expressions(oorandom::Rand32);

impl Expressions {
    /// `$f`, `$v`, `$i` and `$b` are a float, a vec3, an int and a bool. None is undefined, and only ints are compared.
    fn of(&mut self, kind: char, depth: u32) -> String {
        let forms = match (kind, depth) {
            ('f', 0) => "f0.x;f1.y;f2.z;0.5;-1.25;m0[1][2];float(i1.y)",
            ('v', 0) => "f0.xyz;f1.wzx;vec3(0.5, -1, 2);m0[2].xyz",
            ('i', 0) => "i0.x;i0.w;i1.y;3;-5;int(u0.y)",
            ('b', 0) => "b0.x;b0.y;true;false",
            ('f', _) => {
                "$f + $f;($f) - ($f);($f) * ($f) * 0.25;($f) / (1.0 + abs($f));sin(clamp($f, -3., 3.));min($f, $f);dot($v, $v) * 0.1;\
                length($v);($v).y;mix($f, $f, 0.3);($b ? $f : $f);sqrt(1.0 + abs($f));-($f);float(($i) & 7);smoothstep(-2., 2., $f);($v)[($i) & 1]"
            }
            ('v', _) => {
                "$v + $v;($v) * ($f) * 0.3;cross($v, $v) * 0.2;normalize(abs($v) + 1.0);($v).zxy;vec3($f, ($v).xy);\
                mat3(m0) * ($v) * 0.2;max($v, $f);($b ? $v : $v);reflect($v, vec3(0.6, 0, 0.8));mix($v, $v, bvec3($b, $b, true))"
            }
            ('i', _) => {
                "$i + $i;($i) * ($i);($i) - ($i);(($i) ^ ($i));(($i) >> (($i) & 15));(($i) << 3);($i) / (1 + (($i) & 7));\
                (($i) & 1023) % 7;max($i, $i);($b ? $i : $i);~($i);int($b);int(uint($i) >> 5u)"
            }
            _ => "($i) < ($i);(($i) & 1) == 0;($b && $b);($b || $b);!($b);(($b) ^^ ($b));any(bvec2($b, $b))",
        };
        let forms: Vec<&str> = forms.split(';').collect();
        let mut parts = forms[self.0.rand_range(0..forms.len() as u32) as usize].split('$');
        let start = parts.next().unwrap().to_owned();
        parts.fold(start, |text, part| text + &self.of(part.chars().next().unwrap(), depth - 1) + &part[1..])
    }
}

#[test]
fn seeded_random_expressions_give_what_the_driver_gives() {
    let (mut random, count) = (Expressions(oorandom::Rand32::new(2026)), crate::testing::seeded(480).cases as usize);
    let cases: Vec<(String, bool)> =
        "fvib".chars().cycle().take(count).map(|kind| (random.of(kind, 3), "fv".contains(kind))).collect();
    assert_alike(&mut GlRenderer::without_window().unwrap(), HEAD, &format!("[uniforms]\n{WHOLE}{SIGNED}"), &cases);
}
