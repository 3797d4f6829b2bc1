from django.urls import path

from api.gravity import model, profile

urlpatterns = [
    path("profile/", profile.ProfileView.as_view(), name="gravity-profile"),
    path("model/", model.ModelView.as_view(), name="gravity-model"),
    path("model.<str:suffix>", model.DrawingView.as_view(), name="gravity-drawing"),
]
