"""The commands and signs of LaTeX that are understood, and advice on some that are not."""

_SMALL_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho varsigma sigma tau "
    "upsilon phi chi psi omega"
)
GREEK = {name: chr(ord("α") + position) for position, name in enumerate(_SMALL_GREEK.split())}
_CAPITALS = {name.capitalize(): letter.upper() for name, letter in GREEK.items() if name != "varsigma"}
LETTERS = {
    **{f"\\{name}": letter for name, letter in (GREEK | _CAPITALS).items()},
    **{f"\\var{name}": letter for name, letter in _CAPITALS.items()},
    r"\varepsilon": "ε",
    r"\eps": "ε",
    r"\vartheta": "θ",
    r"\varphi": "φ",
    r"\varrho": "ρ",
    r"\ell": "ℓ",
    "ℓ": "ℓ",
    "ϵ": "ε",
    "ϑ": "θ",
    "ϕ": "φ",
    "\N{MICRO SIGN}": "μ",
    "\N{INCREMENT}": "Δ",
}
TWO_SHAPES = [
    (r"\epsilon", r"\varepsilon"),
    (r"\theta", r"\vartheta"),
    (r"\phi", r"\varphi"),
    (r"\rho", r"\varrho"),
]
"""Both shapes of a letter get one name, so a formula may not use both."""

_SIGNS = {
    ("RELATION", "<="): r"\le \leq \leqslant \leqq <= ≤ ⩽",
    ("RELATION", ">="): r"\ge \geq \geqslant \geqq >= ≥ ⩾",
    ("RELATION", "<"): r"< \lt",
    ("RELATION", ">"): r"> \gt",
    ("RELATION", "=="): "= ==",
    ("RELATION", "!="): r"\ne \neq ≠",
    ("RELATION", "~"): r"\sim ∼",
    ("SIGN", "+"): "+",
    ("SIGN", "-"): "- − –",
    ("OPERATOR", "*"): r"* \cdot \cdotp \times \ast · ⋅ ×",
    ("OPERATOR", "/"): r"/ \div \slash ÷",
    ("OPEN", "("): r"( \lparen",
    ("CLOSE", "("): r") \rparen",
    ("OPEN", "["): r"[ \lbrack",
    ("CLOSE", "["): r"] \rbrack",
    ("OPEN", "curly"): r"\{ \lbrace",
    ("CLOSE", "curly"): r"\} \rbrace",
    ("OPEN", "{"): "{",
    ("CLOSE", "{"): "}",
    ("OPEN", "floor"): r"\lfloor ⌊",
    ("CLOSE", "floor"): r"\rfloor ⌋",
    ("OPEN", "ceil"): r"\lceil ⌈",
    ("CLOSE", "ceil"): r"\rceil ⌉",
    ("OPEN", "abs"): r"\lvert",
    ("CLOSE", "abs"): r"\rvert",
    ("BAR", "abs"): r"| \vert",
    ("STACK", "fraction"): r"\frac \dfrac \tfrac \cfrac \nicefrac \sfrac",
    ("STACK", "binomial"): r"\binom \dbinom \tbinom",
    ("INFIX", "fraction"): r"\over",
    ("INFIX", "binomial"): r"\choose",
    ("ROOT", "sqrt"): r"\sqrt",
    ("WRAPPER", "floor"): r"\floor",
    ("WRAPPER", "ceil"): r"\ceil",
    ("WRAPPER", "abs"): r"\abs",
    ("BIG", "sum"): r"\sum ∑",
    ("BIG", "prod"): r"\prod ∏",
    ("INFINITY", "inf"): r"\infty ∞",
    ("SCRIPT", "^"): "^",
    ("SCRIPT", "_"): "_",
    ("POSTFIX", "!"): "!",
    ("POSTFIX", "prime"): r"' \prime ′",
    ("COMMA", ","): ", ;",
    ("GAP", "space"): r"& \quad \qquad",
    ("GAP", "row"): r"\\ \cr \newline",
    ("STOP", "."): ".",
}
FUNCTIONS = ("log", "ln", "lg", "exp", "min", "max")
SIGNS = {spelling: meaning for meaning, spellings in _SIGNS.items() for spelling in spellings.split()}
"""The kind of token and its value, for each spelling."""
SIGNS |= {f"\\{name}": ("FUNCTION", name) for name in FUNCTIONS}

