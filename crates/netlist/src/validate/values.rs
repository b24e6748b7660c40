//! Checks that each value's operands come before it, and have the types that it needs.

use virdant_hir::queries::BinaryOp;

use super::{Invalid, Result, Validator, choices::LastInputs, get, require, require_same_type};
use crate::{
    ChoiceKind, Choose, Constant, FunctionId, Memory, Net, NetId, NetKind, Type, UnaryOp, Value,
    ValueId, ValueKind,
};

/// Checks one value.
struct ValueCheck<'a> {
    validator: &'a Validator<'a>,
    id: ValueId,
    ty: &'a Type,
}

impl Validator<'_> {
    pub(super) fn check_value(&self, id: ValueId, value: &Value, inputs: &LastInputs) -> Result {
        let ty = get(&self.module.types, value.ty)?;
        ValueCheck { validator: self, id, ty }.check(&value.kind, inputs)
    }
}

impl<'a> ValueCheck<'a> {
    fn check(&self, kind: &ValueKind, last_inputs: &LastInputs) -> Result {
        let logic = self.validator.logic;
        match *kind {
            ValueKind::Undefined => Ok(()),
            ValueKind::Constant(ref constant) => require_fits(constant, self.ty.width),
            ValueKind::Net(net) => {
                let is_memory = matches!(self.read_net(net)?.kind, NetKind::Memory(_));
                require(!is_memory, "a memory is read without an address")
            }
            ValueKind::Read { memory, address } => self.read_port(memory, address),
            ValueKind::Parameter(position) => {
                let count = self.validator.function.map_or(0, |function| function.parameters.len());
                require(position < count, "there is no such parameter")
            }
            ValueKind::Binding(binding) => self.has_own_type(get(&logic.bindings, binding)?.value),
            ValueKind::Let { ref bindings, value } => {
                for &binding in bindings {
                    self.operand(get(&logic.bindings, binding)?.value)?;
                }
                self.has_own_type(value)
            }
            ValueKind::Driven(operand)
            | ValueKind::Unary(UnaryOp::Not | UnaryOp::Negate, operand) => {
                self.has_own_type(operand)
            }
            ValueKind::Unary(UnaryOp::Any | UnaryOp::All, operand) => {
                self.operand(operand)?;
                self.is_bit()
            }
            ValueKind::Binary(op, left, right) => self.binary(op, left, right),
            ValueKind::Equivalent(left, right) => self.comparison(left, right),
            ValueKind::Mux { condition, if_true, if_false } => {
                require(self.operand(condition)?.ty.is_bit(), "the condition is not a bit")?;
                self.has_own_type(if_true)?;
                self.has_own_type(if_false)
            }
            ValueKind::Choose(ref choose) => self.choose(choose, last_inputs),
            ValueKind::Call { function, ref arguments } => self.call(function, arguments),
            ValueKind::Slice { base, low } => {
                let end = low.saturating_add(self.ty.width);
                require(end <= self.operand(base)?.width, "the slice lies outside its base")
            }
            ValueKind::Select { base, index } => {
                let positions = 1u32.checked_shl(self.operand(index)?.width);
                let is_exact = positions == Some(self.operand(base)?.width);
                require(is_exact, "the index does not count exactly the bits of its base")?;
                self.is_bit()
            }
            ValueKind::Concat(ref parts) => self.concat(parts),
            ValueKind::Resize(operand) => {
                self.operand(operand)?;
                Ok(())
            }
            ValueKind::SignExtend(operand) => {
                require(self.operand(operand)?.width <= self.ty.width, "the extension narrows")
            }
            ValueKind::Variant { position, ref fields } => self.variant(position, fields),
            ValueKind::TryCast(operand) => self.try_cast(operand),
        }
    }

