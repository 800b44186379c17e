"""Harbour or sea, and what is in the holds."""

from keelwatch.errors import InputError
from keelwatch_contracts.stability import ENTER_LOADING, EnterLoading, HoldEntry
from keelwatch_runtime.entry_journal import Entry
from keelwatch_runtime.form import Fields, Forms


def loading(form: Fields) -> list[Entry]:
    """Harbour or sea, and the holds' contents. What is left blank stays as it was."""
    mode = form.choice("mode", ("harbour", "sea")) if form.has("mode") else None
    words, contents = [f"{mode} limits"] if mode else [], []
    for row in form.rows("holds"):
        given: dict[str, object] = {**row.amounts("mass_t"), **row.numbers("stowage_factor_m3_t")}
        given |= {"cargo": row.text("cargo")} if row.has("cargo") else {}
        if given:
            with row.blaming("mass_t"):
                given["hold"] = row.choice("hold", form.ship.hold_ids)
                contents.append(HoldEntry.model_validate(given))
            words.append(_hold_words(contents[-1]))
    if not words:
        raise InputError("nothing is filled in.")
    request = EnterLoading.model_validate(
        {"time": form.time, "operator": form.operator, "mode": mode, "holds": contents}
    )
    return [Entry(ENTER_LOADING, request, f"Loading: {'; '.join(words)}")]


def _hold_words(entry: HoldEntry) -> str:
    mass = entry.mass_t is not None and f"{entry.mass_t:g} t"
    factor = entry.stowage_factor_m3_t and f"{entry.stowage_factor_m3_t:g} m³/t"
    return f"hold {entry.hold}, " + ", ".join(each for each in (mass, entry.cargo, factor) if each)


FORMS = Forms(asks=(ENTER_LOADING,), by_name={"loading": loading})
