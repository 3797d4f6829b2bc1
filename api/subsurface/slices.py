"""Maps from the public models of resistivity."""

import tempfile
from pathlib import Path
from typing import Any

from django.conf import settings
from django.http import HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request

from api.gravity.budget import rationed
from api.gravity.common import ComputingView, Number
from api.subsurface import common
from api.subsurface.common import DrawnSerializer, Numbers, SubsurfaceSerializer
from processing.subsurface import slice_files
from processing.subsurface.slices import DEEPEST_M, Samples, Slice
from themes.query.summaries.cells import MAX_LATITUDE

USUAL_SIZE_PX, MOST_PIXELS = (512, 512), 4_000_000


class SliceSerializer(SubsurfaceSerializer):
    depth = Number(0, DEEPEST_M, "Metres below the ground. With a threshold, where to start.")
    bottom = Number(0, DEEPEST_M, "For the geometric mean from `depth` down to here.")
    above = Number(1e-6, 1e9, "For the depth to the first layer above this many ohm·m.")
    below = Number(1e-6, 1e9, "For the depth to the first layer below this many ohm·m.")
    reach = Number(1, 100_000, "How far a model counts, in metres. 500 by default.")

    def validate(self, given: dict[str, Any]) -> dict[str, Any]:
        kinds = [name for name in ("bottom", "above", "below") if given[name] is not None]
        if kinds[1:]:
            message = _("Give only one of bottom, above and below.")
            raise serializers.ValidationError({kinds[1]: message})
        if not kinds and given["depth"] is None:
            raise serializers.ValidationError({"depth": _("Give a depth, in metres.")})
        asked = Slice(given["depth"] or 0.0, given["bottom"], given["above"], given["below"])
        if asked.bottom_m is not None and asked.bottom_m <= asked.depth_m:
            raise serializers.ValidationError({"bottom": _("The bottom must lie below the top.")})
        return given | {"slice": asked}


class SliceGridSerializer(SliceSerializer):
    cell = Number(0.1, 100_000, "In metres. By default a tenth of the reach, in a small area.")


class SlicePictureSerializer(SliceSerializer, DrawnSerializer):
    view = Numbers(4, "West, south, east and north of the picture, in degrees.")

    def validate_view(self, view: list[float]) -> list[float]:
        west, south, east, north = view
        if not (-180 <= west < east <= 180 and -MAX_LATITUDE <= south < north <= MAX_LATITUDE):
            raise serializers.ValidationError(_("Give west, south, east and north, in degrees."))
        return view


class GridView(ComputingView):
    @extend_schema(
        operation_id="download_subsurface_slice",
        parameters=[SliceGridSerializer],
        responses={(200, "image/tiff"): OpenApiTypes.BINARY},
    )
    def get(self, request: Request) -> HttpResponse:
        """Resistivity at a depth or over an interval, or the depth to a layer, as a GeoTIFF.

        The filter that all themes share, such as `bbox` and `as_of`, selects the models.
        """
        options, selections = common.read(request, SliceGridSerializer)
        with rationed(request), tempfile.TemporaryDirectory(dir=settings.SIGEOF_WORK_DIR) as folder:
            path = Path(folder, "slice.tif")
            samples = slice_files.write_geotiff(
                path, selections, options["slice"], options["reach"], options["cell"]
            )
            return _counted(common.download(path.read_bytes(), "image/tiff", path.name), samples)


class PictureView(ComputingView):
    @extend_schema(
        operation_id="subsurface_slice_picture",
        parameters=[SlicePictureSerializer],
        responses={(200, "image/png"): OpenApiTypes.BINARY},
    )
    def get(self, request: Request) -> HttpResponse:
        """The same in colours, in Web Mercator."""
        options, selections = common.read(request, SlicePictureSerializer)
        asked, (width, height) = options["slice"], options["size"] or USUAL_SIZE_PX
        scale = asked.scale.between(*common.ends_in(options, asked.scale))
        if width * height > MOST_PIXELS:
            message = _("The grid would have more than {limit} cells.").format(limit=MOST_PIXELS)
            raise serializers.ValidationError({"size": message})
        with rationed(request):
            content, samples = slice_files.picture(
                selections, asked, options["reach"], options["view"], (width, height), scale
            )
        return _counted(HttpResponse(content, "image/png"), samples)


def _counted(response: HttpResponse, samples: Samples) -> HttpResponse:
    response["Sigeof-Count"], response["Sigeof-Automatic"] = samples.count, samples.automatic
    return response
