"""A run as a few lines of Python."""

from explorer.engine.settings import STABILISERS
from explorer.geometry.example import TITLES
from explorer.models.decomposition import DecompositionModel


def python_code(model: DecompositionModel) -> str:
    """A script that repeats the model's run."""
    cone = f"cone = explorer.MomentCone(n={model.n}, d={model.d})"
    if model.example == "random":
        planted = f"planted = cone.sample(s={model.s}, seed={model.seed})"
        lines = [cone, planted, "X = cone.matrix(planted.points, planted.weights)"]
    elif model.example == "atoms":
        points = model.atoms.points.tolist()
        weights = model.atoms.weights.tolist()
        lines = [
            cone,
            f"points = {points}",
            f"weights = {weights}",
            "X = cone.matrix(points, weights)",
        ]
    elif solved := model.source.answer:
        asked, found = model.problem, solved.minimum
        matrix = "found.matrix[: cone.size, : cone.size]"
        if found.weights is not None or found.matrix is None:
            matrix = "cone.matrix(found.points, found.weights)"
        lines = [
            f"found = explorer.minimize({asked.objective!r}, {asked.listed!r}, "
            f"order={found.order})",
            "print(found.summary)",
            cone,
            f"X = {matrix}",
        ]
    elif model.example == "lmi":
        point = list(model.point) if model.point else ""
        lines = [
            f"body = explorer.Spectrahedron({model.lmi!r})",
            f"X, cone = body.matrix({point}), body.cone",
        ]
    elif model.example in TITLES:
        lines = [
            f"example = explorer.example({model.example!r})",
            "X, cone = example.matrix, example.cone",
        ]
    else:
        lines = [model.source.code or 'X, cone = explorer.load("run.npz")  # from "Run (.npz)"']
    options = [f"seed={model.seed}"]
    for name in ("rule", "method", "solver", "tolerance"):
        if getattr(model, name) != model.param[name].default:
            options.append(f"{name}={getattr(model, name)!r}")
    if rank := model.source.rank_cut(model.rank, model.tolerance):
        options.append(f"rank={rank}")
    if off := [f"{name}=False" for name in STABILISERS if not getattr(model.paper, name)]:
        options.append(f"paper=explorer.PaperOptions({', '.join(off)})")
    if model.choices:
        made = [f"{k}: explorer.Choice({c.kind!r}, {c.index})" for k, c in model.choices.items()]
        options.append(f"choices={{{', '.join(made)}}}")
    call = f"result = explorer.decompose(X, cone, {', '.join(options)})"
    return "\n".join(["import explorer", "", *lines, call, "print(result.summary)", ""])
