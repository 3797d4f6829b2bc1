"""The operator's own logo, colours and pages."""

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.templatetags.static import static
from django.urls import reverse
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import etag, require_safe

from themes.site import current_site

TITLES = {"legal": _("Legal notice"), "accessibility": _("Accessibility")}
SHADES = {
    "brand": "--brand: {0};",
    "accent": "--accent: {0}; --accent-dark: color-mix(in srgb, {0} 75%, black); "
    "--accent-wash: color-mix(in srgb, {0} 10%, white);",
}

until_changed = etag(lambda _request: current_site().stamp or None)


def logo_url() -> str:
    return reverse("site-logo") if current_site().logo else static("images/logo.svg")


def page_links() -> list[tuple[str, str]]:
    return [(str(TITLES[kind]), reverse(f"site-{kind}")) for kind in current_site().pages]


@require_safe
@until_changed
def logo(request: HttpRequest) -> HttpResponse:
    if not (own := current_site().logo):
        return redirect(logo_url())
    response = HttpResponse(own.content, content_type=own.media_type)
    # Drawing programs put an SVG's colours in inline styles.
    response["Content-Security-Policy"] = "default-src data:; style-src 'unsafe-inline'; sandbox"
    return response


@require_safe
@until_changed
def colours(request: HttpRequest) -> HttpResponse:
    rules = " ".join(SHADES[key].format(each) for key, each in current_site().colours.items())
    return HttpResponse(f":root:root {{ {rules} }}\n", content_type="text/css")


@require_safe
def page(request: HttpRequest, name: str) -> HttpResponse:
    if name not in current_site().pages:
        raise Http404
    own = current_site().pages[name][get_language() or settings.LANGUAGE_CODE]
    if own.url:
        return redirect(own.url)
    return render(request, "portal/site_page.html", {"title": TITLES[name], "html": own.html})
