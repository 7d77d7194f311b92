"""A task's subcommand, made from its signature and its docstring."""

from __future__ import annotations

import inspect
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from zsym.cli.docstrings import describe
from zsym.cli.output import Output, complain, shared_options
from zsym.errors import ZsymError
from zsym.sheets import files
from zsym.sheets.document import Part
from zsym.sheets.outcome import exit_status
from zsym.sheets.sheet import Problem, Sheet
from zsym.working import choices_of


class _MathCommand(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """An argument such as -z/(z-1) is mathematics, not a run of short options."""
        signed = [
            f" {arg}"
            if arg[:1] == "-" and arg[1:2] not in ("-", "") and arg not in ("-o", "-h")
            else arg
            for arg in args
        ]
        return super().parse_args(ctx, signed)


def _option(parameter: inspect.Parameter, text: str, names: set[str]) -> click.Option:
    name = parameter.name
    spellings = [name.replace("_", "-"), *[name.lower()] * (name.lower() not in names)]
    flags = [*(f"--{spelling}" for spelling in spellings), name]
    if parameter.annotation is bool:
        return click.Option(flags, is_flag=True, help=text)
    choices = choices_of(parameter)
    default = (
        "" if parameter.default in (None, parameter.empty) else f"  [default: {parameter.default}]"
    )
    listed = f" One of: {', '.join(choices)}." if choices else ""

    def complete(ctx: click.Context, param: click.Parameter, start: str) -> list[str]:
        return [choice for choice in choices if choice.startswith(start)]

    return click.Option(
        flags,
        multiple=True,
        metavar="WORD" if choices else "VALUE",
        help=text + listed + default,
        shell_complete=complete,
    )


def task_command(task: Callable[..., Any]) -> click.Command:
    description, parameters = describe(task), inspect.signature(task).parameters
    required = [name for name, p in parameters.items() if p.default is p.empty] or list(parameters)[
        :1
    ]
    first = " ".join(
        name.upper() if parameters[name].default is inspect.Parameter.empty else f"[{name.upper()}]"
        for name in required
    )
    options: list[click.Parameter] = [click.Argument(["values"], nargs=-1, metavar=first)]
    options += [
        _option(parameter, description.arguments[name], set(parameters))
        for name, parameter in parameters.items()
    ]
    options.append(
        click.Option(
            ["--claim", "claims"],
            multiple=True,
            metavar="NAME=VALUE",
            help="Check your own value of a result.",
        )
    )
    options.append(
        click.Option(
            ["--plot", "plot_file"],
            metavar="FILE",
            type=click.Path(path_type=Path),
            help="Save the plot as .png, .pdf or .svg.",
        )
    )
    results = "\n\n".join(f"{name}: {text}" for name, text in description.results.items())
    return _MathCommand(
        task.__name__.replace("_", "-"),
        params=[*options, *shared_options(set(parameters))],
        callback=lambda **values: _run(task.__name__, list(parameters), values),
        help=f"{description.summary}\n\n{description.details}\n\nExample:\n\n\b\n  "
        f"{description.example}",
        epilog=f"Results:\n\n{results}",
    )


def _arguments(names: list[str], values: dict[str, Any]) -> dict[str, Any]:
    positional = values.pop("values")
    given = {
        name: v if v is True else v[0] if len(v) == 1 else list(v)
        for name, v in values.items()
        if v
    }
    open_names = [name for name in names if name not in given]
    if len(positional) > len(open_names):
        raise ZsymError("There are more arguments than the task takes. Put each formula in quotes.")
    given |= dict(zip(open_names, positional, strict=False))
    return {
        name: files.decoded(sys.stdin.buffer.read(), "The input", complain)
        if value == "-"
        else value
        for name, value in given.items()
    }


def _claims(texts: tuple[str, ...]) -> dict[str, str]:
    if any("=" not in text for text in texts):
        raise ZsymError("Write a claim as NAME=VALUE, as in --claim 'sequence=2^k'.")
    return {name.strip(): value for name, _, value in (text.partition("=") for text in texts)}


def _run(task: str, names: list[str], values: dict[str, Any]) -> int:
    output, claims, plot_file = (
        Output.taken_from(values),
        _claims(values.pop("claims")),
        values.pop("plot_file"),
    )
    problem = Problem(task, task, _arguments(names, values), claims)
    request = output.request({}, plot=plot_file is not None)
    (outcome,) = output.solve([problem], request)
    if outcome.error and request.format != "json":
        raise ZsymError(outcome.error)
    output.write([Part(Sheet("", [problem]), [outcome], numbered=False)], request, [])
    if outcome.error or (plot_file is not None and outcome.plot is None):
        raise ZsymError(outcome.error or outcome.no_plot)
    if plot_file is not None and outcome.plot is not None:
        from zsym.rendering.plots import image_for

        files.write_whole(plot_file, image_for(outcome.plot, plot_file))
    return exit_status([outcome])
