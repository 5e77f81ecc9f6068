from sonorant.core.buffers import Buffer
from sonorant.phonetics.indexing import Index
from sonorant.phonetics.statement_file import Rules

class Overlay:
    winners: Buffer
    adjustments: Buffer
    def __init__(self, rules: Rules, index: Index, slot_kinds: Buffer, slot_times: Buffer) -> None: ...
    def fill(self, row_times: Buffer, limits: Buffer, out: Buffer) -> None: ...
    def points(
        self, column: int, base: float, is_source: bool
    ) -> tuple[list[float], list[float], list[list[int]], list[list[float]], list[int]]: ...