    /// The type of an operand, which must come before the value.
    fn operand(&self, operand: ValueId) -> Result<&'a Type> {
        let ty = self.validator.type_of(operand)?;
        require(operand < self.id, "an operand does not come before it")?;
        Ok(ty)
    }

    fn has_own_type(&self, operand: ValueId) -> Result {
        require_same_type(self.operand(operand)?, self.ty, "an operand has another type")
    }

    fn is_bit(&self) -> Result {
        require(self.ty.ty.is_bit(), "the result is not a bit")
    }

    fn read_net(&self, id: NetId) -> Result<&'a Net> {
        let module = self.validator.module;
        require(self.validator.function.is_none(), "a function reads a net")?;
        let net = get(&module.nets, id)?;
        require_same_type(get(&module.types, net.ty)?, self.ty, "the net has another type")?;
        Ok(net)
    }

    fn read_port(&self, net: NetId, address: ValueId) -> Result {
        let NetKind::Memory(memory) = &self.read_net(net)?.kind else {
            return Err(Invalid::new("a net with an address is not a memory"));
        };
        require_address(memory, self.operand(address)?)?;
        let is_listed = memory.read_ports.binary_search(&self.id).is_ok();
        require(is_listed, "the memory does not list this read port")
    }

    fn binary(&self, op: BinaryOp, left: ValueId, right: ValueId) -> Result {
        if op.compares() {
            return self.comparison(left, right);
        }
        self.has_own_type(left)?;
        self.has_own_type(right)
    }

    fn comparison(&self, left: ValueId, right: ValueId) -> Result {
        let left = self.operand(left)?;
        require_same_type(left, self.operand(right)?, "the operands have different types")?;
        self.is_bit()
    }

    fn choose(&self, choose: &Choose, last_inputs: &LastInputs) -> Result {
        let logic = self.validator.logic;
        let choice = get(&logic.choices, choose.choice)?;
        if let Some(&input) = last_inputs.get(choose.choice) {
            self.operand(input)?;
        }
        for case in &choose.cases {
            let is_own = get(&logic.arms, case.arm)?.choice == choose.choice;
            require(is_own, "a case is for an arm of another choice")?;
            self.has_own_type(case.value)?;
        }
        let is_ordered = choose.cases.is_sorted_by(|one, next| one.arm < next.arm);
        require(is_ordered, "an arm has two cases, or the cases are out of order")?;
        if choice.kind == ChoiceKind::Expression {
            require(
                choose.cases.len() == choice.arms.len(),
                "an arm of an expression has no case",
            )?;
        }
        self.has_own_type(choose.otherwise)
    }

    fn call(&self, function: FunctionId, arguments: &[ValueId]) -> Result {
        let function = get(&self.validator.module.functions, function)?;
        require(arguments.len() == function.parameters.len(), "the argument count is wrong")?;
        for (&argument, &parameter) in arguments.iter().zip(&function.parameters) {
            let parameter = get(&function.logic.bindings, parameter)?.value;
            let expected = self.validator.type_in(&function.logic, parameter)?;
            require_same_type(self.operand(argument)?, expected, "an argument has another type")?;
        }
        let result = self.validator.type_in(&function.logic, function.result)?;
        require_same_type(result, self.ty, "the function returns another type")
    }

    fn concat(&self, parts: &[ValueId]) -> Result {
        let mut total = 0;
        for &part in parts {
            total += u64::from(self.operand(part)?.width);
        }
        require(total == u64::from(self.ty.width), "the parts do not add up to the width")
    }

    fn variant(&self, position: usize, values: &[ValueId]) -> Result {
        require(position < self.ty.variants.len(), "the type has no such variant")?;
        let fields = &self.ty.variants[position].fields;
        require(values.len() == fields.len(), "the field count is wrong")?;
        for (&value, field) in values.iter().zip(fields) {
            let expected = &self.validator.module.types[field.ty];
            require_same_type(self.operand(value)?, expected, "a field has another type")?;
        }
        Ok(())
    }

    fn try_cast(&self, operand: ValueId) -> Result {
        let width = self.operand(operand)?.width;
        let wraps_operand = match &self.ty.variants[..] {
            [_invalid, valid] => matches!(&valid.fields[..], [field] if field.bits.width == width),
            _ => false,
        };
        require(wraps_operand, "the result is not a `Valid` of the operand's width")
    }
}

pub(super) fn require_fits(constant: &Constant, width: u32) -> Result {
    require(constant.value.bits() <= u64::from(width), "a constant does not fit its width")
}

pub(super) fn require_address(memory: &Memory, address: &Type) -> Result {
    let is_exact = 1u32.checked_shl(address.width) == Some(memory.depth);
    require(is_exact, "an address does not count exactly the words of its memory")
}
