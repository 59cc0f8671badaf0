"""`angryants paths`"""

from pathlib import Path

import click

from app.cli.files import INPUT_FILE, open_output, output_option, read_file
from app.cli.options import POSITIVE
from app.consensus.graph.solvers import DEFAULT_SECONDS, SOLVER_NAMES
from app.consensus.model import Deadline
from app.errors import InvalidInput


@click.command()
@click.argument("graph_file", metavar="GRAPH.json", type=INPUT_FILE)
@click.option("--method", type=click.Choice(SOLVER_NAMES), required=True)
@click.option(
    "--time-limit",
    type=POSITIVE,
    default=DEFAULT_SECONDS,
    show_default=True,
    help="Seconds, after which the best paths so far are written.",
)
@click.option("--seed", type=click.IntRange(0, 2**31 - 1), default=0, show_default=True)
@output_option
def command(
    graph_file: Path, method: str, time_limit: float, seed: int, output: Path | None
) -> None:
    """Find a graph's heaviest edge-disjoint paths, one per ant.

    Reads {"ants", "edges", "walks"} and writes {"paths", "cost", "bound", "optimal"}.
    """
    deadline = Deadline(time_limit)
    # Imported here, since `angryants --help` loads every command.
    from app.consensus.graph.solve import solve_paths
    from app.formats.graphs import read_graph, write_solution

    names, graph = read_file(read_graph, graph_file, None)
    with open_output(output, inputs=[graph_file]) as write:
        try:
            # A short limit that loading has used up still leaves the solver half of it.
            solution = solve_paths(graph, method, max(deadline.left, time_limit / 2), seed)
        except InvalidInput as error:
            raise InvalidInput(f"{graph_file}: {error}") from None
        write([write_solution(names, solution)])
