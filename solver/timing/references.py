"""Lets compiled code hand a named tuple on by its address.

numba passes each number of each array in a tuple as an argument of its own. With hundreds of them, a call
costs more than most of the functions that are called, and compiling takes minutes.
"""

from functools import cache
from typing import Any, TypeVar

T = TypeVar("T")


def by_reference(fields: T) -> T:
    """Only for a kernel's own arguments: the address is good until the kernel returns."""
    return fields


@cache
def teach_numba() -> None:
    from llvmlite import ir
    from numba import extending, types
    from numba.core import cgutils
    from numba.core.typing.templates import AttributeTemplate

    numba: Any = extending  # its decorators have no annotations

    @numba.register_model(reference_type := _reference_type())
    class Pointer(numba.models.PrimitiveModel):  # type: ignore[misc]
        def __init__(self, manager: Any, own: Any) -> None:
            super().__init__(manager, own, manager.lookup(own.target).get_value_type().as_pointer())

    def type_of(own: Any, name: str) -> Any:
        field = own.target[own.target.fields.index(name)]
        return reference_type(field) if isinstance(field, types.BaseNamedTuple) else field

    class Fields(AttributeTemplate):
        key = reference_type

        def generic_resolve(self, own: Any, name: str) -> Any:  # type: ignore[override]
            return type_of(own, name) if name in own.target.fields else None

    def read(_context: Any, builder: Any, own: Any, address: Any, name: str) -> Any:
        field = cgutils.gep_inbounds(builder, address, 0, own.target.fields.index(name))  # type: ignore[no-untyped-call]
        if isinstance(type_of(own, name), reference_type):
            return field
        value = builder.load(field)
        # A tuple never changes, so a loop need not read its fields again after each write to an array.
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return value

    def address_of(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        address = cgutils.alloca_once_value(builder, arguments[0])  # type: ignore[no-untyped-call]
        # An empty instruction hides where the address is from, or the reads could be moved before the write.
        signature = ir.FunctionType(address.type, [address.type])
        return builder.asm(signature, "", "=r,0,~{memory}", [address], True)

    numba.infer_getattr(Fields)
    numba.lower_getattr_generic(reference_type)(read)
    numba.type_callable(by_reference)(lambda _: lambda fields: reference_type(fields))
    numba.lower_builtin(by_reference, types.BaseNamedTuple)(address_of)


def _reference_type() -> Any:
    from numba import types

    class Reference(types.Type):
        def __init__(self, target: Any) -> None:
            self.target = target
            super().__init__(f"Reference({target.instance_class.__name__})")

        @property
        def key(self) -> Any:
            return self.target

    return Reference
