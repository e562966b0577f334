//! Types as they are written.

use super::tree::{TypeExpr, TypeKind};
use super::{Parsed, Parser, fault};
use crate::types::Int;

impl Parser<'_> {
    /// `: type`
    pub(super) fn annotation(&mut self) -> Parsed<TypeExpr> {
        if !self.eat(":") {
            return Err(self.expected("`:` and a type"));
        }
        self.type_expression()
    }

    pub(super) fn result_type(&mut self) -> Parsed<Option<TypeExpr>> {
        self.eat("->").then(|| self.type_expression()).transpose()
    }

    fn type_expression(&mut self) -> Parsed<TypeExpr> {
        let start = self.peek().span;
        let kind = self.nested(Self::type_kind)?;
        Ok(TypeExpr { kind, span: self.since(start) })
    }

    fn type_kind(&mut self) -> Parsed<TypeKind> {
        if let Some(int) = Int::named(self.peek().text) {
            self.next += 1;
            Ok(TypeKind::Int(int))
        } else if self.eat("bool") {
            Ok(TypeKind::Bool)
        } else if self.eat("[") {
            self.array_type()
        } else if self.eat("&") {
            self.pointer_type()
        } else {
            Err(self.expected("a type"))
        }
    }

    fn array_type(&mut self) -> Parsed<TypeKind> {
        let is_mut = self.eat("mut");
        let element = Box::new(self.type_expression()?);
        self.expect(";")?;
        let first = Box::new(self.expression()?);
        let (start, end) = if self.eat("to") {
            (Some(first), Box::new(self.expression()?))
        } else {
            (None, first)
        };
        self.expect("]")?;
        Ok(TypeKind::Array { element, is_mut, start, end })
    }

    fn pointer_type(&mut self) -> Parsed<TypeKind> {
        self.eat("mut");
        if self.eat("isr") {
            Ok(TypeKind::Isr)
        } else if self.eat("fun") {
            self.expect("(")?;
            let parameters = self.list(")", Self::type_expression)?;
            Ok(TypeKind::Function { parameters, result: self.result_type()?.map(Box::new) })
        } else if self.eat("[") {
            self.eat("mut");
            let element = self.type_expression()?;
            if self.at(";") {
                let message = "a pointer to an array is a slice, whose type has no bounds";
                return Err(fault(self.peek().span, message));
            }
            self.expect("]")?;
            Ok(TypeKind::Slice(Box::new(element)))
        } else {
            Ok(TypeKind::Pointer(Box::new(self.type_expression()?)))
        }
    }
}
