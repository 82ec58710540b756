"""Writing a function for LLVM in Python's notation. Each operation on a `Value` writes one instruction."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from llvmlite import ir

FLOAT, INTEGER, FLAG = ir.DoubleType(), ir.IntType(64), ir.IntType(1)
ENTRY = "kernel"
BATCH = 8
"""So many flags make one byte."""
# Products may be regrouped and fused with a sum. Sums keep their order, on which `exponential` relies.
_FREEDOMS = {"fmul": ("contract", "reassoc", "nsz")}
_LANE = ir.IntType(32)
_TRUE_LANES = [bytes(n for n in range(BATCH) if flags >> n & 1) for flags in range(2**BATCH)]


def _arithmetic(on_floats: str, on_integers: str, swapped: bool = False) -> Callable[..., "Value"]:
    def write(self: "Value", other: Any) -> "Value":
        operands = self.code.alike(other, self) if swapped else self.code.alike(self, other)
        if self.element == FLOAT:
            flags = _FREEDOMS.get(on_floats, ("contract",))
            return self.like(getattr(self.code.builder, on_floats)(*operands, flags=flags))
        return self.like(getattr(self.code.builder, on_integers)(*operands))

    return write


def _comparison(symbol: str) -> Callable[..., "Value"]:
    def write(self: "Value", other: Any) -> "Value":
        builder = self.code.builder
        compare = builder.fcmp_ordered if self.element == FLOAT else builder.icmp_signed
        return self.like(compare(symbol, *self.code.alike(self, other)))

    return write


class Value:
    """A float, integer or flag; or a vector with one in each lane. One alone stands for all lanes."""

    __array_ufunc__ = None

    def __init__(self, code: "Code", raw: Any) -> None:
        self.code, self.raw = code, raw
        self.lanes = raw.type.count if isinstance(raw.type, ir.VectorType) else 0
        self.element = raw.type.element if self.lanes else raw.type

    __add__ = __radd__ = _arithmetic("fadd", "add")
    __mul__ = __rmul__ = _arithmetic("fmul", "mul")
    __sub__, __rsub__ = _arithmetic("fsub", "sub"), _arithmetic("fsub", "sub", swapped=True)
    __truediv__, __rtruediv__ = _arithmetic("fdiv", ""), _arithmetic("fdiv", "", swapped=True)
    __and__, __or__, __xor__ = (_arithmetic("", name) for name in ("and_", "or_", "xor"))
    __floordiv__, __mod__ = _arithmetic("", "udiv"), _arithmetic("", "urem")
    __lshift__, __rshift__ = _arithmetic("", "shl"), _arithmetic("", "lshr")
    __lt__, __le__, __gt__, __ge__, equals = map(_comparison, ("<", "<=", ">", ">=", "=="))

    def __neg__(self) -> "Value":
        return self * -1

    def __invert__(self) -> "Value":
        return self ^ 1

    def __bool__(self) -> bool:
        raise TypeError("A value is not known until the code runs. Use `where` or `Code.when`.")

    def like(self, raw: Any) -> "Value":
        return Value(self.code, raw)

    def where(self, then: Any, otherwise: Any) -> "Value":
        lanes = max(getattr(part, "lanes", 0) for part in (self, then, otherwise))
        element = getattr(then, "element", getattr(otherwise, "element", FLOAT))
        choices = (self.code.spread(part, element, lanes) for part in (then, otherwise))
        return self.like(self.code.builder.select(self.raw, *choices))

    def at_least(self, bound: Any) -> "Value":
        return (self < bound).where(bound, self)

    def at_most(self, bound: Any) -> "Value":
        return (self > bound).where(bound, self)

    def index(self, last: Any) -> "Value":
        """Rounded down and held from 0 to `last`. Even NaN gives a valid index."""
        return (self > 0.0).where(self, 0.0).at_most(last).converted("fptosi", INTEGER)

    def converted(self, instruction: str, element: Any) -> "Value":
        return self.like(getattr(self.code.builder, instruction)(self.raw, _type(element, self.lanes)))

    def intrinsic(self, name: str) -> "Value":
        suffix = f"v{self.lanes}" * bool(self.lanes) + self.element.intrinsic_name
        module, name = self.code.module, f"llvm.{name}.{suffix}"
        signature = ir.FunctionType(self.raw.type, [self.raw.type])
        function = module.globals.get(name) or ir.Function(module, signature, name)
        return self.like(self.code.builder.call(function, [self.raw]))

    def lane(self, number: int) -> "Value":
        return self.like(self.code.builder.extract_element(self.raw, _LANE(number))) if self.lanes else self

    def reduced(self, combine: Callable[["Value", "Value"], "Value"]) -> "Value":
        """All lanes combined into one value."""
        if self.lanes <= 1:
            return self.lane(0)
        size = BATCH if self.lanes > BATCH else self.lanes // 2
        result, *others = (self._lanes_at(range(n, n + size)) for n in range(0, self.lanes, size))
        for other in others:
            result = combine(result, other)
        return result.reduced(combine)

    def any(self) -> "Value":
        bits = self.like(self.code.builder.bitcast(self.raw, ir.IntType(self.lanes)))
        return ~bits.equals(0)

    def true_lanes(self) -> tuple["Value", "Value"]:
        """Of BATCH flags: a vector that starts with the numbers of the true ones, and their count."""
        builder = self.code.builder
        flags = self.like(builder.bitcast(self.raw, ir.IntType(BATCH))).converted("zext", INTEGER)
        packed = self.code.table([int.from_bytes(lanes, "little") for lanes in _TRUE_LANES], INTEGER)[flags]
        numbers = self.like(builder.bitcast(packed.raw, _type(ir.IntType(8), BATCH)))
        return numbers.converted("zext", INTEGER), flags.intrinsic("ctpop")

    def _lanes_at(self, numbers: Sequence[int]) -> "Value":
        mask = ir.Constant(_type(_LANE, len(numbers)), list(numbers))
        return self.like(self.code.builder.shuffle_vector(self.raw, self.raw, mask))


def _type(element: Any, lanes: int) -> Any:
    return ir.VectorType(element, lanes) if lanes else element


class Memory:
    """An array. No index is checked. A vector of indices reads or writes one entry for each lane."""

    def __init__(self, address: Value, element: Any = FLOAT) -> None:
        self.code, self.address, self.element = address.code, address, element
        self._pointer = self.code.builder.inttoptr(address.raw, element.as_pointer())

    def __getitem__(self, index: Any) -> Value:
        if not getattr(index, "lanes", 0):
            return self.vector(index, 0)
        vector = ir.Constant(_type(self.element, index.lanes), ir.Undefined)
        for lane in range(index.lanes):
            vector = self.code.builder.insert_element(vector, self[index.lane(lane)].raw, _LANE(lane))
        return Value(self.code, vector)

    def __setitem__(self, index: Any, value: Any) -> None:
        """A vector at a single index fills the entries from there on."""
        value = self.code.value(value, self.element)
        if getattr(index, "lanes", 0):
            for lane in range(index.lanes):
                self[index.lane(lane)] = value.lane(lane)
        else:
            self.code.builder.store(value.raw, self._at(index, value.lanes), align=4)

    def vector(self, start: Any, lanes: int) -> Value:
        return Value(self.code, self.code.builder.load(self._at(start, lanes), align=4))

    def add(self, index: Any, value: Value) -> None:
        """Lanes may share an index."""
        if getattr(index, "lanes", 0):
            for lane in range(index.lanes):
                self.add(index.lane(lane), value.lane(lane))
        else:
            self[index] = self.vector(index, value.lanes) + value

    def after(self, entries: Any, element: Any = FLOAT) -> "Memory":
        """The array that starts so many entries of 8 bytes later."""
        return Memory(self.address + 8 * entries, element)

    def _at(self, index: Any, lanes: int) -> Any:
        builder = self.code.builder
        pointer = builder.gep(self._pointer, [self.code.value(index, INTEGER).raw])
        return builder.bitcast(pointer, _type(self.element, lanes).as_pointer())


class Variable:
    """A value that a loop changes. It is zero when the function starts."""

    def __init__(self, code: "Code", element: Any, lanes: int = 0) -> None:
        self._code, self._kind = code, (element, lanes)
        self._place = code.preamble.alloca(_type(element, lanes))
        code.preamble.store(ir.Constant(_type(element, lanes), None), self._place)

    @property
    def value(self) -> Value:
        return Value(self._code, self._code.builder.load(self._place))

    @value.setter
    def value(self, new: Any) -> None:
        self._code.builder.store(self._code.spread(new, *self._kind), self._place)


class Code:
    """One function that takes an address and returns a null pointer. Its vectors have so many `lanes`."""

    def __init__(self, lanes: int) -> None:
        self.lanes, self.module = lanes, ir.Module()
        function = ir.Function(self.module, ir.FunctionType(INTEGER, [INTEGER]), ENTRY)
        self.preamble, self.builder = (ir.IRBuilder(function.append_basic_block()) for _ in range(2))
        self.argument, self._first_block = Value(self, function.args[0]), self.builder.block

    def finish(self) -> str:
        self.preamble.branch(self._first_block)
        self.leave()
        return str(self.module)

    def leave(self) -> None:
        self.builder.ret(INTEGER(0))

    def value(self, number: Any, element: Any = FLOAT) -> Value:
        if isinstance(number, Value):
            return number
        return Value(self, element(float(number) if element == FLOAT else int(number)))

    def filled(self, number: Any) -> Value:
        """A float in every lane."""
        return Value(self, self.spread(number, FLOAT, self.lanes))

    def counting(self, lanes: int) -> Value:
        """0, 1, 2 and so on."""
        return Value(self, ir.Constant(_type(INTEGER, lanes), list(range(lanes))))

    def spread(self, number: Any, element: Any, lanes: int) -> Any:
        value = self.value(number, element)
        if value.lanes == lanes:
            return value.raw
        blank = ir.Constant(_type(element, lanes), ir.Undefined)
        first = self.builder.insert_element(blank, value.raw, _LANE(0))
        return self.builder.shuffle_vector(first, blank, ir.Constant(_type(_LANE, lanes), None))

    def alike(self, *numbers: Any) -> list[Any]:
        values = [number for number in numbers if isinstance(number, Value)]
        lanes = max(value.lanes for value in values)
        return [self.spread(number, values[0].element, lanes) for number in numbers]

    def table(self, numbers: Sequence[float], element: Any = FLOAT) -> Memory:
        kind = ir.ArrayType(element, len(numbers))
        table = ir.GlobalVariable(self.module, kind, self.module.get_unique_name("table"))
        table.initializer, table.global_constant, table.linkage = kind(list(numbers)), True, "private"
        return Memory(Value(self, self.builder.ptrtoint(table, INTEGER)), element)

    @contextmanager
    def when(self, condition: Value) -> Iterator[None]:
        with self.builder.if_then(condition.raw):
            yield

    @contextmanager
    def as_long_as(self, condition: Callable[[], Value]) -> Iterator[None]:
        test, body, after = (self.builder.append_basic_block() for _ in range(3))
        self.builder.branch(test)
        self.builder.position_at_end(test)
        self.builder.cbranch(condition().raw, body, after)
        self.builder.position_at_end(body)
        yield
        self.builder.branch(test)
        self.builder.position_at_end(after)

    def range(self, start: Any, stop: Any, step: int = 1) -> Iterator[Value]:
        """A loop in the code that is written. In Python its body runs once."""
        counter = Variable(self, INTEGER)
        counter.value = start
        with self.as_long_as(lambda: counter.value < stop if step > 0 else counter.value > stop):
            yield counter.value
            counter.value += step
