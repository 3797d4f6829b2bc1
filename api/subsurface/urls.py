from django.urls import path

from api.subsurface import section, slices

urlpatterns = [
    path("section/", section.SectionView.as_view(), name="subsurface-section"),
    path("section.<str:suffix>", section.SectionFileView.as_view(), name="subsurface-section-file"),
    path("slice.tif", slices.GridView.as_view(), name="subsurface-slice"),
    path("slice.png", slices.PictureView.as_view(), name="subsurface-picture"),
]
