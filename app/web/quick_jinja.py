"""Make Jinja do less for each value that it prints, since rendering is most of a request's work."""

from collections.abc import Callable, Iterator
from typing import Any

from jinja2 import Environment, nodes
from jinja2.compiler import CodeGenerator, Frame
from jinja2.ext import Extension
from jinja2.lexer import Token, TokenStream
from jinja2.runtime import Context

from app.common.i18n import Text

_LABEL = ["variable_begin", "name", "lparen", "string", "rparen", "variable_end"]


class _PrintingGenerator(CodeGenerator):
    """A compiler that prints a value by one call of `finalize`, which has to escape it too."""

    def _output_child_pre(self, node: nodes.Expr, frame: Frame, finalize: Any) -> None:
        self.write("environment.finalize(")

    def _output_child_post(self, node: nodes.Expr, frame: Frame, finalize: Any) -> None:
        self.write(")")


class _PlainContext(Context):
    """A context that just calls a function. None of ours asks to be passed the context."""

    def call(
        self,
        function: Callable[..., Any],
        /,
        *args: Any,
        _loop_vars: object = None,
        _block_vars: object = None,
        **kwargs: Any,
    ) -> Any:
        return function(*args, **kwargs)


class _ConstantLabels(Extension):
    """An extension that translates `{{ _("A label") }}` once, when its template is compiled."""

    def filter_stream(self, stream: TokenStream) -> Iterator[Token]:
        assert self.environment.finalize
        tokens: list[Token] = []
        for token in stream:
            tokens.append(token)
            last = tokens[-len(_LABEL) :]
            if [each.type for each in last] == _LABEL and last[1].value == "_":
                label = str(self.environment.finalize(Text(last[3].value)))
                tokens[-len(_LABEL) :] = [Token(token.lineno, "data", label)]
        return iter(tokens)


class QuickEnvironment(Environment):
    """An environment for one language, whose `to_html` turns any value into safe HTML."""

    code_generator_class = _PrintingGenerator
    context_class = _PlainContext

    def __init__(self, to_html: Callable[[object], str], **options: Any) -> None:
        super().__init__(finalize=to_html, autoescape=True, extensions=[_ConstantLabels], **options)
