"""The list of scans, and the page on which one is digitised."""

from django import forms
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from formats.errors import FormatError
from formats.scans.digitising import Scan
from formats.scans.pyramid import TILE_PX, level_count
from geodesy import crs_name
from geodesy.territory import territory
from ingest.roles import is_publisher
from ingest.uploads import keep_uploads
from jobs.models import Job
from portal.admin.pages import curator_view, desk_page
from processing.tools.digitise import desk_work
from themes.models import Digitising

# Offered first in Spain: Madrid's Lambert and degrees, then ED50's zones and degrees.
OLD_SPANISH_EPSGS = (2062, 4903, 23029, 23030, 23031, 4230)


class ScanForm(forms.Form):
    file = forms.FileField()
    work = forms.FileField(label=gettext_lazy("Work saved earlier, if any"), required=False)


def digitisings_of(request: HttpRequest) -> QuerySet[Digitising]:
    """Curators share them. One who may only add datasets sees their own."""
    every = Digitising.objects.all()
    return every if is_publisher(request.user) else every.filter(created_by=request.user.pk)


@curator_view
def scan_list(request: HttpRequest) -> HttpResponse:
    form = ScanForm(request.POST, request.FILES) if request.method == "POST" else ScanForm()
    if form.is_valid():
        scan, *earlier = keep_uploads(filter(None, form.cleaned_data.values()))
        try:
            started = desk_work.start(scan, next(iter(earlier), None), request.user)
            return redirect("desk:digitise-scan", started.pk)
        except FormatError as error:
            form.add_error(None, str(error))
    scans = digitisings_of(request).defer("work")
    return desk_page(request, "digitising/list", _("Digitise a map"), form=form, scans=scans)


@curator_view
def scan_page(request: HttpRequest, scan_id: int) -> HttpResponse:
    digitising = get_object_or_404(digitisings_of(request), pk=scan_id)
    job = Job.objects.filter(pk=digitising.tiling_job).first() if digitising.tiling_job else None
    if request.method == "POST":
        if "delete" in request.POST:
            digitising.delete()
            return redirect("desk:digitise")
        if not digitising.tiles_id and (job is None or job.is_finished):
            desk_work.queue_tiling(digitising, request.user)
        return redirect("desk:digitise-scan", scan_id)
    if not digitising.tiles_id:
        return desk_page(request, "digitising/waiting", digitising.name, job=job)
    scan = Scan(**digitising.work["scan"])
    epsgs = (*OLD_SPANISH_EPSGS * territory().is_spain, *territory().epsgs, 4326)
    size = {"width_px": scan.width_px, "height_px": scan.height_px, "levels": level_count(scan)}
    tile_url = reverse("desk:digitise-tile", args=[scan_id])
    given = {
        "url": request.path,
        "revision": digitising.revision,
        "work": digitising.work,
        "tiles": {
            "url": f"{tile_url}?of={digitising.tiles_id}",
            "tile_px": TILE_PX,
            "pages": [size],
        },
        "systems": [[f"EPSG:{each}", crs_name(f"EPSG:{each}")] for each in dict.fromkeys(epsgs)],
    }
    return desk_page(
        request, "digitising/scan", digitising.name, given=given, is_nav_sidebar_enabled=False
    )
