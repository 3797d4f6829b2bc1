"""What the resistivity tools say of splices that they cannot adjust."""

from django.utils.translation import gettext as _

from geophysics.electrodes import Floats
from geophysics.resistivity import count_unjoined, segments
from processing.run import Run


def warn_of_unjoined(run: Run, name: str, ab2_m: Floats, mn2_m: Floats) -> None:
    if count := count_unjoined(ab2_m, segments(ab2_m, mn2_m)):
        text = _("{name}: Splices left as measured, since no AB/2 was read with both MN: {count}.")
        run.warn(text.format(name=name, count=count))
