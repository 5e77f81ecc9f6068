from sonorant.core.buffers import Buffer

class Tape:
    times: Buffer
    values: Buffer
    slots: Buffer
    cells: Buffer
    weights: Buffer
    visible: Buffer
    term_points: Buffer
    term_cells: Buffer
    term_weights: Buffer
    def __init__(
        self,
        times: bytes,
        values: bytes,
        origins: bytes,
        pick_ups: bytes,
        visible: bytes,
        terms: list[tuple[int, int, float]],
        base: float,
    ) -> None: ...
    def sample_at(self, times: Buffer) -> None: ...
    def replay(self, table: Buffer, out: Buffer) -> None: ...
    def pull_back(self, table: Buffer, by_time: Buffer, by_cell: Buffer) -> None: ...
