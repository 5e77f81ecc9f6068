from sonorant.core.buffers import Buffer
from sonorant.phonetics.indexing import Index
from sonorant.phonetics.statement_file import Rules

class Overlay:
    winners: Buffer
    adjustments: Buffer
    def __init__(self, rules: Rules, index: Index, slot_kinds: Buffer, slot_times: Buffer) -> None: ...
    def fill(self, row_times: Buffer, limits: Buffer, out: Buffer) -> None: ...
    def record(
        self, column: int, base: float, is_source: bool
    ) -> tuple[bytes, bytes, bytes, bytes, bytes, list[tuple[int, int, float]], float]: ...
