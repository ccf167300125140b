//! Operators.

use super::*;
use crate::glsl::library::operators;
use crate::glsl::types::Shape;
use ast::{AssignmentOpData, BinaryOpData, ExprData, UnaryOpData};

fn sign_of(operator: &BinaryOpData) -> &'static str {
    use BinaryOpData::*;
    match operator {
        Or => "||",
        Xor => "^^",
        And => "&&",
        BitOr => "|",
        BitXor => "^",
        BitAnd => "&",
        Equal => "==",
        NonEqual => "!=",
        Lt => "<",
        Gt => ">",
        Lte => "<=",
        Gte => ">=",
        LShift => "<<",
        RShift => ">>",
        Add => "+",
        Sub => "-",
        Mult => "*",
        Div => "/",
        Mod => "%",
    }
}

fn sign_within(assignment: &AssignmentOpData) -> Option<&'static str> {
    use AssignmentOpData::*;
    Some(match assignment {
        Equal => return None,
        Mult => "*",
        Div => "/",
        Mod => "%",
        Add => "+",
        Sub => "-",
        LShift => "<<",
        RShift => ">>",
        And => "&",
        Xor => "^",
        Or => "|",
    })
}

impl Compiler<'_> {
    pub fn value(&mut self, expression: &ast::Expr) -> Result<Value> {
        self.within(expression, |this| match &expression.content {
            ExprData::Variable(_) | ExprData::Bracket(..) => this.place(expression).and_then(|place| this.load(&place)),
            ExprData::Dot(_, word) => {
                let value = this.place(expression).and_then(|place| this.load(&place))?;
                this.mention(word, this.text.of(expression), &value);
                Ok(value)
            }
            ExprData::IntConst(number) => this.constant(Scalar::Int, number.cast_unsigned()),
            ExprData::UIntConst(number) => this.constant(Scalar::Uint, *number),
            ExprData::BoolConst(truth) => this.constant(Scalar::Bool, (*truth).into()),
            ExprData::FloatConst(number) => this.constant(Scalar::Float, number.to_bits()),
            ExprData::DoubleConst(_) => fail!(Unsupported, this.line, "`double`"),
            ExprData::Unary(operator, operand) => match operator.content {
                UnaryOpData::Inc => this.count(operand, "+").map(|[_, after]| after),
                UnaryOpData::Dec => this.count(operand, "-").map(|[_, after]| after),
                UnaryOpData::Add => this.unary("+", operand),
                UnaryOpData::Minus => this.unary("-", operand),
                UnaryOpData::Not => this.unary("!", operand),
                UnaryOpData::Complement => this.unary("~", operand),
            },
            ExprData::PostInc(operand) => this.count(operand, "+").map(|[before, _]| before),
            ExprData::PostDec(operand) => this.count(operand, "-").map(|[before, _]| before),
            ExprData::Binary(operator, left, right) => match sign_of(operator) {
                sign @ ("&&" | "||") => this.short_circuit(sign, left, right),
                sign => {
                    let operands = [this.value(left)?, this.value(right)?];
                    this.line = this.text.line_of(operator);
                    this.binary(sign, operands)
                }
            },
            ExprData::Ternary(condition, first, second) => this.choose(condition, [first, second]),
            ExprData::Assignment(target, operator, source) => {
                let (place, mut value) = (this.place(target)?, this.value(source)?);
                if let Some(sign) = sign_within(operator) {
                    value = this.load(&place).and_then(|old| this.binary(sign, [old, value]))?;
                }
                this.assign(target, &place, &value)
            }
            ExprData::FunCall(callee, arguments) => this.call(callee, arguments),
            ExprData::Comma(first, second) => this.value(first).and_then(|_| this.value(second)),
        })
    }

    pub fn assign(&mut self, target: &ast::Expr, place: &Place, value: &Value) -> Result<Value> {
        let name = self.text.of(target);
        let stored = self.store(place, &name, value)?;
        if let ExprData::Dot(_, word) = &target.content {
            self.mention(word, name.clone(), &stored);
        }
        self.show(name, &stored);
        Ok(Value { is_constant: false, ..stored })
    }

    /// `++` or `--`. Returns the value before and after.
    fn count(&mut self, target: &ast::Expr, sign: &'static str) -> Result<[Value; 2]> {
        let place = self.place(target)?;
        let (before, one) = (self.load(&place).and_then(|value| self.copy(&value))?, self.constant(Scalar::Int, 1)?);
        let after = self.binary(sign, [before.clone(), one])?;
        Ok([before, self.assign(target, &place, &after)?])
    }

    /// As far as GLSL does so without being asked.
    pub fn convert(&mut self, value: &Value, ty: &Type) -> Result<Value> {
        match ty.shape() {
            _ if !value.ty.converts_to(ty) => fail!(Invalid, self.line, "expected `{ty}`, and found `{}`", value.ty),
            Some(shape) => self.cast(value, shape.scalar),
            None => Ok(value.clone()),
        }
    }

    /// The same numbers, as another kind.
    pub fn cast(&mut self, value: &Value, scalar: Scalar) -> Result<Value> {
        let Some(shape) = value.ty.shape() else {
            fail!(Invalid, self.line, "expected numbers, and found `{}`", value.ty)
        };
        let ty = Type::Numbers(Shape { scalar, ..shape });
        match operators::conversion(shape.scalar, scalar) {
            Some(recipe) => self.compute("a conversion", recipe, std::slice::from_ref(value), &ty),
            None => Ok(Value { ty, ..*value }),
        }
    }

    pub fn condition(&mut self, expression: &ast::Expr) -> Result<Value> {
        self.value(expression).and_then(|value| self.convert(&value, &Type::BOOL))
    }

    fn unary(&mut self, sign: &'static str, operand: &ast::Expr) -> Result<Value> {
        let value = self.value(operand)?;
        let shape = value.ty.shape().filter(|shape| sign != "!" || shape.count() == 1);
        let Some(recipe) = shape.and_then(|shape| operators::unary(sign, shape.scalar)) else {
            fail!(Invalid, self.line, "there is no `{sign}` for `{}`", value.ty);
        };
        self.compute(sign, recipe, std::slice::from_ref(&value), &value.ty)
    }

    fn binary(&mut self, sign: &'static str, [left, right]: [Value; 2]) -> Result<Value> {
        let line = self.line;
        let mismatch = || fail!(Invalid, line, "there is no `{sign}` for `{}` and `{}`", left.ty, right.ty);
        if matches!(sign, "==" | "!=") {
            let ty = if left.ty.converts_to(&right.ty) { &right.ty } else { &left.ty };
            if !right.ty.converts_to(ty) || ty.words() == 0 {
                return mismatch();
            }
            let operands = [self.convert(&left, ty)?, self.convert(&right, ty)?];
            return self.compare(sign, operands);
        }
        let Some((a, b)) = left.ty.shape().zip(right.ty.shape()) else { return mismatch() };
        let scalar =
            if matches!(sign, "<<" | ">>") && b.scalar.is_integer() { a.scalar } else { a.scalar.max(b.scalar) };
        let is_of_bools = [a, b].map(|shape| shape.scalar == Scalar::Bool);
        let Some(mut recipe) = operators::binary(sign, scalar).filter(|_| is_of_bools[0] == is_of_bools[1]) else {
            return mismatch();
        };
        let (rows, columns) = match () {
            _ if a.count() == 1 => (b.rows, b.columns),
            _ if b.count() == 1 => (a.rows, a.columns),
            _ if sign == "*" && (a.is_matrix() || b.is_matrix()) => {
                recipe = operators::MATRIX_PRODUCT;
                match a.is_matrix() {
                    true if a.columns == b.rows => (a.rows, b.columns),
                    false if a.rows == b.rows => (1, b.columns),
                    _ => return mismatch(),
                }
            }
            _ if (a.rows, a.columns) == (b.rows, b.columns) => (a.rows, a.columns),
            _ => return mismatch(),
        };
        let gives_bool = matches!(sign, "<" | ">" | "<=" | ">=" | "^^");
        if gives_bool && rows * columns > 1 {
            return mismatch();
        }
        let operands = [self.cast(&left, scalar)?, self.cast(&right, scalar)?];
        let ty = if gives_bool { Type::BOOL } else { Type::Numbers(Shape { scalar, rows, columns }) };
        let result = self.compute(sign, recipe, &operands, &ty)?;
        // A row, from a vector times a matrix, is a vector again.
        Ok(if rows == 1 && columns > 1 { Value { ty: Type::floats(columns), ..result } } else { result })
    }

    /// Of two values of one type, which may be a struct or an array.
    fn compare(&mut self, sign: &'static str, operands: [Value; 2]) -> Result<Value> {
        let (mut parts, mut verdicts, mut is_constant) = (Vec::new(), Vec::new(), true);
        operands[0].ty.for_each_leaf("", 0, &mut |_, ty, skipped| parts.push((ty.clone(), skipped)));
        for (ty, skipped) in parts {
            let Some(recipe) = ty.shape().and_then(|shape| operators::binary(sign, shape.scalar)) else {
                fail!(Invalid, self.line, "there is no `{sign}` for `{ty}`");
            };
            let pair = operands.each_ref().map(|whole| Value { ty: ty.clone(), at: whole.at + skipped, ..*whole });
            let verdict = self.compute(sign, recipe, &pair, &Type::vector(Scalar::Bool, ty.words()))?;
            is_constant &= verdict.is_constant;
            verdicts.extend(verdict.range());
        }
        let all = self.gather(&Type::vector(Scalar::Bool, verdicts.len() as u32), verdicts, is_constant)?;
        if all.ty == Type::BOOL {
            return Ok(all);
        }
        self.compute(sign, if sign == "==" { operators::ALL } else { operators::ANY }, &[all], &Type::BOOL)
    }

    fn short_circuit(&mut self, sign: &str, left: &ast::Expr, right: &ast::Expr) -> Result<Value> {
        let left = self.condition(left)?;
        let (right, settled) = (self.apart(|this| this.condition(right))?, (Block::new(), left.clone()));
        self.either(&left, if sign == "&&" { [right, settled] } else { [settled, right] })
    }

    fn choose(&mut self, condition: &ast::Expr, [first, second]: [&ast::Expr; 2]) -> Result<Value> {
        let condition = self.condition(condition)?;
        let ways = [self.apart(|this| this.value(first))?, self.apart(|this| this.value(second))?];
        self.either(&condition, ways)
    }

    /// The value of the first way if the condition holds, and otherwise of the second. Only that one's steps are run.
    fn either(&mut self, condition: &Value, ways: [(Block, Value); 2]) -> Result<Value> {
        let ty = ways[usize::from(ways[0].1.ty.converts_to(&ways[1].1.ty))].1.ty.clone();
        if condition.is_constant && ways.iter().all(|(_, value)| value.is_constant && value.ty.converts_to(&ty)) {
            return self.convert(&ways[usize::from(self.bits(condition)[0] == 0)].1, &ty);
        }
        let result = self.allocate(&ty)?;
        let [then, otherwise] = ways.map(|(block, value)| {
            self.apart(|this| {
                this.block = block;
                let from = this.convert(&value, &ty)?.range();
                this.emit(Action::Store { to: result.at, offset: None, from });
                Ok(())
            })
        });
        self.emit(Action::If { condition: condition.at, then: then?.0, otherwise: otherwise?.0 });
        Ok(result)
    }
}
