from gas_plugin.messages import SIGNAL
from keelwatch_contracts.readings import ENTER_READING
from keelwatch_runtime.form import Forms, reading


def portable_detector(form):
    if form.number("ppm") < 0:
        raise form.error("ppm", "it cannot be negative.")
    return [reading(form, "ppm", SIGNAL, "Gas by portable detector, ppm")]


FORMS = Forms(asks=(ENTER_READING,), by_name={"gas": portable_detector})
