//! Branches, loops and jumps.

use super::*;
use ast::{ExprData, IterationStatementData as Iteration, JumpStatementData as Jump, StatementData};

impl Compiler<'_> {
    pub fn statement(&mut self, statement: &ast::Statement) -> Result<()> {
        self.within(statement, |this| match &statement.content {
            StatementData::Declaration(declaration) => this.declaration(declaration),
            StatementData::Expression(inner) => {
                inner.0.iter().try_for_each(|expression| this.value(expression).map(drop))
            }
            StatementData::Compound(inner) => {
                this.scoped(|this| inner.statement_list.iter().try_for_each(|statement| this.statement(statement)))
            }
            StatementData::Selection(inner) => this.branch(inner),
            StatementData::Switch(inner) => this.scoped(|this| this.switch(inner)),
            StatementData::Iteration(inner) => this.scoped(|this| this.repeat(inner)),
            StatementData::Jump(inner) => this.jump(inner),
            StatementData::CaseLabel(_) => fail!(Invalid, this.line, "a `case` belongs directly within a `switch`"),
        })
    }

    fn body(&mut self, statement: &ast::Statement) -> Result<Block> {
        Ok(self.apart(|this| this.scoped(|this| this.statement(statement)))?.0)
    }

    fn branch(&mut self, branch: &ast::SelectionStatement) -> Result<()> {
        let condition = self.condition(&branch.cond)?;
        self.show("if", &condition);
        let (then, otherwise) = match &branch.rest.content {
            ast::SelectionRestStatementData::Statement(then) => (self.body(then)?, Block::new()),
            ast::SelectionRestStatementData::Else(then, otherwise) => (self.body(then)?, self.body(otherwise)?),
        };
        self.emit(Action::If { condition: condition.at, then, otherwise });
        Ok(())
    }

    fn switch(&mut self, switch: &ast::SwitchStatement) -> Result<()> {
        let value =
            self.whole_number(&switch.head, "what a `switch` chooses by").and_then(|value| self.copy(&value))?;
        self.show("switch", &value);
        let (outer, mut cases) = (std::mem::replace(&mut self.may_jump[0], true), Vec::<(Option<u32>, Block)>::new());
        for statement in &switch.body {
            if let StatementData::CaseLabel(label) = &statement.content {
                let label = match &label.content {
                    ast::CaseLabelData::Case(number) => {
                        Some(self.within(number, |this| this.fixed_number(number, "a case"))?)
                    }
                    ast::CaseLabelData::Def => None,
                };
                if cases.iter().any(|(earlier, _)| *earlier == label) {
                    fail!(Invalid, self.text.line_of(statement), "this case is there twice");
                }
                cases.push((label, Block::new()));
                continue;
            }
            let Some((_, block)) = cases.last_mut() else {
                fail!(Invalid, self.line, "a `switch` must start with a `case`")
            };
            block.extend(self.apart(|this| this.statement(statement))?.0);
        }
        self.may_jump[0] = outer;
        self.emit(Action::Switch { value: value.at, cases });
        Ok(())
    }

    fn repeat(&mut self, iteration: &ast::IterationStatement) -> Result<()> {
        let tested = |condition: &'_ ast::Condition| match &condition.content {
            ast::ConditionData::Expr(expression) => Ok(expression.clone()),
            ast::ConditionData::Assignment(..) => fail!(Unsupported, self.line, "a declaration as a loop's condition"),
        };
        let (start, condition, next, body) = match &iteration.content {
            Iteration::While(condition, body) => (None, Some(tested(condition)?), None, body),
            Iteration::DoWhile(body, condition) => (None, Some((**condition).clone()), None, body),
            Iteration::For(start, rest, body) => (
                Some(&start.content),
                rest.condition.as_ref().map(tested).transpose()?,
                rest.post_expr.as_deref(),
                body,
            ),
        };
        let steps_before = self.block.len();
        match start {
            Some(ast::ForInitStatementData::Declaration(declaration)) => self.declaration(declaration)?,
            Some(ast::ForInitStatementData::Expression(Some(expression))) => drop(self.value(expression)?),
            _ => {}
        }
        // Each turn shows the counters as it finds them, and not as the last one leaves them.
        let is_shown = |step: &mut Step| matches!(step.action, Action::Show(_));
        let counters: Block = self.block.extract_if(steps_before.., is_shown).collect();
        let test = self.apart(|this| {
            let Some(condition) = &condition else { return Ok(()) };
            let (holds, line) = (this.condition(condition)?, this.text.line_of(condition));
            let otherwise = vec![Step { line, action: Action::Break }];
            this.block.push(Step { line, action: Action::If { condition: holds.at, then: Block::new(), otherwise } });
            Ok(())
        })?;
        let (outer, writes_before) = (std::mem::replace(&mut self.may_jump, [true; 2]), self.done.writes.len());
        let is_declared = matches!(start, Some(ast::ForInitStatementData::Declaration(_)));
        let body: Block = counters.into_iter().filter(|_| is_declared).chain(self.body(body)?).collect();
        self.may_jump = outer;
        let most_turns = self.count_turns(start, condition.as_ref(), next, writes_before);
        let mut next = self.apart(|this| next.map(|expression| this.value(expression)).transpose())?.0;
        next.retain_mut(|step| !(is_declared && is_shown(step)));

        let (scope, tests_first) = (self.done.scopes.len(), !matches!(iteration.content, Iteration::DoWhile(..)));
        self.done.scopes.push(Scope { line: self.line, function: None });
        self.emit(Action::Loop(Box::new(Loop { scope, test: test.0, body, next, tests_first, most_turns })));
        Ok(())
    }

    /// Of `for (int i = 0; i < 8; i++)` and its like: with constants, and a counter that the body leaves alone.
    fn count_turns(
        &mut self,
        start: Option<&ast::ForInitStatementData>,
        condition: Option<&ast::Expr>,
        next: Option<&ast::Expr>,
        writes_before: usize,
    ) -> Option<u32> {
        let ast::ForInitStatementData::Declaration(declaration) = start? else { return None };
        let ast::DeclarationData::InitDeclaratorList(list) = &declaration.content else { return None };
        let (name, ast::InitializerData::Simple(first)) =
            (list.head.name.as_ref()?, &list.head.initializer.as_ref()?.content)
        else {
            return None;
        };
        let is_counter = |expression: &ast::Expr| matches!(&expression.content, ExprData::Variable(other) if other.as_str() == name.as_str());
        let Some(Meaning::Variable(counter)) = self.meaning(name.as_str()).cloned() else { return None };
        let is_changed =
            self.done.writes[writes_before..].iter().any(|(written, _)| overlap(written, &counter.value.range()));
        let scalar = counter.value.ty.shape().filter(|shape| shape.count() == 1 && !is_changed)?.scalar;
        let mut number = |expression: &ast::Expr| {
            let value = self.apart(|this| this.value(expression)).ok()?.1;
            let is_plain = value.is_constant && value.ty.converts_to(&counter.value.ty);
            value.ty.shape().filter(|_| is_plain).map(|shape| shape.scalar.number(self.bits(&value)[0]))
        };
        let ExprData::Binary(comparison, left, bound) = &condition?.content else { return None };
        let stride = match &next?.content {
            ExprData::PostInc(target) if is_counter(target) => 1.0,
            ExprData::PostDec(target) if is_counter(target) => -1.0,
            ExprData::Unary(sign, target) if is_counter(target) && sign.content == ast::UnaryOpData::Inc => 1.0,
            ExprData::Unary(sign, target) if is_counter(target) && sign.content == ast::UnaryOpData::Dec => -1.0,
            ExprData::Assignment(target, sign, by) if is_counter(target) => match sign.content {
                ast::AssignmentOpData::Add => number(by)?,
                ast::AssignmentOpData::Sub => -number(by)?,
                _ => return None,
            },
            _ => return None,
        };
        let (first, bound) = (number(first)?, number(bound).filter(|_| is_counter(left))?);
        let nears_bound = match comparison.content {
            ast::BinaryOpData::Lt | ast::BinaryOpData::Lte => stride > 0.0,
            // Counting down, an unsigned number wraps round.
            ast::BinaryOpData::Gt | ast::BinaryOpData::Gte => stride < 0.0 && scalar != Scalar::Uint,
            _ => false,
        };
        // Far out, a step is lost in a float's rounding, and an int overflows.
        let is_exact = first.abs().max(bound.abs()) < 1e5 * stride.abs().min(1e3);
        (nears_bound && is_exact).then(|| (1.01 * (bound - first) / stride).max(0.0) as u32 + 1)
    }

    fn jump(&mut self, jump: &ast::JumpStatement) -> Result<()> {
        let action = match &jump.content {
            Jump::Break if self.may_jump[0] => Action::Break,
            Jump::Continue if self.may_jump[1] => Action::Continue,
            Jump::Break | Jump::Continue => fail!(Invalid, self.line, "there is no loop here to leave"),
            Jump::Discard if self.stage == Stage::Vertex => {
                fail!(Invalid, self.line, "only a fragment can be discarded")
            }
            Jump::Discard => Action::Discard,
            Jump::Return(given) => {
                let Some(result) = self.result.clone() else { return Ok(()) };
                let value = given.as_ref().map(|given| self.value(given)).transpose()?;
                let value =
                    self.convert(&value.unwrap_or(Value { ty: Type::Void, at: 0, is_constant: true }), &result.ty)?;
                if result.ty != Type::Void {
                    self.emit(Action::Store { to: result.at, offset: None, from: value.range() });
                    self.show("return", &value);
                }
                Action::Return
            }
        };
        self.done.may_discard |= matches!(action, Action::Discard);
        self.emit(action);
        Ok(())
    }
}
