"""Turns decoded frames upright, and into what the copy and the still need."""

from fractions import Fraction

import av
import numpy as np
from av.filter import Graph
from av.sidedata.sidedata import Type
from PIL.Image import Image

_LONG_SIDE, _SHORT_SIDE = 3840, 2160  # what phones' decoders take
Filters = list[tuple[str, str]]


class Pictures:
    """Set up from a file's first frame. `size` is the video's own, and `copy_size` the copy's."""

    def __init__(self, first: av.VideoFrame) -> None:
        self.rotation = -90 * round(first.rotation / 90) % 360
        self._upright = _upright_filters(first)
        self.size = (first.width, first.height)
        if any(name == "transpose" for name, _ in self._upright):
            self.size = (first.height, first.width)
        scale = min(1, _LONG_SIDE / max(self.size), _SHORT_SIDE / min(self.size))
        # Browsers play only H.264 whose sides are even.
        width, height = (max(2, 2 * int(side * scale / 2 + 0.5)) for side in self.size)
        self.copy_size = (width, height)
        scaling = f"{width}:{height}:out_range=tv:out_color_matrix=bt709"
        shaping = [("scale", scaling), ("format", "yuv420p"), ("setsar", "1")]
        self._graph = filter_graph(first, [*self._upright, *shaping])

    def for_copy(self, frame: av.VideoFrame) -> av.VideoFrame:
        return run_filters(self._graph, frame)

    def as_yuv(self, frame: av.VideoFrame) -> av.VideoFrame:
        """Upright and in 8-bit planes, converted only if it is not so already."""
        is_ready = not self._upright and frame.format.name in ("yuv420p", "yuvj420p")
        return frame if is_ready else self.for_copy(frame)

    def still(self, frame: av.VideoFrame) -> Image:
        graph = filter_graph(frame, [*self._upright, ("format", "rgb24")])
        image: Image = run_filters(graph, frame).to_image()  # type: ignore[no-untyped-call]
        return image


def _upright_filters(frame: av.VideoFrame) -> Filters:
    """The display matrix takes (x, y) to (a x + c y, b x + d y); it may mirror as well as turn."""
    matrix = frame.side_data.get(Type.DISPLAYMATRIX)
    if matrix is None:
        return []
    a, b, _, c, d = np.frombuffer(bytes(matrix), np.int32)[:5].tolist()
    is_transposed = abs(b) > abs(a)
    across, down = (c, b) if is_transposed else (a, d)
    wanted = {
        ("transpose", "cclock_flip"): is_transposed,
        ("hflip", ""): across < 0,
        ("vflip", ""): down < 0,
    }
    return [step for step, is_needed in wanted.items() if is_needed]


def filter_graph(first: av.VideoFrame, filters: Filters) -> Graph:
    graph = Graph()
    source = graph.add_buffer(
        width=first.width,
        height=first.height,
        format=first.format,
        time_base=first.time_base or Fraction(1),
    )
    steps = [graph.add(name, arguments or None) for name, arguments in filters]
    graph.link_nodes(source, *steps, graph.add("buffersink")).configure()
    return graph


def run_filters(graph: Graph, frame: av.VideoFrame) -> av.VideoFrame:
    graph.vpush(frame)
    return graph.vpull()