_IGNORED = (
    r"\, \; \: \! \> ~ \thinspace \medspace \thickspace \enspace \displaystyle \textstyle \scriptstyle \limits "
    r"\nolimits \nonumber \notag \allowbreak \qedhere \mathstrut \strut \middle \boxed \ensuremath \mathop "
    r"\negthinspace \negmedspace \negthickspace \mathrel \mathbin \smash \mathclap"
)
IGNORED = frozenset(_IGNORED.split())
IGNORED_WITH_ARGUMENT = frozenset(
    [
        r"\label",
        r"\tag",
        r"\hspace",
        r"\vspace",
        r"\phantom",
        r"\hphantom",
        r"\vphantom",
        r"\color",
        r"\textcolor",
    ]
)
ANNOTATED = frozenset([r"\stackrel", r"\overset", r"\underset"])
"""The first argument is a remark on the second."""
SIZES = {
    r"\left": "OPEN",
    r"\right": "CLOSE",
    **{
        f"\\{size}{side}": kind
        for size in ("big", "Big", "bigg", "Bigg")
        for side, kind in (("l", "OPEN"), ("r", "CLOSE"), ("m", "BAR"), ("", "BAR"))
    },
}
"""With each, what a bar after it is."""
_ENVIRONMENTS = (
    "align aligned alignat alignedat flalign eqnarray equation gather gathered multline multlined split "
    "displaymath math dmath subequations"
)
ENVIRONMENTS = frozenset(_ENVIRONMENTS.split())
UPRIGHT = frozenset([r"\mathrm", r"\text", r"\textrm", r"\textup", r"\textit", r"\mathit", r"\mbox"])
DECORATIONS = {
    r"\hat": "hat",
    r"\widehat": "hat",
    r"\bar": "bar",
    r"\overline": "bar",
    r"\tilde": "tilde",
    r"\widetilde": "tilde",
    r"\mathcal": "cal",
    r"\mathfrak": "frak",
    r"\mathscr": "script",
    r"\mathbf": "bold",
    r"\boldsymbol": "bold",
}
"""A decorated letter is another variable. Its name ends in this word."""
MARKS = {"*": "star", r"\ast": "star", r"\star": "star", r"\prime": "prime", "+": "plus", "-": "minus"}
"""The same, for a sign that stands alone as a superscript."""

_ADVICE = {
    r"\dots \ldots \cdots \dotsb \dotsc \dotsm … ⋯": r"Write the terms with \sum or \prod",
    r"\approx \simeq \asymp \ll \gg \lesssim \gtrsim \propto ≈ ≪ ≫": "State an inequality, with its constant",
    r"\pm \mp ±": "Write one formula for each sign",
    r"\to \rightarrow \lim \limsup \liminf": r"State a limit with \sim, in a claim that has `eventually`",
    r"\implies \Rightarrow \Longrightarrow \iff \Leftrightarrow \forall \in": (
        "Translate the assumptions and the conclusion one by one"
    ),
    r"\coloneqq \triangleq :": "Translate the right side of a definition alone, and put it under `let`",
    r"\cap \cup \setminus \subseteq \notin \mid \emptyset": "Claim files have no sets. Name the size",
    r"\Pr \mathbb": "Put a variable or a bound in place of a probability or an expectation",
    r"\sin \cos \tan \sinh \cosh \tanh \int \mod \bmod \pmod \gcd": "Claim files have nothing for it",
}
ADVICE = {spelling: advice for spellings, advice in _ADVICE.items() for spelling in spellings.split()}
DEFAULT_ADVICE = "If it is a macro of the paper, write out its definition"
